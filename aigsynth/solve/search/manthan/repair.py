"""Check the candidates and repair them until no error is left.

An output that needs more than 10 repairs is settled by self-substitution: it becomes F(y = 1), which
is right whatever the others do, and they go on with F(y = 0) or F(y = 1). That can double the
formula, so where the part to copy is large it waits until the repairs have cost about as much.
"""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence

from aigsynth.logic import work
from aigsynth.logic.factors import Factors
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.work import Steps
from aigsynth.model.context import Context
from aigsynth.solve.search.manthan.diagnose import Diagnoser, Repair
from aigsynth.solve.search.manthan.error import ErrorFormula

_REPAIRS_BEFORE_SUBSTITUTION = 10
"""The paper's threshold."""
_GATES_PER_REPAIR = 50
"""A repair costs about as much as to copy this many gates."""


class Repairer:
    """`candidates` come in an order in which each reads only the outputs before it."""

    def __init__(
        self,
        aig: Aig,
        formula: int,
        xs: Sequence[int],
        candidates: Mapping[int, int],
        context: Context,
        substitute: bool = True,
    ) -> None:
        self.candidates = dict(candidates)
        self.substituted: dict[int, int] = {}
        self.repairs: Counter[int] = Counter()
        self._aig, self._formula, self._xs, self._context = aig, formula, xs, context
        self._goal = formula
        self._due = dict.fromkeys(candidates, _REPAIRS_BEFORE_SUBSTITUTION if substitute else sys.maxsize)
        self._error = ErrorFormula(aig, formula, xs, list(candidates))
        for y, function in candidates.items():
            self._error.set_candidate(y, function)

    def run(self) -> Steps[dict[int, int]]:
        """Functions that meet the formula wherever any do, again each after the outputs that it reads."""
        diagnoser = None
        while (error := (yield from self._error.counterexample())) is not None:
            diagnoser = diagnoser or Diagnoser(
                self._aig, self._formula, self._xs, list(self.candidates), self._context.options
            )
            repairs = yield from diagnoser.repairs(error, self.candidates)
            for repair in repairs:
                self._apply(repair)
            before = len(self.candidates)
            for y in reversed([repair.literal & ~1 for repair in repairs]):
                if self.repairs[y] > self._due[y]:
                    self._substitute(y)
                    yield
            if len(self.candidates) < before:
                self._error.set_goal(self._aig.conjuncts(self._goal))
                diagnoser.reorder(list(self.candidates))
            self._context.progress(repairs=self.repairs.total())
        return self.candidates | dict(reversed(self.substituted.items()))

    def _apply(self, repair: Repair) -> None:
        aig, y, cube = self._aig, repair.literal & ~1, self._aig.all_(repair.cube)
        old = self.candidates[y]
        self._replace(y, aig.and_(old, cube ^ 1) if repair.literal & 1 else aig.or_(old, cube))
        self.repairs[y] += 1

    def _replace(self, y: int, function: int) -> None:
        if function != self.candidates[y]:
            self.candidates[y] = function
            self._error.set_candidate(y, function)

    def _substitute(self, y: int) -> None:
        aig, factors = self._aig, Factors(self._aig, self._goal)
        gates, parts = factors.above(y)
        if len(gates) > _GATES_PER_REPAIR * self.repairs[y]:
            self._due[y] = len(gates) // _GATES_PER_REPAIR
            return
        low, high = (aig.all_(factors.cofactor(y, value)) for value in (FALSE, TRUE))
        touched = set(parts)
        self._goal = aig.all_([*[part for part in factors.parts if part not in touched], aig.or_(low, high)])
        self.substituted[y] = high
        self._error.drop(y)
        # The output now comes last, so the candidates that read it get its old candidate instead.
        old = self.candidates.pop(y)
        functions = aig.substitute(list(self.candidates.values()), {y: old})
        for other, function in zip(list(self.candidates), functions, strict=True):
            self._replace(other, function)
        work.spend(len(factors.gates) + len(functions))
