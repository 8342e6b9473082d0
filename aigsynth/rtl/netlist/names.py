"""Name signals and cells as the designer would, for messages and for the ports of circuits."""

import re
from collections.abc import Iterable, Mapping

from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.nets import Netlist, name_rank
from aigsynth.rtl.netlist.registers import flip_flop_of, past_wire
from aigsynth.rtl.netlist.rtlil import Cell, Wire, plain

_DEEPEST_PAST = 8
"""How many nested `$past` are spelled out. The limit also ends a loop of such registers."""


def describe(cell: Cell | Wire) -> str:
    """The label and source line."""
    place = _place(cell)
    if not place:
        return plain(cell.name)
    return f"{plain(cell.name)} at {place}" if cell.name.startswith("\\") else f"at {place}"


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


def labels(netlist: Netlist, bits: Iterable[tuple[Wire, int]]) -> list[str]:
    """A different name for each bit. Wires that would share one are told apart as `name#2` and so on."""
    bases: dict[str, str] = {}
    taken: set[str] = set()
    found = []
    for wire, index in bits:
        if wire.name not in bases:
            base = name = wire_name(netlist, wire)
            count = 1
            while not taken.isdisjoint(spelled := [name + wire.subscript(k) for k in range(wire.width)]):
                count += 1
                name = f"{base}#{count}"
            bases[wire.name] = name
            taken.update([name, *spelled])
        found.append(bases[wire.name] + wire.subscript(index))
    return found


def assignment(netlist: Netlist, values: Mapping[int, int]) -> str:
    """The wires of these nets with their values, as `level = 3'b111`. Their other bits are shown as 0."""
    words = []
    for wire in wires_of(netlist, values):
        digits = "".join(str(values.get(net, 0)) for net in reversed(netlist.nets(wire.pins)))
        words.append(f"{wire_name(netlist, wire)} = {wire.width}'b{digits}")
    return ", ".join(words)
