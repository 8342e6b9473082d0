"""A module's asserts and assumes, in one form for every Yosys.

Newer versions keep a check in a clocked block as a $check cell with a trigger. Older ones put nameless
registers in front of an $assert or $assume. Both mean: this holds at each edge of that clock.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from aigsynth.sat.solver import Solver
from aigsynth.yosys.netlist import rtlil
from aigsynth.yosys.netlist.functions import NetFunctions
from aigsynth.yosys.netlist.nets import CONSTANTS, HIGH, LOW, UNKNOWN, Netlist, Node
from aigsynth.yosys.netlist.rtlil import Cell, Wire
from aigsynth.yosys.netlist.ternary import Bit

FORMAL = frozenset({"$assert", "$assume", "$cover", "$live", "$fair", "$check"})

Edge = tuple[int, bool]
"""A clock, and whether it is the rising edge."""


@dataclass(frozen=True)
class _Sample:
    """A net, behind a register's reset or enable: (control, its active level, the net chosen then)."""

    net: int
    overrides: tuple[tuple[int, bool, int], ...] = ()

    def bit(self, model: NetFunctions) -> Bit:
        bit = model[self.net]
        for control, level, net in self.overrides:
            bit = model.logic.mux(model[control] if level else ~model[control], model[net], bit)
        return bit


@dataclass(frozen=True)
class Check:
    title: str
    condition: _Sample
    enable: _Sample
    edges: frozenset[Edge] | None = None
    """When it is checked: None is always, and no edge at all is only at the start."""
    is_assume: bool = False
    own: bool = True

    @classmethod
    def of_net(cls, title: str, net: int) -> "Check":
        """The demand that a net is always 1."""
        return cls(title, _Sample(net), _Sample(HIGH))

    @property
    def nets(self) -> list[int]:
        samples = (self.condition, self.enable)
        overrides = [net for s in samples for control, _, chosen in s.overrides for net in (control, chosen)]
        return [self.condition.net, self.enable.net, *overrides]

    def verdict(self, model: NetFunctions) -> Bit:
        return model.logic.any_([~self.enable.bit(model), self.condition.bit(model)])

    def applies(self, edges: frozenset[Edge] | None) -> bool:
        """Whether it is in force at these edges."""
        return self.edges is None or self.edges == edges or bool(edges and self.edges & edges)


def find_checks(netlist: Netlist) -> list[Check]:
    checks = []
    for node in netlist.nodes:
        parameters = node.cell.parameters
        kind = "$" + rtlil.string(parameters["FLAVOR"]) if node.type == "$check" else node.type
        if kind in ("$assert", "$assume"):
            title = f"{kind[1:]} {describe(node.cell)}"
            checks.append(Check(title, *_sampled(netlist, node), kind == "$assume", node.own))
    return checks


def describe(cell: Cell | Wire) -> str:
    """The label and source line. Older versions start a range too early, so this is its last line."""
    source = rtlil.string(cell.attributes.get("src", '""'))
    place = re.sub(r":\d+\.\d+-(\d+)\.\d+(?=\||$)", r":\1", source).replace("|", ", ")
    if not place:
        return rtlil.plain(cell.name)
    return f"{rtlil.plain(cell.name)} at {place}" if cell.name.startswith("\\") else f"at {place}"


def contradict(model: NetFunctions, assumes: Iterable[Check]) -> bool:
    """Whether a short search shows that nothing meets all these assumes."""
    broken = [model.logic.is_one(~check.verdict(model)) for check in assumes]
    return bool(broken) and Solver(model.aig).solve([lit ^ 1 for lit in broken], 2000) is False


def clock_edge(node: Node) -> Edge | None:
    if node.is_register and "CLK" in node.ports:
        return node.ports["CLK"][0], rtlil.flag(node.cell.parameters, "CLK_POLARITY")
    return None


def _sampled(netlist: Netlist, check: Node) -> tuple[_Sample, _Sample, frozenset[Edge] | None]:
    nets, parameters = (check.ports["A"][0], check.ports["EN"][0]), check.cell.parameters
    if rtlil.flag(parameters, "TRG_ENABLE"):
        levels = (digit == "1" for digit in rtlil.digits(parameters["TRG_POLARITY"]))
        return _Sample(nets[0]), _Sample(nets[1]), frozenset(zip(check.ports["TRG"], levels, strict=False))
    edges = {_delay(netlist, net) for net in nets if net not in CONSTANTS}
    # `opt` may have merged one of the two registers with one of the designer's.
    nameless = any(net not in CONSTANTS and not netlist.is_named(net) for net in nets)
    if not nameless or len(edges) != 1 or (edge := edges.pop()) is None:
        return _Sample(nets[0]), _Sample(nets[1]), None
    return _next_state(netlist, nets[0]), _next_state(netlist, nets[1]), frozenset([edge])


def _delay(netlist: Netlist, net: int) -> Edge | None:
    """The clock of the register that drives a net."""
    steps = netlist.drivers.get(net, [])
    plain = len(steps) == 1 and steps[0].node.type in ("$dff", "$dffe", "$sdff", "$sdffe", "$adff", "$adffe")
    return clock_edge(steps[0].node) if plain else None


def _next_state(netlist: Netlist, net: int) -> _Sample:
    if net in CONSTANTS:
        return _Sample(net)
    register = netlist.drivers[net][0].node
    index, parameters, overrides = register.drives.index(net), register.cell.parameters, []
    if "EN" in register.ports:
        overrides.append((register.ports["EN"][0], not rtlil.flag(parameters, "EN_POLARITY"), UNKNOWN))
    for reset in ("SRST", "ARST"):
        if reset in register.ports:
            value = {"0": LOW, "1": HIGH}.get(rtlil.digits(parameters[f"{reset}_VALUE"])[index], UNKNOWN)
            overrides.append((register.ports[reset][0], rtlil.flag(parameters, f"{reset}_POLARITY"), value))
    return _Sample(register.ports["D"][index], tuple(overrides))
