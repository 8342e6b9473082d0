"""The error formula, on one incremental solver.

F(X, Z) and not F(X, Y) and Y = Ψ holds where some outputs Z are allowed and the candidates' are not.
Each candidate, and the formula that they have to meet, is switched on by an assumption, so that
replacing one keeps all that the solver has learned.
"""

from collections.abc import Sequence

from aigsynth.logic.graph import Aig
from aigsynth.logic.work import Steps
from aigsynth.sat.solver import Solver

_GOAL = 0
"""The key of the formula's switch. That of a candidate's switch is its output."""


class ErrorFormula:
    def __init__(self, aig: Aig, formula: int, xs: Sequence[int], ys: Sequence[int]) -> None:
        self._aig, self._variables = aig, [*xs, *ys]
        self._switches: dict[int, int] = {}
        self._solver = Solver(aig, aig.substitute([formula], {y: aig.add_input() for y in ys})[0])
        self.set_goal(aig.conjuncts(formula))

    def set_goal(self, parts: Sequence[int]) -> None:
        """From now on an error is an input where the candidates break one of `parts`."""
        self._solver.add([self._switch(_GOAL) ^ 1, *[part ^ 1 for part in parts]])

    def set_candidate(self, y: int, function: int) -> None:
        off = self._switch(y) ^ 1
        self._solver.add([off, y ^ 1, function])
        self._solver.add([off, y, function ^ 1])

    def drop(self, y: int) -> None:
        self._solver.add([self._switches.pop(y) ^ 1])

    def counterexample(self) -> Steps[dict[int, int] | None]:
        """For each input and output, its literal that is true in an error. None if there is no error."""
        if not (yield from self._solver.decide(list(self._switches.values()))):
            return None
        return dict(zip(self._variables, self._solver.cube(self._variables), strict=True))

    def _switch(self, key: int) -> int:
        if key in self._switches:
            self.drop(key)
        self._switches[key] = self._aig.add_input()
        return self._switches[key]
