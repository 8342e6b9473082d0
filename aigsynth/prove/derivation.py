"""A proof as a chain of small steps, each checked as it is taken.

A derivation starts from a relation as it was read and holds what is left to do: make `body` true,
by a choice of the `open` outputs, for every input that satisfies `care` and admits one. Each step
settles outputs or reshapes the body, and keeps this invariant: an answer to what is left, together
with the functions settled so far, obeys the relation. So when no output is open, the circuit is
proved. Engines and simplifiers only propose steps; a step that does not check is refused.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from aigsynth.errors import InternalError
from aigsynth.kernel import ClauseSet, Cofactors, Supports, dependents, locally_impossible, reached, resolve
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.composition import Composition
from aigsynth.model.relation import Reduction, Relation
from aigsynth.prove.decision_list import WitnessSet, factor, take_first
from aigsynth.prove.solution import PartSolver, Solution, _trusted
from aigsynth.sat.solver import Solver

_DEFINITION_CONFLICTS = 10_000
"""The limit for checking a definition. Whoever proposes one has proved it with far fewer."""

Clause = tuple[int, ...]
"""An OR of literals, in ascending order. A literal may be a gate."""


class Definition(NamedTuple):
    """Make the output literal `lit` true whenever `clauses`, which are clauses of the body, let it be."""

    lit: int
    clauses: Sequence[Clause]
    exact: bool
    """Whether the clauses force the value. Otherwise the rest of the body must only gain from `lit`."""
    inside: Sequence[int] = ()
    """The gates, in order, through which the clauses reach the variable when they do not hold it."""


class Derivation:
    def __init__(self, relation: Relation) -> None:
        self.relation = relation
        self.aig = relation.aig.clone()
        self.xs = list(relation.xs)
        self.open = list(relation.ys)
        self.care = TRUE
        self.body = relation.root
        self._functions: dict[int, int] = {}
        self._methods: dict[int, str] = {}
        self._whole = Composition(relation.inputs, self.aig)
        self._reduced: tuple[tuple[int, int, int], Reduction] | None = None
        self._clauses = TRUE, ClauseSet(self.aig, TRUE)
        self._oracle: Solver | None = None

    @property
    def clause_set(self) -> ClauseSet:
        """The body as distinct clauses."""
        if self._clauses[0] != self.body:
            self._clauses = self.body, ClauseSet(self.aig, self.body)
        return self._clauses[1]

    @property
    def clauses(self) -> list[Clause]:
        return self.clause_set.clauses()

    def impossible(self, a: int, b: int, conflicts: int = 100) -> bool:
        """True only if `a` and `b` cannot both hold within `care`."""
        if locally_impossible(self.aig, a, b):
            return True
        if self._oracle is None:
            self._oracle = Solver(self.aig, light=True)
        return self._oracle.solve([self.care, a, b], conflicts) is False

    def strip(self) -> None:
        """Move the parts of the body that no output can affect into `care`.

        Where such a part decides the body, every choice is as good as any other.
        """
        aig = self.aig
        live = dependents(aig, [self.body], self.open)
        while self.body >> 1 in live:
            flip = self.body & 1
            parts = aig.conjuncts(self.body ^ flip)
            fixed = [part for part in parts if part >> 1 not in live]
            if not fixed:
                break
            self.care = aig.and_(self.care, aig.all_(fixed))
            self.body = aig.all_(part for part in parts if part >> 1 in live) ^ flip
            if len(parts) > len(fixed) + 1:
                break

    def settle_unate(self) -> int:
        """Fix each output that the body has in one polarity at most. Return how many there were."""
        helpful = reached(self.aig, [self.body])
        values = {y: FALSE if y not in helpful else TRUE for y in self.open if not {y, y ^ 1} <= helpful}
        if values:
            self._advance(values, "unate", self.aig.substitute([self.body], values)[0])
        return len(values)

    def define(self, definitions: Sequence[Definition], method: str) -> None:
        """Replace outputs by gates made of their own clauses."""
        aig, clause_set = self.aig, self.clause_set
        functions: dict[int, int] = {}
        dropped: list[Clause] = []
        for each in definitions:
            if (each.lit & ~1) in functions or not clause_set.has_all(each.clauses):
                raise InternalError("a definition uses clauses that the body lacks, or comes twice")
            function, implied = self._gate(each)
            functions[each.lit & ~1] = function ^ (each.lit & 1)
            dropped += implied
        work.spend(2 * len(definitions))
        loose = [each.lit for each in definitions if not each.exact]
        # The polarities that a one-sided definition rests on are those of the clauses.
        body = clause_set.without(dropped, as_clauses=bool(loose))
        if loose:
            helpful = reached(aig, [body], functions)
            if any((lit ^ 1) in helpful for lit in loose):
                raise InternalError("a one-sided definition is used in both polarities")
        self._advance_by_definitions(functions, method, body)

    def assign(self, values: Mapping[int, int], method: str) -> Steps[bool]:
        """Settle outputs as `values`, functions of the rest, if SAT shows that no input loses by it."""
        body = self.aig.substitute([self.body], values)[0]
        if body != self.body and (yield from Solver(self.aig).decide([self.care, body ^ 1, self.body])):
            return False
        self._advance(values, method, body)
        return True

    def equate(self, definitions: Mapping[int, int], method: str) -> Steps[bool]:
        """Settle outputs as `definitions`, which may use one another, if the body implies each."""
        solver = Solver(self.aig, self.aig.and_(self.care, self.body))
        for y, function in definitions.items():
            for differ in ([y, function ^ 1], [y ^ 1, function]):
                if (yield from solver.decide(differ)):
                    return False
                solver.add([lit ^ 1 for lit in differ])
            yield
        self._advance_by_definitions(definitions, method, self.body)
        return True

    def expand(self, ys: Sequence[int]) -> None:
        """Eliminate outputs that share no conjunct, each by Shannon's expansion of its own."""
        aig, parts = self.aig, self.aig.conjuncts(self.body)
        masks, old = Supports(aig, parts, ys), range(len(aig))
        groups: dict[int, list[int]] = {1 << position: [] for position in range(len(ys))} | {0: []}
        for part in parts:
            if masks[part >> 1] not in groups:
                raise InternalError("outputs that are expanded together share a conjunct")
            groups[masks[part >> 1]].append(part)
        parts, functions = groups.pop(0), {}
        own = [aig.all_(group) for group in groups.values()]
        lows, highs = (aig.substitute(own, dict.fromkeys(ys, value)) for value in (FALSE, TRUE))
        for y, *pair in zip(ys, lows, highs, strict=True):
            shared, (low, high) = factor(aig, pair)
            functions[y] = high if len(aig.cone([high], old)) <= len(aig.cone([low], old)) else low ^ 1
            parts += [*shared, aig.or_(low, high)]
        self._advance(functions, "expansion", aig.all_(parts))

    def cover(self, ys: Sequence[int], hopes_for_total: bool = False) -> WitnessSet:
        """An empty set of witnesses for `ys`.

        It uses `care` only if `ys` are all the open outputs. Otherwise that costs more than it helps.
        """
        care = self.care if len(ys) == len(self.open) else TRUE
        return WitnessSet(self.aig, care, self.body, ys, hopes_for_total)

    def choose(self, cover: WitnessSet) -> None:
        """Settle the outputs of a closed cover by its first witness that the body allows."""
        current = cover.aig is self.aig and cover.body == self.body and cover.care in (self.care, TRUE)
        if not (cover.closed and current):
            raise InternalError("the witnesses are not proved to cover every input")
        functions, holds = take_first(
            self.aig, cover.witnesses or [dict.fromkeys(cover.ys, FALSE)], cover.guards
        )
        self._advance(
            functions, "witness", self.aig.all_([*cover.rest, TRUE if cover.hopes_for_total else holds])
        )

    def split(self, conjunct: int, solve: PartSolver) -> Steps[bool]:
        """Settle every open output by cases: one for each way in which an OR of the body can hold.

        `solve` proves an answer to each case, or gives up, and then so does this.
        """
        aig, parts = self.aig, self.aig.conjuncts(self.body)
        parts.remove(conjunct)
        witnesses, guards = [], []
        for way in aig.conjuncts(conjunct ^ 1):
            case = aig.all_([*parts, way ^ 1])
            goal = self._relation_of(case)
            if (answer := (yield from solve(goal))) is None:
                return False
            outputs = self._whole.add(answer.circuit_for(goal), self.xs)
            witnesses.append(dict(zip(self.open, outputs, strict=True)))
            guards += aig.substitute([case], witnesses[-1])
        functions, holds = take_first(aig, witnesses, guards)
        self._advance(functions, "cases", holds)
        return True

    def rewrite(self, equivalent: Callable[[Aig, list[int]], Steps[list[int]]]) -> Steps[None]:
        """Replace `care` and the body by literals that `equivalent` proves equal to them."""
        self.care, self.body = yield from equivalent(self.aig, [self.care, self.body])

    def reduction(self) -> Reduction:
        """What is left, as a relation of its own, and the way back from an answer to it."""
        relation, state = self.relation, (self.care, self.body, len(self.open))
        if self._reduced is None or self._reduced[0] != state:
            core = self._relation_of(self.body)
            ports = zip(core.inputs + core.outputs, self.xs + self.open, strict=True)
            functions = zip(relation.outputs, resolve(self.aig, relation.ys, self._functions), strict=True)
            self._reduced = state, Reduction(core, Circuit.extract(self.aig, list(ports), list(functions)))
        return self._reduced[1]

    def solution(self, rest: Solution | None = None) -> Solution:
        """The proved circuit, given a proved answer to the core if outputs are still open."""
        relation = self.relation
        settled = self._methods | dict(zip(self.open, rest.methods if rest else (), strict=True))
        methods = [settled[y] for y in relation.ys]
        if rest is None:
            functions = resolve(self.aig, relation.ys, self._functions)
            circuit = self._whole.circuit(relation.outputs, functions, relation.name)
            return _trusted(relation, circuit, methods, total=self.care == self.body == TRUE)
        reduction = self.reduction()
        choice = rest.circuit_for(reduction.core)
        return _trusted(relation, reduction.apply(choice), methods, (reduction, choice), rest.total)

    def _gate(self, definition: Definition) -> tuple[int, Sequence[Clause]]:
        """The function of the definition's literal, and the clauses that hold by it."""
        lit, clauses, exact, inside = definition
        cofactors = Cofactors(self.aig, lit, clauses, inside)
        function = cofactors.when(True)
        if not exact:
            if inside or not all((lit ^ 1) in clause for clause in clauses):
                raise InternalError("a one-sided definition has a clause of the other side")
            return function, clauses
        is_forced = cofactors.are_exclusive()
        if is_forced and cofactors.are_exhaustive():
            return function, clauses
        other = cofactors.when(False)
        if not (is_forced or self.impossible(function, other, _DEFINITION_CONFLICTS)):
            raise InternalError("a definition leaves its output a choice")
        return function, clauses if self.impossible(function ^ 1, other ^ 1) else ()

    def _relation_of(self, body: int) -> Relation:
        return self.relation.subgoal(self.aig, self.aig.and_(self.care, body), self.xs, self.open)

    def _advance_by_definitions(self, definitions: Mapping[int, int], method: str, body: int) -> None:
        try:
            body, *resolved = resolve(self.aig, [body, *definitions], definitions)
        except ValueError as cycle:
            raise InternalError(str(cycle)) from None
        self._advance(dict(zip(definitions, resolved, strict=True)), method, body)

    def _advance(self, functions: Mapping[int, int], method: str, body: int) -> None:
        still_open = [y for y in self.open if y not in functions]
        if len(still_open) + len(functions) != len(self.open):
            raise InternalError("a step settles something that is not an open output")
        if not functions.keys().isdisjoint(self.aig.support(functions.values())):
            raise InternalError("a step settles outputs in terms of one another")
        self._functions.update(functions)
        self._methods.update(dict.fromkeys(functions, method))
        self.open, self.body = still_open, body
