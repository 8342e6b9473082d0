"""A goal's checks as one relation, whose ports have the designer's names.

Its inputs are leaves that the logic may read. The checks must hold whatever value any other leaf has,
such as a $anyconst, so those are quantified away. `Rules(goal).relation` is ready for `synthesize`.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.relation import Relation
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import SHORT_SEARCH, Check, contradict
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.registers import SampledNet, edge_of, flip_flop_of
from aigsynth.rtl.netlist.rtlil import Wire, plain
from aigsynth.sat.solver import Solver
from aigsynth.yosys.rules.goal import Goal
from aigsynth.yosys.rules.quantify import for_all
from aigsynth.yosys.usage import Settings

_LONGEST_DELAY = 4
"""Through how many registers in a row an assert is traced back to the signals being made."""


class Example(NamedTuple):
    """Where some readable nets have these values, some nets being made must have those."""

    inputs: Mapping[int, bool]
    outputs: Mapping[int, bool]


class Rules:
    """The checks over one choice of leaves: the nets in `closed`, and those that no logic drives.

    With `twins`, the relation is for logic that induction is to prove. Each net there is taken to equal
    the one that it maps to, and the logic must also provide for the goal's delayed asserts.
    """

    def __init__(
        self,
        goal: Goal,
        settings: Settings | None = None,
        closed: Collection[int] = frozenset(),
        twins: Mapping[int, int] | None = None,
        examples: Sequence[Example] = (),
    ) -> None:
        self.goal, self._closed, self._twins = goal, closed, twins
        self._settings = settings or Settings()
        leaves = _instance_results(goal).union(closed)
        self._model = model = NetFunctions(goal.netlist, lambda net: net not in leaves)
        self._ys = [model[net].value for net in goal.made]
        for net, twin in (twins or {}).items():
            model.define(net, model[twin])
        self._hidden: dict[Check, list[int]] = {}
        self._holds = {check: self._demand(check) for check in goal.bound + goal.unbound}
        demands = [*(self._holds[check] for check in goal.bound), *map(self._follows, examples)]
        demands += [self._demand_ahead(check) for check in goal.delayed if twins is not None]
        self._root = model.aig.all_(demands)

    def with_examples(self, examples: Sequence[Example]) -> "Rules":
        return Rules(self.goal, self._settings, self._closed, self._twins, examples)

    @cached_property
    def inputs(self) -> list[tuple[Wire, int]]:
        """The bits that are the relation's inputs. A word stays whole even if the checks read only a part."""
        goal, netlist = self.goal, self.goal.netlist
        if goal.ports is not None:
            return [(w, index) for w in goal.ports if w.direction == "input" for index in range(w.width)]
        used = self._readable_leaves([self._root])
        bits: dict[int, tuple[Wire, int]] = {}
        for wire in names.wires_of(netlist, used):
            for index, net in enumerate(netlist.nets(wire.pins)):
                is_spare = net in goal.readable and (net in self._closed or not netlist.logic(net))
                if net in used or (is_spare and net not in (self._twins or ())):
                    bits.setdefault(net, (wire, index))
        return list(bits.values())

    @cached_property
    def reads(self) -> list[int]:
        return self.goal.netlist.nets((wire.name, index) for wire, index in self.inputs)

    @cached_property
    def relation(self) -> Relation:
        labels = names.labels(self.goal.netlist, [*self.goal.outputs, *self.inputs])
        ports = list(zip(labels, [*self._ys, *(self._model[net].value for net in self.reads)], strict=True))
        count = len(self._ys)
        return Relation.extract(self._model.aig, ports[count:], ports[:count], self._root)

    def observed(self, covers: Iterable[Check]) -> list[int]:
        """The readable nets on which the relation or these covers depend."""
        return sorted(self._readable_leaves([self._root, *(cover.covered(self._model) for cover in covers)]))

    def breaks_unbound(self) -> dict[int, bool] | None:
        """Values of the leaves under which an assert fails that the new logic has no say in."""
        model = self._model
        broken = model.aig.all_(self._holds[check] for check in self.goal.unbound) ^ 1
        if broken == FALSE:
            return None
        solver = Solver(model.aig)
        while (answer := solver.solve([broken], SHORT_SEARCH)) is None:
            self._settings.time_left()
        return dict(zip(model.leaves.values(), solver.values(model.leaves), strict=True)) if answer else None

    def has_contradictory_premises(self) -> bool:
        return contradict(self._model, self.goal.premises)

    @property
    def leaves(self) -> list[int]:
        """The readable nets that `explain` wants the values of."""
        return sorted(self._readable_leaves(list(self._holds.values())))

    def explain(self, values: Mapping[int, bool]) -> str:
        """An impossible input by its signals' names, and checks that clash there, none of them spare."""
        goal, model, aig, ys = self.goal, self._model, self._model.aig, set(self._ys)
        fixed = {lit: int(values.get(net, False)) for lit, net in model.leaves.items() if lit not in ys}
        holds = dict(zip(self._holds, aig.substitute(list(self._holds.values()), fixed), strict=True))
        solver, core = Solver(aig), [check for check in holds if holds[check] != TRUE]
        for check in reversed(core.copy()):
            rest = [other for other in core if other is not check]
            if solver.solve([holds[other] for other in rest], SHORT_SEARCH) is False:
                core = rest
        shown = [lit for lit in aig.support(self._holds[check] for check in core) if lit not in ys]
        signals = names.assignment(goal.netlist, {model.leaves[lit]: fixed[lit] for lit in shown})
        lines = [
            f"The rules of {goal.title} are impossible {f'when {signals}' if signals else 'for every input'}:"
        ]
        lines += dict.fromkeys(f"  {check.title}" for check in core)
        for name in dict.fromkeys(self._source(net) for check in core for net in self._hidden[check]):
            lines.append(f"They must hold whatever comes from {name}, which the logic cannot read.")
        if any(not premise.applies(check.edges) for check in core for premise in goal.premises):
            lines.append("An assume in a clocked block counts only for checks on the same clock.")
        return "\n".join(lines)

    def _readable_leaves(self, roots: Sequence[int]) -> set[int]:
        return {self._model.leaves[lit] for lit in self._model.aig.support(roots)} & self.goal.readable

    def _follows(self, example: Example) -> int:
        model = self._model
        there, wanted = (
            model.aig.all_(model[net].value ^ (not value) for net, value in values.items())
            for values in example
        )
        return model.aig.or_(there ^ 1, wanted)

    def _demand(self, check: Check) -> int:
        """Where the check is met or excused, whatever the leaves that cannot be read are."""
        holds = check.met_or_excused(self._model, self.goal.premises)
        hidden = self._hidden_in(holds)
        self._hidden[check] = [self._model.leaves[lit] for lit in hidden]
        return for_all(self._model.aig, holds, hidden, self._settings)

    def _demand_ahead(self, check: Check) -> int:
        """Where a check that sees the new logic only through registers will hold, whatever comes next."""
        model, aig, goal = self._model, self._model.aig, self.goal
        holds = self._holds[check]
        for _ in range(_LONGEST_DELAY):
            later, edges = {}, set()
            for lit in aig.support([holds]):
                register = flip_flop_of(goal.netlist, model.leaves[lit]) if lit in model.leaves else None
                later[lit] = (
                    model.settled(SampledNet.of(register).bit(model)) if register else aig.add_input()
                )
                edges |= {edge_of(register)} if register else set()
            excuses = [p.broken(model) for p in goal.premises if edges and p.applies(frozenset(edges))]
            holds = aig.any_([*aig.substitute([holds], later), *excuses])
            holds = for_all(aig, holds, self._hidden_in(holds), self._settings)
            if not set(self._ys).isdisjoint(aig.support([holds])):
                return holds
        return TRUE

    def _hidden_in(self, root: int) -> list[int]:
        leaves, ys = self._model.leaves, set(self._ys)
        support = self._model.aig.support([root])
        return [lit for lit in support if lit not in ys and leaves.get(lit) not in self.goal.readable]

    def _source(self, net: int) -> str:
        """Where an unreadable leaf comes from."""
        netlist = self.goal.netlist
        if net in netlist.inputs:
            return f"the input {names.label(netlist, net)}, fed from above by a signal that no chip has"
        if not (steps := netlist.drivers.get(net)):
            return (
                f"the undriven signal {names.label(netlist, net)}" if net in netlist.pins else "an open port"
            )
        node = steps[0].node
        cause = next(
            (n for n, nets in self.goal.formal.sources(netlist).items() if net in netlist.later(nets)), node
        )
        cell = f"cell {plain(cause.type)} {names.describe(cause.cell)}"
        if cause is not node and net in netlist.pins:
            return f"{names.wire_name(netlist, names.best_wire(netlist, net)[0])}, and so from {cell}"
        return f"a loop through {cell}" if netlist.logic(net) else cell


def _instance_results(goal: Goal) -> set[int]:
    """The outputs of instances that are read as they are, since they come from a register or a box inside."""
    netlist = goal.netlist
    inner = [net for node in netlist.nodes if not node.own and not node.is_logic for net in node.drives]
    return netlist.downstream(set(inner) - set(netlist.pins), lambda step: not step.node.own) & goal.readable
