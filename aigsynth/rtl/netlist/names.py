"""Name signals and cells as the designer would, for messages and for the ports of circuits."""

import re
from collections.abc import Iterable
from itertools import count

from aigsynth.model.interface import Bus
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.nets import Netlist, name_rank
from aigsynth.rtl.netlist.registers import flip_flop_of, past_wire
from aigsynth.rtl.netlist.rtlil import Cell, Wire, plain

_DEEPEST_PAST = 8
"""How many nested `$past` are spelled out. The limit also ends a loop of such registers."""


def origin(cell: Cell | Wire) -> tuple[str, str]:
    """The designer's label, and the file and line. If it has neither, Yosys's name is the label."""
    place = _place(cell)
    return plain(cell.name) if cell.name.startswith("\\") or not place else "", place


def describe(cell: Cell | Wire) -> str:
    name, place = origin(cell)
    return f"{name} at {place}".strip() if place else name


def _place(cell: Cell | Wire) -> str:
    """The file and line. Older versions of Yosys start a range too early, so this gives its last line."""
    source = rtlil.string(cell.attributes.get("src", '""'))
    return re.sub(r":\d+\.\d+-(\d+)\.\d+(?=\||$)", r":\1", source).replace("|", ", ")


def wire_name(netlist: Netlist, wire: Wire, depth: int = 0) -> str:
    """The wire's own name if the designer gave it, and otherwise what it shows, such as `$past(grant)`."""
    nets = netlist.nets(wire.pins)
    steps = netlist.drivers.get(nets[0]) if nets else None
    if wire.name.startswith("\\") or not steps:
        return plain(wire.name)
    cell = steps[0].node.cell
    if past_wire(netlist, nets[0]):
        sampled = [register.next for net in nets if (register := flip_flop_of(netlist, net))]
        source = whole_wire(netlist, sampled)
        if source and depth < _DEEPEST_PAST and (source.name[0] == "\\" or past_wire(netlist, sampled[0])):
            return f"$past({wire_name(netlist, source, depth + 1)})"
        if len(sampled) == 1 and netlist.is_named(sampled[0]):
            return f"$past({label(netlist, sampled[0])})"
        line = re.search(r"\$past\$(.*?:\d+)", wire.name)
        return f"$past(...)@{line[1]}" if line else "$past(...)"
    if "MEMID" in cell.parameters:
        return f"{plain(rtlil.string(cell.parameters['MEMID']))}[...]"
    return f"{plain(cell.type)}@{_place(cell) or plain(cell.name)}"


def whole_wire(netlist: Netlist, nets: list[int]) -> Wire | None:
    """The best wire that is exactly these nets."""
    wires = (netlist.module.wires[name] for name, _ in netlist.pins.get(nets[0], ())) if nets else ()
    return next((wire for wire in wires if wire.width == len(nets) and netlist.nets(wire.pins) == nets), None)


def best_wire(netlist: Netlist, net: int) -> tuple[Wire, int]:
    name, index = netlist.pins[net][0]
    return netlist.module.wires[name], index


def wires_of(netlist: Netlist, nets: Iterable[int]) -> list[Wire]:
    """The best wire of each net, once: ports in their order, and then the others by name."""
    wires = {wire.name: wire for wire, _ in (best_wire(netlist, net) for net in nets)}
    return sorted(wires.values(), key=lambda wire: (name_rank(wire), wire.name))


def label(netlist: Netlist, net: int) -> str:
    wire, index = best_wire(netlist, net)
    return wire_name(netlist, wire) + wire.subscript(index)


def bus(wire: Wire, name: str) -> Bus:
    """The wire's range and sign under this name."""
    indices: range | None = range(wire.offset, wire.offset + wire.width)[:: -1 if wire.upto else 1]
    is_declared_vector = wire.name.startswith("\\") and rtlil.flag(wire.attributes, "single_bit_vector")
    if wire.width == 1 and not wire.offset and not is_declared_vector:
        indices = None
    return Bus(name, wire.direction or "wire", indices, wire.signed)


def buses(netlist: Netlist, wires: Iterable[Wire]) -> dict[str, Bus]:
    """A bus for each wire, by Yosys's name. Names that would clash get `#2`, `#3` and so on."""
    found: dict[str, Bus] = {}
    taken: set[str] = set()
    for wire in (wire for wire in wires if wire.name not in found):
        base = wire_name(netlist, wire)
        names = (f"{base}#{number}" if number > 1 else base for number in count(1))
        found[wire.name] = next(each for name in names if taken.isdisjoint((each := bus(wire, name)).bits))
        taken.update([found[wire.name].name, *found[wire.name].bits])
    return found
