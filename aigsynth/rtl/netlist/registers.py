"""Read one bit of a Yosys register cell as a `Register` over nets, and find what it takes at a clock edge."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

from aigsynth.model.check import Edge
from aigsynth.model.register import NO_INIT, Control, Register, kind_of, overrides
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import HIGH, LOW, UNKNOWN, Netlist, Node
from aigsynth.rtl.netlist.ternary import Bit

_FLIP_FLOPS = frozenset({"$dff", "$dffe", "$sdff", "$sdffe", "$sdffce", "$adff", "$adffe"})
"""The flip-flops whose only asynchronous control, if any, is a reset to a constant."""
_LATCHES = frozenset({"$dlatch", "$adlatch", "$dlatchsr", "$sr"})
_REGISTERS = _FLIP_FLOPS | _LATCHES | {"$aldff", "$aldffe", "$dffsr", "$dffsre", "$ff"}
_CONTROLS = ("ARST", "ALOAD", "CLR", "SET", "SRST", "EN")
"""The control ports, strongest first. Only in a $sdffce does the enable beat the reset."""


class SampledNet(NamedTuple):
    """A net behind multiplexers, such as a register's enable and resets. A later one beats an earlier one."""

    net: int
    overrides: tuple[tuple[int, bool, int], ...] = ()
    """For each multiplexer, its select, the active level, and the net that is chosen then."""

    @classmethod
    def of(cls, register: Register[int], held: int | None = None) -> "SampledNet":
        """What a register takes at an edge. While it is not enabled that is its state, or the net `held`."""
        held = register.state if held is None else held
        return cls(register.next, tuple(overrides(register.controls, held)))

    @property
    def nets(self) -> list[int]:
        return [self.net, *(net for control, _, chosen in self.overrides for net in (control, chosen))]

    def bit(self, model: NetFunctions) -> Bit:
        bit = model[self.net]
        for control, level, net in self.overrides:
            bit = model.logic.mux(model[control] if level else ~model[control], model[net], bit)
        return bit


def clock_edge(node: Node) -> Edge | None:
    if node.is_register and "CLK" in node.ports:
        return node.ports["CLK"][0], rtlil.flag(node.cell.parameters, "CLK_POLARITY")
    return None


def register_of(netlist: Netlist, net: int) -> Register[int] | None:
    """The register that is the only driver of a net, if it is a word-level cell. It gets no name."""
    steps = netlist.drivers.get(net, [])
    if len(steps) != 1 or (node := steps[0].node).type not in _REGISTERS:
        return None
    index, parameters = node.drives.index(net), node.cell.parameters
    # A port has one net for the whole word, or one for each bit.
    pins = {port: nets[index if len(nets) > 1 else 0] for port, nets in node.ports.items()}
    levels = {port: rtlil.flag(parameters, f"{port}_POLARITY") for port in pins}
    # A set-reset latch is a latch that loads a 1 while SET is active.
    clock = next((port for port in ("CLK", "EN", "SET") if port in pins), None)
    loads = {"ALOAD": pins.get("AD"), "CLR": LOW, "SET": HIGH}
    for port in {"ARST", "SRST"} & pins.keys():
        loads[port] = {"0": LOW, "1": HIGH}.get(rtlil.digits(parameters[f"{port}_VALUE"])[index], UNKNOWN)
    controls = tuple(
        Control(pins[port], levels[port], loads.get(port), asynchronous=port not in ("SRST", "EN"))
        for port in (("EN", "SRST") if node.type == "$sdffce" else _CONTROLS)
        if port in pins and port != clock
    )
    return Register(
        name="",
        state=net,
        next=pins.get("D", HIGH),
        init=int(netlist.initial.get(net, NO_INIT)),
        kind=clock and kind_of(clock == "CLK", levels[clock]),
        clock=pins[clock] if clock else None,
        controls=tuple(each for each in controls if not (each.asynchronous and _is_tied_off(each))),
    )


def flip_flop_of(netlist: Netlist, net: int) -> Register[int] | None:
    """Like `register_of`, for the registers that proofs follow over time. The others give free values."""
    register = register_of(netlist, net)
    return register if register and netlist.drivers[net][0].node.type in _FLIP_FLOPS else None


def leaves_behind(
    netlist: Netlist,
    model: NetFunctions,
    roots: Iterable[int],
    follow: Callable[[Netlist, int], Register[int] | None],
) -> dict[int, Register[int] | None]:
    """The nets of the leaves that some literals depend on in any number of cycles.

    Each has the register that `follow` finds for it, if any, and the walk goes on through that register.
    """
    found: dict[int, Register[int] | None] = {}
    while leaves := [model.leaves[lit] for lit in model.aig.support(roots) if lit in model.leaves]:
        fresh = {net: follow(netlist, net) for net in leaves if net not in found}
        found |= fresh
        pins = (net for each in fresh.values() if each for net in (each.next, *each.steering))
        roots = [lit for net in pins for lit in model[net]]
    return found


def past_wire(netlist: Netlist, net: int) -> str | None:
    """The wire of the register that Yosys made for a `$past`, if this net is in one."""
    names = (name for name, _ in netlist.pins.get(net, ()) if name.startswith(("$past$", "$flatten")))
    found = next((name for name in names if "$past$" in name and "$0$past$" not in name), None)
    return found if found and flip_flop_of(netlist, net) else None


def _is_tied_off(control: Control[int]) -> bool:
    return control.net == (LOW if control.level else HIGH)
