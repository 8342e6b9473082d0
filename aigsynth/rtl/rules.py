"""Find a module's rules in its netlist: the signals to make, the checks on them, and what logic may read."""

import fnmatch
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import FORMAL, KINDS, CheckCell, find_checks
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.nets import CONSTANTS, Netlist
from aigsynth.rtl.netlist.registers import SampledNet
from aigsynth.rtl.netlist.rtlil import Module, Pin, Wire, plain


@dataclass
class ModuleRules:
    netlist: Netlist
    outputs: list[tuple[Wire, int]]
    """The bits to make, each by the designer's name for it. Those of one word are adjacent, lowest first."""
    checks: list[CheckCell]
    formal: FormalSignals
    ports: list[Wire] | None = None
    """The ports of the module that the pass adds for a checker. That one can read nothing but inputs."""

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
    def _steered(self) -> set[int]:
        return self.netlist.later(self.made)

    def sight(self, check: CheckCell) -> Literal["now", "later", "never"]:
        """Whether a check sees the signals being made within the cycle, only through registers, or never."""
        if not self.tainted.isdisjoint(check.nets):
            return "now"
        return "never" if self._steered.isdisjoint(check.nets) else "later"

    @cached_property
    def relevant(self) -> list[CheckCell]:
        """An instance's own asserts and covers are its affair, unless the new logic has a say in them."""
        return [c for c in self.checks if c.own or c.kind == "assume" or self.sight(c) == "now"]

    @property
    def are_about_choices(self) -> bool:
        """Whether any assert or assume constrains the signals being made."""
        seen = {(check.kind, self.sight(check)) for check in self.relevant if check.kind != "cover"}
        return any(sight == "now" or (sight == "later" and kind != "assume") for kind, sight in seen)


def of_anyseq(name: str, design: Mapping[str, Module], chosen: Mapping[str, Sequence[str]]) -> ModuleRules:
    """The rules of one module. `chosen` has the $anyseq cells and marked wires to make in each module."""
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
    return ModuleRules(netlist, outputs, find_checks(netlist, KINDS), FormalSignals(design, chosen))


def of_checker(name: str, design: Mapping[str, Module], patterns: Sequence[str]) -> ModuleRules:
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
            checks += [
                CheckCell("output", *names.origin(wire), SampledNet(net)) for net in netlist.nets(wire.pins)
            ]
        else:
            raise InputError(f"a checker has no inout port, but {checker.title} has {plain(wire.name)}")
    checks += find_checks(netlist, KINDS)
    if all(check.kind == "cover" for check in checks):
        raise InputError(f"a checker has an output such as 'ok', or asserts, but {checker.title} has none")
    _require_logic(netlist, [check for check in checks if check.kind != "cover"])
    chosen = {wire.name for pattern in patterns for wire in _matches(pattern, inputs)}
    ports = [replace(wire, direction="output") if wire.name in chosen else wire for wire in inputs]
    outputs = [(wire, index) for wire in ports if wire.name in chosen for index in range(wire.width)]
    return ModuleRules(netlist, outputs, checks, FormalSignals(design, {}), ports)


def _matches(pattern: str, ports: list[Wire]) -> list[Wire]:
    """The port of this name, or else all that match it, with only `*` and `?` being special."""
    wires = {plain(wire.name): wire for wire in ports}
    pattern = plain(pattern)
    found = [pattern] if pattern in wires else fnmatch.filter(wires, pattern.replace("[", "[[]"))
    if not found:
        raise InputError(f"no input of the checker matches {quoted(pattern)}; {near(pattern, wires)}")
    return [wires[name] for name in found]


def _require_logic(netlist: Netlist, checks: list[CheckCell]) -> None:
    cone = netlist.upstream(net for check in checks for net in check.nets)
    for node in netlist.nodes:
        is_allowed = node.is_logic or node.type in FORMAL or node.type in ("$anyconst", "$allconst")
        if not is_allowed and not cone.isdisjoint(node.drives):
            raise InputError(
                f"a checker is combinational logic alone, but {netlist.module.title} "
                f"depends on cell {plain(node.type)} {names.describe(node.cell)}"
                + ("; run 'hierarchy' and 'proc' first" if node.type in netlist.design else "")
            )
