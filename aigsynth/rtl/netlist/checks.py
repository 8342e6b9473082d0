"""A module's asserts, assumes and covers, in one form for every Yosys.

Newer versions keep a check in a clocked block as a $check cell with a trigger. Older ones put nameless
registers in front of an $assert or $assume. Both mean: this holds at each edge of that clock.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.names import describe
from aigsynth.rtl.netlist.nets import CONSTANTS, HIGH, UNKNOWN, Netlist, Node
from aigsynth.rtl.netlist.registers import Edge, SampledNet, edge_of, flip_flop_of
from aigsynth.rtl.netlist.ternary import Bit
from aigsynth.sat.solver import Solver

FORMAL = frozenset({"$assert", "$assume", "$cover", "$live", "$fair", "$check"})

SHORT_SEARCH = 2000
"""The conflicts for a question whose answer only improves a message, or between two looks at the clock."""


@dataclass(frozen=True)
class Check:
    title: str
    condition: SampledNet
    enable: SampledNet
    edges: frozenset[Edge] | None = None
    """When it is checked: None is always, and no edge at all is only at the start."""
    is_assume: bool = False
    own: bool = True

    @classmethod
    def of_net(cls, title: str, net: int) -> "Check":
        """The demand that a net is always 1."""
        return cls(title, SampledNet(net), SampledNet(HIGH))

    @property
    def nets(self) -> list[int]:
        return [*self.condition.nets, *self.enable.nets]

    @property
    def occasions(self) -> list[frozenset[Edge] | None]:
        """Its edges one by one, since other assumes may be in force at each."""
        return [frozenset([edge]) for edge in sorted(self.edges)] if self.edges else [self.edges]

    def verdict(self, model: NetFunctions) -> Bit:
        return model.logic.any_([~self.enable.bit(model), self.condition.bit(model)])

    def met(self, model: NetFunctions) -> int:
        return model.logic.is_one(self.verdict(model))

    def broken(self, model: NetFunctions) -> int:
        """Where the verdict is 'x, a check is neither met nor broken."""
        return model.logic.is_one(~self.verdict(model))

    def covered(self, model: NetFunctions) -> int:
        return model.logic.is_one(model.logic.all_([self.enable.bit(model), self.condition.bit(model)]))

    def met_or_excused(self, model: NetFunctions, premises: Sequence["Check"]) -> int:
        """Where the check is met, or on each of its occasions a premise is broken that is then in force."""
        aig = model.aig
        excuses = [aig.any_(p.broken(model) for p in premises if p.applies(when)) for when in self.occasions]
        return aig.or_(self.met(model), aig.all_(excuses))

    def applies(self, edges: frozenset[Edge] | None) -> bool:
        """Whether it is in force at every one of these edges."""
        return self.edges is None or self.edges == edges or bool(edges and edges <= self.edges)


def find_checks(netlist: Netlist, kinds: Sequence[str] = ("$assert", "$assume")) -> list[Check]:
    checks = []
    for node in netlist.nodes:
        parameters = node.cell.parameters
        kind = "$" + rtlil.string(parameters["FLAVOR"]) if node.type == "$check" else node.type
        if kind in kinds:
            title = f"{kind[1:]} {describe(node.cell)}"
            checks.append(Check(title, *_sampled(netlist, node), kind == "$assume", node.own))
    return checks


def contradict(model: NetFunctions, assumes: Iterable[Check]) -> bool:
    """Whether a short search shows that nothing meets all these assumes."""
    unbroken = [check.broken(model) ^ 1 for check in assumes]
    return bool(unbroken) and Solver(model.aig).solve(unbroken, SHORT_SEARCH) is False


def _sampled(netlist: Netlist, check: Node) -> tuple[SampledNet, SampledNet, frozenset[Edge] | None]:
    nets, parameters = (check.ports["A"][0], check.ports["EN"][0]), check.cell.parameters
    if rtlil.flag(parameters, "TRG_ENABLE"):
        levels = (digit == "1" for digit in rtlil.digits(parameters["TRG_POLARITY"]))
        return (
            SampledNet(nets[0]),
            SampledNet(nets[1]),
            frozenset(zip(check.ports["TRG"], levels, strict=False)),
        )
    registers = {net: flip_flop_of(netlist, net) for net in nets if net not in CONSTANTS}
    edges = {edge_of(register) if register else None for register in registers.values()}
    # `opt` may have merged one of the two registers with one of the designer's.
    nameless = any(not netlist.is_named(net) for net in registers)
    if not nameless or len(edges) != 1 or (edge := edges.pop()) is None:
        return SampledNet(nets[0]), SampledNet(nets[1]), None
    condition, enable = (
        SampledNet.of(r, held=UNKNOWN) if (r := registers.get(net)) else SampledNet(net) for net in nets
    )
    return condition, enable, frozenset([edge])
