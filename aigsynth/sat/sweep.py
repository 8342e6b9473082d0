"""SAT sweeping, or fraiging: merge the gates of a graph that compute the same function.

It follows Kuehlmann, "Dynamic transition relation simplification for bounded property checking"
(2004). The kernel keeps the candidate classes and settles what a small window can, and the rest is
asked here. A pair that the conflict limit leaves open is simply not merged.
"""

import math
from collections.abc import Sequence

from aigsynth.kernel import Classes
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.sat.solver import Solver

_FEW_RARE_GATES, _RARE_PROBES, _WORTH_ANOTHER_ROUND = 100, 24, 0.8
"""Gates that look constant are probed in rounds, while they are many and each round thins them out."""
_SMALL_SOLVER, _SOLVER_TICKS_PER_VARIABLE = 1000, 25
"""A model costs as much as the solver is large, so a large solver is replaced after this much work."""


def sweep(aig: Aig, roots: Sequence[int], conflicts: int = 100) -> work.Steps[list[int]]:
    """Literals of the same graph that equal `roots`, with every proved duplicate gate merged."""
    classes = Classes(aig, roots)
    sweeper = _Sweeper(aig, classes, conflicts)
    yield from sweeper.probe_rare_gates()
    while not classes.is_done:
        if question := classes.advance():
            classes.settle(sweeper.twin(question[0], question[1:]))
        yield
    return classes.roots()


class _Sweeper:
    def __init__(self, aig: Aig, classes: Classes, conflicts: int) -> None:
        self._aig, self._classes, self._conflicts, self._inputs = aig, classes, conflicts, classes.inputs
        self._restart()

    def probe_rare_gates(self) -> work.Steps[None]:
        """Find inputs that set gates which have looked constant so far.

        Probing a few from all over the graph splits their class far sooner than going up gate by gate.
        """
        before = math.inf
        while _FEW_RARE_GATES < len(rare := self._classes.rare()) < _WORTH_ANOTHER_ROUND * before:
            before = len(rare)
            for lit in rare[:: -len(rare) // _RARE_PROBES]:
                if self._solver.solve([lit], self._conflicts):
                    self._classes.add_counterexample(self._solver.values(self._inputs), 0)
                yield
            self._classes.refine()
        self._restart()

    def twin(self, lit: int, rivals: list[int]) -> int | None:
        """One of `rivals` that is proved equal to `lit`."""
        size = len(self._solver)
        if size > _SMALL_SOLVER and work.now() - self._born > _SOLVER_TICKS_PER_VARIABLE * size:
            self._restart()
        solver = self._solver
        solver.encode([lit, *rivals])
        while rivals:
            start, rival = work.now(), rivals[0]
            differ = solver.solve([lit, rival ^ 1], self._conflicts)
            if differ is False and rival != FALSE:
                differ = solver.solve([lit ^ 1, rival], self._conflicts)
            if differ is None:
                break
            if not differ:
                solver.add([lit ^ 1, rival])
                solver.add([lit, rival ^ 1])
                return rival
            own, *values = solver.values([lit, *rivals])
            rivals = [rival for rival, value in zip(rivals, values, strict=True) if value == own]
            self._classes.add_counterexample(solver.values(self._inputs), work.now() - start)
        return None

    def _restart(self) -> None:
        self._solver, self._born = Solver(self._aig, light=True), work.now()
