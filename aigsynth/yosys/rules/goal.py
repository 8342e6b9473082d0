"""What is asked for in one module: the signals to make, the checks on them, and what logic may read."""

import fnmatch
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import FORMAL, Check, find_checks
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.nets import CONSTANTS, Netlist
from aigsynth.rtl.netlist.rtlil import Module, Pin, Wire, plain


@dataclass(frozen=True)
class Goal:
    netlist: Netlist
    outputs: list[tuple[Wire, int]]
    """The bits to make, each by the designer's name for it. Those of one word are adjacent, lowest first."""
    checks: list[Check]
    formal: FormalSignals
    ports: list[Wire] | None = None
    """For a checker, the ports of the module that implements it. Without them, logic goes in place."""

    @property
    def title(self) -> str:
        return f"module {self.netlist.module.title}"

    @property
    def pins(self) -> list[Pin]:
        return [(wire.name, index) for wire, index in self.outputs]

    @cached_property
    def made(self) -> list[int]:
        return self.netlist.nets(self.pins)

    @cached_property
    def tainted(self) -> set[int]:
        """The nets that depend on one being made, within one clock cycle."""
        return self.netlist.downstream(self.made)

    @cached_property
    def readable(self) -> set[int]:
        """Logic in place may read the inside of the module, and other logic only its inputs."""
        netlist = self.netlist
        if self.ports is not None:
            return netlist.inputs - self.tainted
        inside = {net for net in netlist.pins if netlist.drivers.get(net)}
        return (netlist.inputs | inside) - self.tainted - self.formal.nets(netlist)

    @cached_property
    def premises(self) -> list[Check]:
        """The assumes that the new logic has no say in."""
        return [c for c in self.checks if c.is_assume and self.tainted.isdisjoint(c.nets)]

    @cached_property
    def bound(self) -> list[Check]:
        """The checks that the new logic must meet."""
        return [c for c in self.checks if not self.tainted.isdisjoint(c.nets)]

    @cached_property
    def unbound(self) -> list[Check]:
        """The module's other asserts, in which it has no say within the cycle."""
        return [c for c in self.checks if c.own and not c.is_assume and self.tainted.isdisjoint(c.nets)]

    @cached_property
    def delayed(self) -> list[Check]:
        """Those of the other asserts that see the new logic through registers."""
        steered = self.netlist.later(self.made) if self.unbound else set()
        return [check for check in self.unbound if not steered.isdisjoint(check.nets)]

    @cached_property
    def covers(self) -> list[Check]:
        found = find_checks(self.netlist, ["$cover"])
        return [cover for cover in found if cover.own or not self.tainted.isdisjoint(cover.nets)]


def of_anyseq(name: str, design: Mapping[str, Module], chosen: Mapping[str, Sequence[str]]) -> Goal:
    """The goal of one module. `chosen` has the $anyseq cells and marked wires to make in each module."""
    netlist, outputs = Netlist(design[name], design, inline=True), []
    for node in netlist.nodes:
        if node.own and node.type == "$anyseq" and node.cell.name in chosen[name]:
            for net, pin in zip(node.drives, node.cell.ports["Y"], strict=True):
                if net in CONSTANTS or net in netlist.inputs or len(netlist.drivers[net]) > 1:
                    signal = names.label(netlist, net) if netlist.is_named(net) else pin[0]
                    cause = f"the $anyseq signal {signal} has another driver"
                    raise InputError(f"in module {netlist.module.title}, {cause}")
            wire = names.whole_wire(netlist, node.drives)
            if wire and wire.name.startswith("\\"):
                outputs += [(wire, index) for index in range(wire.width)]
            else:
                outputs += [names.best_wire(netlist, net) for net in node.drives]
    return Goal(netlist, outputs, find_checks(netlist), FormalSignals(design, chosen))


def of_checker(name: str, design: Mapping[str, Module], patterns: Sequence[str]) -> Goal:
    """Make the inputs of a checker that match `patterns`, so that every bit of its outputs is 1."""
    checker = design[name]
    if checker.is_box:
        raise InputError(f"module {checker.title} is a box, so its rules are unknown")
    netlist, inputs = Netlist(checker, design, inline=True), []
    checks = []
    for wire in checker.ports:
        if wire.direction == "input":
            inputs.append(wire)
        elif wire.direction == "output":
            title = f"output {names.describe(wire)}"
            checks += [Check.of_net(title, net) for net in netlist.nets(wire.pins)]
        else:
            raise InputError(f"a checker has no inout port, but {checker.title} has {plain(wire.name)}")
    checks += find_checks(netlist)
    if not checks:
        raise InputError(f"a checker has an output such as 'ok', or asserts, but {checker.title} has none")
    _require_logic(netlist, checks)
    chosen = {wire.name for pattern in patterns for wire in _matches(pattern, inputs)}
    ports = [replace(wire, direction="output") if wire.name in chosen else wire for wire in inputs]
    outputs = [(wire, index) for wire in ports if wire.name in chosen for index in range(wire.width)]
    return Goal(netlist, outputs, checks, FormalSignals(design, {}), ports)


def _matches(pattern: str, ports: list[Wire]) -> list[Wire]:
    """The port of this name, or else all that match it, with only `*` and `?` being special."""
    wires = {plain(wire.name): wire for wire in ports}
    pattern = plain(pattern)
    found = [pattern] if pattern in wires else fnmatch.filter(wires, pattern.replace("[", "[[]"))
    if not found:
        raise InputError(f"no input of the checker matches {quoted(pattern)}; {near(pattern, wires)}")
    return [wires[name] for name in found]


def _require_logic(netlist: Netlist, checks: list[Check]) -> None:
    cone = netlist.upstream(net for check in checks for net in check.nets)
    for node in netlist.nodes:
        is_allowed = node.is_logic or node.type in FORMAL or node.type in ("$anyconst", "$allconst")
        if not is_allowed and not cone.isdisjoint(node.drives):
            raise InputError(
                f"a checker is combinational logic alone, but {netlist.module.title} "
                f"depends on cell {plain(node.type)} {names.describe(node.cell)}"
                + ("; run 'hierarchy' and 'proc' first" if node.type in netlist.design else "")
            )
