"""Share one core among engines, by the work clock.

Engines pause and go on where they were, so none loses what it has found. A share shrinks as its engine
piles up counterexamples, which shows that they do not generalize. After the first answer, the others
get some overtime, to find a smaller one.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace

from aigsynth.model import work
from aigsynth.model.context import Context, Solution
from aigsynth.model.relation import Relation

Engine = Callable[[Relation, Context], work.Steps[Solution | None]]
"""An engine returns None if it gives up."""

_HALVING_REPAIRS = 300
_LEAST_FACTOR = 0.25
_OVERTIME_PER_GATE = 200
_BLOWN_UP = 8


class Runner:
    def __init__(self, engine: Engine, weight: float, relation: Relation, context: Context) -> None:
        self.debt = 0.0
        """Work done, over the share at the time. The runner with the least goes next."""
        self._weight, self._factor = weight, 1.0
        self._report = context.progress
        self._steps = engine(relation, replace(context, progress=self._progress))

    def step(self) -> None:
        start = work.now()
        next(self._steps)
        self.debt += (work.now() - start + 1) / (self._weight * self._factor)

    def _progress(self, repairs: int) -> None:
        self._factor = max(_LEAST_FACTOR, 1 / (1 + repairs / _HALVING_REPAIRS))
        self._report(repairs=repairs)


def race(runners: Sequence[Runner], relation: Relation, context: Context) -> work.Steps[Solution | None]:
    running = list(runners)
    best: Solution | None = None
    won = overtime = 0
    while running and (best is None or work.now() < won + overtime):
        runner = min(running, key=lambda each: each.debt)
        try:
            runner.step()
        except StopIteration as stop:
            running.remove(runner)
            found: Solution | None = stop.value
            if found and (best is None or found.circuit.ands < best.circuit.ands):
                best, won = found, won or work.now()
                overtime = 0 if context.effort == "none" else _overtime(best, relation)
                if running and won + overtime > work.now() + work.SECOND // 10:
                    context.offer(best)
        yield
    return best


def _overtime(best: Solution, relation: Relation) -> int:
    """In proportion to the circuit. It may be long only if that is many times the size of the relation."""
    gates = best.circuit.ands
    return min(_OVERTIME_PER_GATE * gates, (6 if gates > _BLOWN_UP * len(relation.aig) else 1) * work.SECOND)
