"""What the bit of a register starts with, and what it takes at an edge of its clock."""

from typing import NamedTuple

from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import HIGH, LOW, UNKNOWN, Netlist, Node
from aigsynth.rtl.netlist.ternary import Bit

Edge = tuple[int, bool]
"""A clock, and whether it is the rising edge."""

Override = tuple[int, bool, int]
"""A control such as a reset, its active level, and the net that is chosen then."""

_UNDERSTOOD = frozenset({"$dff", "$dffe", "$sdff", "$sdffe", "$sdffce", "$adff", "$adffe"})


class SampledNet(NamedTuple):
    """A net, behind a register's resets and enable. A later override beats an earlier one."""

    net: int
    overrides: tuple[Override, ...] = ()

    @property
    def nets(self) -> list[int]:
        return [self.net, *(net for control, _, chosen in self.overrides for net in (control, chosen))]

    def bit(self, model: NetFunctions) -> Bit:
        bit = model[self.net]
        for control, level, net in self.overrides:
            bit = model.logic.mux(model[control] if level else ~model[control], model[net], bit)
        return bit


class ClockedNet(NamedTuple):
    edge: Edge
    next: SampledNet
    initial: bool | None
    reset: Override | None
    """The reset that also acts between edges."""


def clock_edge(node: Node) -> Edge | None:
    if node.is_register and "CLK" in node.ports:
        return node.ports["CLK"][0], rtlil.flag(node.cell.parameters, "CLK_POLARITY")
    return None


def register_of(netlist: Netlist, net: int, held: int | None = None) -> ClockedNet | None:
    """The flip-flop that drives a net, if its kind is understood.

    While it is not enabled it keeps its value, or takes that of the net `held`.
    """
    steps = netlist.drivers.get(net, [])
    if len(steps) != 1 or steps[0].node.type not in _UNDERSTOOD or not (edge := clock_edge(steps[0].node)):
        return None
    node = steps[0].node
    index, parameters = node.drives.index(net), node.cell.parameters
    overrides: dict[str, Override] = {}
    for port in ("SRST", "EN") if node.type == "$sdffce" else ("EN", "SRST", "ARST"):
        if port not in node.ports:
            continue
        control, level = node.ports[port][0], rtlil.flag(parameters, f"{port}_POLARITY")
        if port == "EN":
            overrides[port] = control, not level, net if held is None else held
        else:
            digit = rtlil.digits(parameters[f"{port}_VALUE"])[index]
            overrides[port] = control, level, {"0": LOW, "1": HIGH}.get(digit, UNKNOWN)
    sample = SampledNet(node.ports["D"][index], tuple(overrides.values()))
    return ClockedNet(edge, sample, netlist.initial.get(net), overrides.get("ARST"))


def past_wire(netlist: Netlist, net: int) -> str | None:
    """The wire of the register that Yosys made for a `$past`, if this net is in one."""
    names = (name for name, _ in netlist.pins.get(net, ()) if name.startswith(("$past$", "$flatten")))
    found = next((name for name in names if "$past$" in name and "$0$past$" not in name), None)
    return found if register_of(netlist, net) else None
