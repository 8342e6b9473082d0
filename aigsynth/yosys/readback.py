"""The pass's last check: read back the very lines that go to Yosys, and try them on the specification.

The lines are applied to a copy of the module by code that shares nothing with `patch.py`. The new
cells are then evaluated as any others, and everything else in the module must be as it was.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from aigsynth.errors import InternalError
from aigsynth.logic.graph import TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.mapped import Library
from aigsynth.model.relation import Design, Relation
from aigsynth.prove import last_check
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import CONSTANTS, Netlist
from aigsynth.rtl.netlist.rtlil import Cell, Module, Pin, Wire, plain

_GATES = {"not": ("$_NOT_", "YA"), "and": ("$_AND_", "YAB")}


class Obligation(NamedTuple):
    """New logic from `inputs` to `outputs` obeys `problem`. Ports correspond by position."""

    problem: Relation | Design
    inputs: Sequence[Pin]
    outputs: Sequence[Pin]
    library: Library | None = None
    """What the cells do that the new logic may have instances of."""


def check(
    lines: Sequence[str], old: Module, design: Mapping[str, Module], claims: Sequence[Obligation]
) -> None:
    """Raise InternalError unless the lines give `old` the claimed logic, and change nothing else in it.

    For a module that is not yet in the design, `old` holds the ports that it should get.
    """
    try:
        if lines[0] != f"module {old.name}":
            raise ValueError("it is for another module")
        new = applied(design.get(old.name, Module(old.name)), lines[1:], design, buffered=True)
        for library in {claim.library for claim in claims if claim.library}:
            added = {
                name: _as_lut(cell, library) for name, cell in new.cells.items() if name not in old.cells
            }
            new = replace(new, cells=new.cells | added)
        after = Netlist(new, design)
        _check_rest(Netlist(old, design), after, [pin for claim in claims for pin in claim.outputs])
        circuits = [_circuit(after, old, claim) for claim in claims]
    except (LookupError, ValueError) as error:
        cause = f"the edits to module {old.title} failed their last check, so none is made: {error}"
        raise InternalError(cause) from error
    for claim, circuit in zip(claims, circuits, strict=True):
        last_check.check(claim.problem, circuit)


def applied(
    old: Module, lines: Iterable[str], design: Mapping[str, Module], buffered: bool = False
) -> Module:
    """A copy of a module as a shim will leave it.

    With `buffered`, each new connection is a buffer, so that the nets on its two sides stay apart.
    """
    wires, cells, memories, joins = dict(old.wires), dict(old.cells), dict(old.memories), [*old.connections]

    def pin(word: str) -> Pin:
        index, _, wire = word.partition(":")
        if word not in ("0", "1") and not 0 <= int(index) < wires[wire].width:
            raise ValueError(f"there is no bit {word}")
        return (wire, int(index)) if wire else word

    def fresh(name: str) -> str:
        if name in wires or name in cells:
            raise ValueError(f"{name} is added twice")
        return name

    for number, line in enumerate(lines):
        match line.split(" "):
            case ["module", _] | ["freeze"] | ["attribute", *_]:
                pass
            case ["port", module, name, side]:
                wires[fresh(name)] = replace(design[module].wires[name], direction=side)
            case ["wire", name, *width]:
                wires[fresh(name)] = Wire(name, int(width[0]) if width else 1)
            case ["not" | "and" as verb, name, *bits]:
                kind, ports = _GATES[verb]
                cells[fresh(name)] = Cell(kind, name, {p: [pin(b)] for p, b in zip(ports, bits, strict=True)})
            case ["cell", name, kind]:
                cells[fresh(name)] = Cell(kind, name)
            case ["parameter", name, key, digits]:
                values = {**cells[name].parameters, plain(key): f"{len(digits)}'{digits}"}
                cells[name] = replace(cells[name], parameters=values)
            case ["bind", name, port, *bits]:
                cells[name] = _bound(cells[name], port, list(map(pin, bits)))
            case ["pin", name, port, index, bit]:
                pins = cells[name].ports[plain(port)].copy()
                pins[int(index)] = pin(bit)
                cells[name] = _bound(cells[name], port, pins)
            case ["connect", left, right] if buffered:
                name = f"$connection {number}"
                cells[name] = Cell("$_BUF_", name, {"Y": [pin(left)], "A": [pin(right)]})
            case ["connect", left, right]:
                joins.append((pin(left), pin(right)))
            case ["remove", name]:
                del cells[name]
            case ["forget", name]:
                del memories[name]
            case _:
                raise ValueError(f"'{line}' is no edit")
    return replace(old, wires=wires, cells=cells, memories=memories, connections=joins)


def _as_lut(cell: Cell, library: Library) -> Cell:
    """An instance of a library cell as a $lut, so that it can be evaluated."""
    if not cell.type.startswith("\\"):
        return cell
    kind = library.by_name[cell.type[1:]]
    if sorted(cell.ports) != sorted([*kind.pins, kind.output_pin]):
        raise ValueError(f"a new {kind.name} has the wrong pins")
    pins, rows = [pin for port in kind.pins for pin in cell.ports[port]], 1 << len(kind.pins)
    parameters = {"WIDTH": f"32'{len(kind.pins):032b}", "LUT": f"{rows}'{kind.table:0{rows}b}"}
    return Cell("$lut", cell.name, {"A": pins, "Y": cell.ports[kind.output_pin]}, parameters)


def _bound(cell: Cell, port: str, pins: list[Pin]) -> Cell:
    return replace(cell, ports={**cell.ports, plain(port): pins})


def _check_rest(before: Netlist, after: Netlist, targets: Sequence[Pin]) -> None:
    """Raise ValueError if anything has changed but the logic of `targets`.

    The old wires come first in both netlists, so each of their nets has one number in both.
    """
    shapes = [
        [(w.name, w.width, w.direction) for w in each.module.wires.values()] for each in (before, after)
    ]
    if shapes[0] != shapes[1][: len(shapes[0])] or len(before.module.ports) != len(after.module.ports):
        raise ValueError("the ports differ")
    remade = set(before.nets(targets))
    wanted = {net for wire in before.module.ports for net in before.nets(wire.pins)}
    for net in [*CONSTANTS, *before.pins]:
        old, new = ([step.node.cell.name for step in each.drivers.get(net, ())] for each in (before, after))
        is_idle = not (new or net in after.readers or net in wanted or before.is_named(net))
        if net not in remade and old != new and not is_idle:
            raise ValueError("a signal that should stay has another driver")
    kept = {node.cell.name: node for node in after.nodes}
    for node in before.nodes:
        if twin := kept.get(node.cell.name):
            if (node.type, node.cell.parameters, node.reads) != (twin.type, twin.cell.parameters, twin.reads):
                raise ValueError(f"cell {plain(node.cell.name)} has changed")
        elif not node.is_logic and not node.type.startswith(("$anyseq", "$meminit")):
            raise ValueError(f"cell {plain(node.cell.name)} is gone")
    for node in after.nodes:
        if node.cell.name not in before.module.cells:
            _check_widths(node.cell)


def _check_widths(cell: Cell) -> None:
    """A cell's parameters must fit its ports, since Yosys goes by the one and our model by the other."""
    for key, value in cell.parameters.items():
        ports = "ABY" if key == "WIDTH" else key.removesuffix("_WIDTH") if key.endswith("_WIDTH") else ""
        ports = ports[:1] if cell.type == "$lut" else ports
        if any(
            len(cell.ports[port]) != int(value.partition("'")[2], 2) for port in ports if port in cell.ports
        ):
            raise ValueError(f"parameter {key} of a new {cell.type} does not fit its port")


def _circuit(after: Netlist, old: Module, claim: Obligation) -> Circuit:
    """What the new cells compute between the pins of an obligation."""
    inputs = after.nets(claim.inputs)
    given = set(inputs)

    def is_new(net: int) -> bool:
        return net not in given and after.drivers[net][0].node.cell.name not in old.cells

    model = NetFunctions(after, is_new)
    xs = [model[net].value for net in inputs]
    bits = [model[net] for net in after.nets(claim.outputs)]
    if not given.issuperset(model.leaves.values()):
        raise ValueError("the new logic reads a signal that it should not, or one with no single driver")
    if any(bit.known != TRUE for bit in bits):
        raise ValueError("the new logic can give 'x")
    ins = list(zip(claim.problem.inputs, xs, strict=True))
    outs = list(zip(claim.problem.outputs, (bit.value for bit in bits), strict=True))
    return Circuit.extract(model.aig, ins, outs)
