"""Write LUTs and library cells in Verilog: one `assign` for each LUT, and one instance for each cell."""

from collections.abc import Iterator, Sequence

from aigsynth.formats.names import Namespace
from aigsynth.formats.verilog.ports import identifier
from aigsynth.logic.tables.formulas import Formula, formula
from aigsynth.model.mapped import GateType, Mapped


def statements(mapped: Mapped, nets: Sequence[str], space: Namespace) -> Iterator[str]:
    """`nets` spells each net, and `space` has the names that an instance must not take."""
    for wire, (cell, fanins) in zip(nets[mapped.first_gate :], mapped.gates, strict=True):
        leaves = [nets[net] for net in fanins]
        if cell.name:
            pins = zip([*cell.pins, cell.output_pin], [*leaves, wire], strict=True)
            joined = ", ".join(f".{identifier(pin)}({net})" for pin, net in pins)
            yield f"  {identifier(cell.name)} {space.invent(f'{wire}_cell')} ({joined});"
        else:
            yield f"  assign {wire} = {_expression(formula(cell.table, len(leaves)), leaves)};"


def definition(cell: GateType) -> str:
    """A module that computes what a library cell does."""
    pins, output = list(map(identifier, cell.pins)), identifier(cell.output_pin)
    ports = ", ".join([*(f"input {pin}" for pin in pins), f"output {output}"])
    function = _expression(formula(cell.table, len(pins)), pins)
    return f"module {identifier(cell.name)} ({ports}); assign {output} = {function}; endmodule\n"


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
