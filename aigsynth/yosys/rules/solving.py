"""Make logic for some nets of a netlist, so that its checks hold.

The checks become one relation. Its inputs are the nets that the logic may read: those that have a name
in the module and do not depend on a net being made. The checks must hold whatever value any other
leaf has. Arithmetic that is already there is first tried as an input, so that it is not built again.
"""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

from aigsynth.aig.graph import FALSE, TRUE
from aigsynth.api import synthesize
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError, LimitError
from aigsynth.model.relation import Relation
from aigsynth.sat.solver import Solver
from aigsynth.yosys.netlist import cells, rtlil
from aigsynth.yosys.netlist.checks import Check, contradict, describe
from aigsynth.yosys.netlist.functions import NetFunctions
from aigsynth.yosys.netlist.nets import UNKNOWN, Netlist
from aigsynth.yosys.usage import Settings

_log = logging.getLogger(__name__)
_MOST_GATES_FOR_HIDDEN = 200_000


@dataclass(frozen=True)
class MadeLogic:
    """A proved circuit from the nets in `reads` to the nets being made."""

    circuit: Circuit
    reads: list[int]


def solve(
    netlist: Netlist, made: list[int], checks: list[Check], settings: Settings, share: float, in_place: bool
) -> MadeLogic:
    """Logic that goes `in_place` may read the inside of the module, and other logic only its inputs."""
    tainted = netlist.downstream(made)
    driven = {net for net in netlist.pins if in_place and netlist.drivers.get(net)}
    rules = partial(_Rules, netlist, made, checks, (netlist.inputs | driven) - tainted, settings)
    # An output of an instance is read as it is, if it comes from a register or a box in there.
    inner = [net for node in netlist.nodes if not node.own and not node.is_logic for net in node.drives]
    secret = netlist.downstream(set(inner) - set(netlist.pins), lambda step: not step.node.own)
    closed = (secret & driven) - tainted
    cone = netlist.upstream(net for check in checks for net in check.nets)
    if reusable := (_arithmetic_results(netlist) & driven & cone) - tainted:
        with suppress(LimitError):
            answer, impossible = rules(closed | reusable).solve(share / 2, despite=False)
            if answer and impossible is None:
                return answer
    exact = rules(closed)
    answer, impossible = exact.solve(share, despite=settings.partial)
    if answer is None or (impossible is not None and not settings.partial):
        advice = "Mend the rules, assume that away, or go on with -partial."
        raise InputError(f"{exact.explain(impossible or {})}\n{advice}")
    if impossible is not None:
        _log.warning("%s", exact.explain(impossible))
    return answer


def _arithmetic_results(netlist: Netlist) -> set[int]:
    """The nets that are always defined, and come from arithmetic on variables."""
    partial = [net for node in netlist.nodes if node.type in cells.PARTIAL - {"$pmux"} for net in node.drives]
    costly = [node for node in netlist.nodes if node.own and node.is_datapath]
    return {net for node in costly for net in node.drives} - netlist.downstream([UNKNOWN, *partial])


