"""LUTs and library cells in Verilog: one `assign` for each LUT, and one instance for each cell."""

from collections.abc import Callable, Iterator, Sequence

from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.formats.verilog.expressions import ExpressionParser, Subexpression
from aigsynth.formats.verilog.registers import Assignment
from aigsynth.logic.tables.formulas import Formula, formula
from aigsynth.model.mapped import GateType, Library, Mapped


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


def instance(parser: ExpressionParser, library: Library | None) -> Assignment | None:
    """Read `CELL name (.PIN(net), ...)` as an assignment to the net at its output, if there is one."""
    tokens, start = parser.tokens, parser.tokens.start
    name = tokens.identifier().removeprefix("\\")
    if library is None:
        cause = f"{quoted(name)} is a cell or a module; name its Liberty library with --target, or flatten it"
        raise tokens.error(cause, start)
    if name not in library.by_name:
        raise tokens.error(
            f"the library has no plain gate {quoted(name)}; {near(name, library.by_name)}", start
        )
    cell = library.by_name[name]
    tokens.identifier()
    nets = _connections(parser, cell)
    if missing := [pin for pin in cell.pins if pin not in nets]:
        raise tokens.error(f"pin {quoted(missing[0])} of this {quoted(name)} is not connected", start)
    if cell.output_pin not in nets:
        return None
    if not nets[cell.output_pin].bits:
        raise tokens.error(f"the output of this {quoted(name)} drives a constant", start)
    terms = [nets[pin] for pin in cell.pins]
    gate = Subexpression("cell", 1, operands=range(len(terms)), value=cell.table)
    return Assignment(list(nets[cell.output_pin].bits), [*terms, gate], start)


def _connections(parser: ExpressionParser, cell: GateType) -> dict[str, Subexpression]:
    tokens, open_pins = parser.tokens, [*cell.pins, cell.output_pin]
    nets = {}
    tokens.expect("(")
    while True:
        tokens.expect(".")
        start, pin = tokens.start, tokens.identifier().removeprefix("\\")
        if pin not in open_pins:
            raise tokens.error(f"cell {quoted(cell.name)} has no further pin {quoted(pin)}", start)
        open_pins.remove(pin)
        tokens.expect("(")
        if not tokens.accept(")"):
            terms = parser.expression()
            if len(terms) > 1 or len(terms[0].bits) > 1:
                raise tokens.error(f"expected one bit or a constant at pin {quoted(pin)}", start)
            nets[pin] = terms[0]
            tokens.expect(")")
        if tokens.expect(",", ")") == ")":
            return nets


def is_instance(parser: ExpressionParser) -> bool:
    """Whether two names and `(.` come next."""
    tokens, offset = parser.tokens, parser.tokens.end
    ahead = [tokens.take() for _ in range(4)]
    tokens.seek(offset)
    return ahead[2:] == ["(", "."]
