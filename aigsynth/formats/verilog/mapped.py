"""Write LUTs and library cells in Verilog: one `assign` for each LUT, and one instance for each cell."""

from collections.abc import Callable, Iterator, Sequence

from aigsynth.logic.tables.formulas import Formula, formula
from aigsynth.model.mapped import Mapped


def net_names(mapped: Mapped, inputs: Sequence[str], prefix: str) -> list[str]:
    """How each net is spelled. `prefix` starts the name of a wire."""
    wires = range(mapped.first_gate, mapped.first_gate + len(mapped.gates))
    return ["1'b0", "1'b1", *inputs, *(f"{prefix}{net}" for net in wires)]


def statements(
    mapped: Mapped, nets: Sequence[str], identifier: Callable[[str], str], invent: Callable[[str], str]
) -> Iterator[str]:
    """`identifier` escapes a name if need be, and `invent` gives one that the module does not have yet."""
    wires = nets[mapped.first_gate :]
    for start in range(0, len(wires), 10):
        yield f"  wire {', '.join(wires[start : start + 10])};"
    for wire, (cell, fanins) in zip(wires, mapped.gates, strict=True):
        leaves = [nets[net] for net in fanins]
        if cell.name:
            pins = zip([*cell.pins, cell.output_pin], [*leaves, wire], strict=True)
            joined = ", ".join(f".{identifier(pin)}({net})" for pin, net in pins)
            yield f"  {identifier(cell.name)} {invent(f'{wire}_cell')} ({joined});"
        else:
            yield f"  assign {wire} = {_expression(formula(cell.table, len(leaves)), leaves)};"


def _expression(part: Formula, leaves: Sequence[str]) -> str:
    if part.operator == "constant":
        return f"1'b{part.value}"
    if not part.operands:
        return "~" * (part.operator == "~input") + leaves[part.value]
    texts = []
    for place, operand in enumerate(part.operands):
        is_chain = place == 0 and operand.operator == part.operator != "?"
        is_bare = is_chain or not operand.operands
        texts.append(_expression(operand, leaves) if is_bare else f"({_expression(operand, leaves)})")
    return "{} ? {} : {}".format(*texts) if part.operator == "?" else f" {part.operator} ".join(texts)