class _Rules:
    """The checks over one choice of leaves: the nets in `closed`, and those that no logic drives."""

    def __init__(
        self,
        netlist: Netlist,
        made: list[int],
        checks: list[Check],
        readable: set[int],
        settings: Settings,
        closed: set[int],
    ) -> None:
        self._netlist, self._readable, self._settings = netlist, readable, settings
        tainted = netlist.downstream(made)
        self._model = model = NetFunctions(netlist, lambda net: net not in closed)
        self._ys = [model[net].value for net in made]
        self._premises = [check for check in checks if check.is_assume and tainted.isdisjoint(check.nets)]
        self._bound = [check for check in checks if not tainted.isdisjoint(check.nets)]
        self._unbound = [c for c in checks if c.own and not c.is_assume and tainted.isdisjoint(c.nets)]
        self._hidden: dict[Check, list[int]] = {}
        self._holds = {check: self._demand(check) for check in self._bound + self._unbound}

    def solve(self, share: float, despite: bool) -> tuple[MadeLogic | None, dict[int, bool] | None]:
        """The logic, and an input that leaves the checks impossible. Only `despite` ensures the logic."""
        aig, solver = self._model.aig, Solver(self._model.aig)
        impossible = None
        if self._decide(solver, [aig.all_(self._holds[check] for check in self._unbound) ^ 1]):
            impossible = dict(zip(self._model.leaves, solver.values(self._model.leaves), strict=True))
            if not despite:
                return None, impossible
        root = aig.all_(self._holds[check] for check in self._bound)
        xs = sorted(set(aig.support([root])) - set(self._ys))
        inputs, outputs = [(f"x{lit}", lit) for lit in xs], [(f"y{lit}", lit) for lit in self._ys]
        relation = Relation.extract(aig, inputs, outputs, root)
        try:
            result = synthesize(relation, decide_totality=True, **self._settings.keywords(share))
        except LimitError as error:
            raise self._settings.out_of_time() if "time ran out" in str(error) else error from None
        if result.impossible_input is not None:
            impossible = {lit: result.impossible_input[name] for name, lit in inputs}
        elif impossible is None and contradict(self._model, self._premises):
            _log.warning("The assumes of %s contradict each other, so any logic will do.", self._name)
        return MadeLogic(result.circuit, [self._model.leaves[lit] for lit in xs]), impossible

    def explain(self, values: dict[int, bool]) -> str:
        """The input by its signals' names, and checks that cannot all hold there, none of them spare."""
        aig, ys = self._model.aig, set(self._ys)
        fixed = {lit: int(values.get(lit, False)) for lit in self._model.leaves if lit not in ys}
        holds = dict(zip(self._holds, aig.substitute(list(self._holds.values()), fixed), strict=True))
        solver, core = Solver(aig), [check for check in holds if holds[check] != TRUE]
        for check in reversed(core.copy()):
            rest = [other for other in core if other is not check]
            if solver.solve([holds[other] for other in rest], 2000) is False:
                core = rest
        shown = [lit for lit in aig.support(self._holds[check] for check in core) if lit not in ys]
        signals = self._signals({self._model.leaves[lit]: fixed[lit] for lit in shown})
        lines = [
            f"The rules of {self._name} are impossible "
            + (f"when {signals}:" if signals else "for every input:")
        ]
        lines += [f"  {check.title}" for check in core]
        for name in dict.fromkeys(self._source(net) for check in core for net in self._hidden[check]):
            lines.append(f"They must hold whatever comes from {name}, which the logic cannot read.")
        if any(not premise.applies(check.edges) for check in core for premise in self._premises):
            lines.append("An assume in a clocked block counts only for checks on the same clock.")
        return "\n".join(lines)

    @property
    def _name(self) -> str:
        return f"module {rtlil.plain(self._netlist.module.name)}"

    def _demand(self, check: Check) -> int:
        """Where the check is met or excused, whatever the leaves that cannot be read are."""
        model, aig = self._model, self._model.aig
        excuses = [model.logic.is_one(~p.verdict(model)) for p in self._premises if p.applies(check.edges)]
        holds = aig.any_([model.logic.is_one(check.verdict(model)), *excuses])
        leaves = [lit for lit in aig.support([holds]) if lit not in self._ys]
        hidden = [lit for lit in leaves if model.leaves[lit] not in self._readable]
        self._hidden[check], limit = [model.leaves[lit] for lit in hidden], len(aig) + _MOST_GATES_FOR_HIDDEN
        for lit in hidden:
            holds = aig.all_(aig.substitute([holds], {lit: value})[0] for value in (FALSE, TRUE))
            if len(aig) > limit:
                source = self._source(model.leaves[lit])
                raise InputError(f"the {check.title} depends on {source}, which the logic cannot read")
        return holds

    def _source(self, net: int) -> str:
        if steps := self._netlist.drivers.get(net):
            cell, loop = steps[0].node.cell, "a loop through " if self._netlist.logic(net) else ""
            return f"{loop}cell {rtlil.plain(cell.type)} {describe(cell)}"
        return (
            f"the undriven signal {self._netlist.label(net)}" if net in self._netlist.pins else "an open port"
        )

    def _signals(self, values: dict[int, int]) -> str:
        netlist, words = self._netlist, []
        names = {netlist.pins[net][0][0] for net in values}
        for wire in sorted(
            (netlist.module.wires[name] for name in names), key=lambda w: (w.position, w.name)
        ):
            digits = "".join(str(values.get(net, 0)) for net in reversed(netlist.nets(wire.pins)))
            words.append(f"{rtlil.plain(wire.name)} = {wire.width}'b{digits}")
        return ", ".join(words)

    def _decide(self, solver: Solver, assumptions: Sequence[int]) -> bool:
        while (answer := solver.solve(assumptions, 2000)) is None:
            self._settings.time_left()
        return answer
