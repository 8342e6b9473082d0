"""The checks of one clock cycle as a relation, from what the logic may read to the problem's choices.

The checks must hold whatever value any other leaf has, such as a `$anyconst`, so those are quantified away.
"""

from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.work import finish
from aigsynth.model.check import Check
from aigsynth.model.circuit import Port
from aigsynth.model.interface import Interface
from aigsynth.model.problem import Problem, Signal
from aigsynth.model.register import fold
from aigsynth.model.relation import Relation
from aigsynth.sat.solver import Solver
from aigsynth.sequential.rules.quantify import Skolem, for_all

Values = Mapping[int, bool]
"""Values of some of the problem's literals."""

_LONGEST_DELAY = 4
"""Through how many registers in a row an assert is traced back to the choices. A `$past` is seldom deeper."""
_CONFLICTS = 2000
"""For each question about whether a check can be left out of a message, where it only costs a line."""


class Example(NamedTuple):
    """Where some readable bits have these values, some choices must have those."""

    inputs: Values
    outputs: Values


class Formulation:
    """One way to pose the problem to the solver.

    If it `reuses`, each readable result of the hardware is an input, so that the logic does not build it
    again. The solver then no longer knows how that result relates to other signals, and may find no answer.

    With `twins`, the relation is for logic that induction is to prove. Each state there is taken to equal the
    one that it maps to, and the logic must also provide for asserts that see it only through registers.
    """

    def __init__(
        self,
        problem: Problem,
        skolem: Skolem,
        reuses: bool = False,
        twins: Mapping[int, int] | None = None,
        examples: Sequence[Example] = (),
    ) -> None:
        self.problem, self._skolem, self._reuses, self._twins = problem, skolem, reuses, twins
        self._aig = aig = problem.aig.clone()
        self._ys = {lit for _, lit in problem.choices or ()}
        self._leaves: dict[int, int] = {}
        """For each readable literal that the relation can have as an input, its leaf in this graph."""
        cuts = self._cut()
        self._view = problem.substituted(aig, {**cuts, **(twins or {})})
        self._hidden: dict[Check, list[int]] = {}
        self._holds = {check: self._demand(check) for check in self._view.requirements}
        demands = [holds for check, holds in self._holds.items() if check.sees_choices == "now"]
        demands += map(self._follows, examples)
        if twins is not None:
            demands += [self._demand_ahead(check) for check in self._holds if check.sees_choices == "later"]
        self._root = aig.all_(demands)

    def with_examples(self, examples: Sequence[Example]) -> "Formulation":
        return Formulation(self.problem, self._skolem, self._reuses, self._twins, examples)

    @cached_property
    def reads(self) -> list[Port]:
        """The relation's inputs, in the problem's graph. A word stays whole even if only a part is read."""
        reads: dict[int, str] = {}
        for signal in self._signals(self._read_by([self._root])):
            for name, lit in signal.ports:
                if lit in self._leaves:
                    reads.setdefault(lit, name)
        return [(name, lit) for lit, name in reads.items()]

    @cached_property
    def relation(self) -> Relation:
        inputs = [(name, self._leaves[lit]) for name, lit in self.reads]
        problem = self.problem
        buses = Interface(buses=(*(signal.bus for signal in problem.readable), *problem.interface.buses))
        return Relation.extract(
            self._aig, inputs, problem.choices or [], self._root, "top", buses, problem.word_graph
        )

    @property
    def read_by_checks(self) -> list[int]:
        """The readable literals that `explain` wants the values of."""
        return self._read_by(self._holds.values())

    @property
    def read_with_covers(self) -> list[int]:
        """The readable literals on which the relation or a cover depends."""
        return self._read_by([self._root, *(cover.met for cover in self._view.covers)])

    def unavoidable_failure(self) -> Values | None:
        """Values under which an assert fails that the choices cannot affect within the cycle."""
        broken = self._aig.any_(holds ^ 1 for c, holds in self._holds.items() if c.sees_choices != "now")
        if broken == FALSE or not finish((solver := Solver(self._aig)).decide([broken])):
            return None
        return dict(zip(self._leaves, solver.values(self._leaves.values()), strict=True))

    def explain(self, values: Values) -> str:
        """An impossible input by its signals' names, and checks that clash there, none of them spare."""
        aig, fixed = self._aig, {leaf: int(values.get(lit, False)) for lit, leaf in self._leaves.items()}
        holds = dict(zip(self._holds, aig.substitute(self._holds.values(), fixed), strict=True))
        solver, core = Solver(aig), [check for check in holds if holds[check] != TRUE]
        core.sort(key=lambda check: check.sees_choices != "now")
        for check in reversed(core.copy()):
            rest = [other for other in core if other is not check]
            if solver.solve([holds[other] for other in rest], _CONFLICTS) is False:
                core = rest
        shown = {lit: values.get(lit, False) for lit in self._read_by(self._holds[check] for check in core)}
        words = [
            f"{bus.name} = {len(lits)}'b{''.join(str(int(shown.get(lit, 0))) for lit in reversed(lits))}"
            for bus, lits in self._signals(shown)
        ]
        when = f"when {', '.join(words)}" if words else "for every input"
        lines = [f"the rules of {self.problem.title} are impossible {when}:"]
        lines += dict.fromkeys(f"  {check.title}" for check in core)
        for source in dict.fromkeys(
            self.problem.hidden[lit] for check in core for lit in self._hidden[check]
        ):
            lines.append(f"They must hold whatever comes from {source}, which the logic cannot read.")
        if any(not premise.applies(check.edges) for check in core for premise in self._view.premises):
            lines.append("An assume in a clocked block counts only for checks on the same clock.")
        return "\n".join(lines)

    def _cut(self) -> dict[int, int]:
        """Fill in `_leaves`. Return a new leaf for each readable result that is not to be looked into.

        A result that comes from a hidden leaf, such as a register inside an instance, is always such a one.
        """
        aig, cuts = self._aig, dict[int, int]()
        for lit in sorted({lit for signal in self.problem.readable for lit in signal.lits if lit > TRUE}):
            node = lit & ~1
            if not aig.is_gate(lit) and node not in self.problem.hidden:
                if lit == node and lit not in (self._twins or ()):
                    self._leaves[lit] = lit
            elif node not in cuts and (self._reuses or self._reads_hidden(aig.substitute([lit], cuts))):
                self._leaves[lit] = aig.add_input()
                cuts[node] = self._leaves[lit] ^ (lit & 1)
        return cuts

    def _reads_hidden(self, roots: Sequence[int]) -> bool:
        return not self.problem.hidden.keys().isdisjoint(self._aig.support(roots))

    def _read_by(self, roots: Iterable[int]) -> list[int]:
        support = set(self._aig.support(roots))
        return [lit for lit, leaf in self._leaves.items() if leaf in support]

    def _signals(self, lits: Iterable[int]) -> list[Signal]:
        """The first readable signal that holds each of these literals."""
        left, found = set(lits), []
        for signal in self.problem.readable:
            if not left.isdisjoint(signal.lits):
                found.append(signal)
                left.difference_update(signal.lits)
        return found

    def _follows(self, example: Example) -> int:
        there = self._aig.all_(self._leaves[lit] ^ (not value) for lit, value in example.inputs.items())
        wanted = self._aig.all_(lit ^ (not value) for lit, value in example.outputs.items())
        return self._aig.or_(there ^ 1, wanted)

    def _demand(self, check: Check) -> int:
        """Where the check is met or excused, whatever the leaves that cannot be read are."""
        holds = check.met_or_excused(self._aig, self._view.premises)
        self._hidden[check] = self._unreadable_in(holds)
        return for_all(self._aig, holds, self._hidden[check], self._skolem)

    def _demand_ahead(self, check: Check) -> int:
        """Where a check that sees the choices only through registers will hold, whatever comes next."""
        aig, holds = self._aig, self._holds[check]
        flip_flops = {each.state: each for each in self._view.flip_flops([holds])}
        for _ in range(_LONGEST_DELAY):
            later = {lit: aig.add_input() for lit in aig.support([holds])}
            stepped = [flip_flops[lit] for lit in later if lit in flip_flops]
            later |= {each.state: fold(aig, each.controls, each.next, each.state) for each in stepped}
            edges = frozenset(each.edge for each in stepped)
            excuses = [premise.broken for premise in self._view.premises if edges and premise.applies(edges)]
            holds = aig.any_([*aig.substitute([holds], later), *excuses])
            holds = for_all(aig, holds, self._unreadable_in(holds), self._skolem)
            if not self._ys.isdisjoint(aig.support([holds])):
                return holds
        return TRUE

    def _unreadable_in(self, root: int) -> list[int]:
        return sorted(set(self._aig.support([root])).difference(self._ys, self._leaves.values()))
