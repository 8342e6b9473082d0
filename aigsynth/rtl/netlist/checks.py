"""A module's asserts, assumes and covers, in one form for every Yosys.

Newer versions keep a check in a clocked block as a $check cell with a trigger. Older ones put nameless
registers in front of an $assert or $assume. Both mean: this holds at each edge of that clock.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from aigsynth.logic.graph import Aig
from aigsynth.model.check import Check, Edge, Kind, in_force
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.names import origin
from aigsynth.rtl.netlist.nets import CONSTANTS, HIGH, UNKNOWN, Netlist, Node
from aigsynth.rtl.netlist.registers import SampledNet, flip_flop_of
from aigsynth.sat.solver import Solver

FORMAL = frozenset({"$assert", "$assume", "$cover", "$live", "$fair", "$check"})
KINDS: tuple[Kind, ...] = ("assert", "assume", "cover")

_CONFLICTS = 2000
"""For whether assumes contradict each other. If they do, that mostly shows at once."""


@dataclass(frozen=True)
class CheckCell:
    """Where a check is in a netlist. `over` gives the `Check` that it stands for."""

    kind: Kind
    name: str
    place: str
    condition: SampledNet
    enable: SampledNet = SampledNet(HIGH)  # noqa: RUF009
    edges: frozenset[Edge] | None = None
    own: bool = True
    """False if it lies inside an instance."""

    @property
    def nets(self) -> list[int]:
        return [*self.condition.nets, *self.enable.nets]

    def applies(self, edges: frozenset[Edge] | None) -> bool:
        return in_force(self.edges, edges)

    def over(self, model: NetFunctions) -> Check:
        """The check in the graph of `model`. Its clocks are still nets."""
        logic, enable, condition = model.logic, self.enable.bit(model), self.condition.bit(model)
        verdict = (
            logic.all_([enable, condition]) if self.kind == "cover" else logic.any_([~enable, condition])
        )
        return Check(
            self.kind, logic.is_one(verdict), logic.is_one(~verdict), self.name, self.place, self.edges
        )


def find_checks(netlist: Netlist, kinds: Sequence[Kind] = ("assert", "assume")) -> list[CheckCell]:
    checks, wanted = [], {f"${kind}": kind for kind in kinds}
    for node in netlist.nodes:
        flavour = "$" + rtlil.string(node.cell.parameters["FLAVOR"]) if node.type == "$check" else node.type
        if flavour in wanted:
            (name, place), (condition, enable, edges) = origin(node.cell), _sampled(netlist, node)
            checks.append(CheckCell(wanted[flavour], name, place, condition, enable, edges, node.own))
    return checks


def contradict(aig: Aig, assumes: Iterable[Check]) -> bool:
    """Whether a short search shows that nothing meets all these assumes."""
    unbroken = [check.broken ^ 1 for check in assumes]
    return bool(unbroken) and Solver(aig).solve(unbroken, _CONFLICTS) is False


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
    edges = {register.edge if register else None for register in registers.values()}
    # `opt` may have merged one of the two registers with one of the designer's.
    nameless = any(not netlist.is_named(net) for net in registers)
    if not nameless or len(edges) != 1 or (edge := edges.pop()) is None:
        return SampledNet(nets[0]), SampledNet(nets[1]), None
    condition, enable = (
        SampledNet.of(r, held=UNKNOWN) if (r := registers.get(net)) else SampledNet(net) for net in nets
    )
    return condition, enable, frozenset([edge])
