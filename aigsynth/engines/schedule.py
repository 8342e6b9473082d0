"""Share one core among engines, by the work clock.

Engines pause and go on where they were, so none loses what it has found. They get equal shares,
except that one which reports outputs as settled for good earns up to five times as much.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from aigsynth import work
from aigsynth.context import Context, Solution
from aigsynth.relation import Relation

Engine = Callable[[Relation, Context], work.Steps[Solution | None]]
"""An engine returns None if it gives up."""

_TICKS_PER_GATE = 200


class Runner:
    def __init__(self, engine: Engine, relation: Relation, context: Context) -> None:
        self.weight = 1
        self.debt = 0.0
        """Work done, over the share at the time. The runner with the least goes next."""
        self._settled = 0.0

        def progress(settled: int | None = None, **others: Any) -> None:
            if settled is not None:
                self._settled = settled / len(relation.outputs)
            context.progress(**others)

        self._steps = engine(relation, replace(context, progress=progress))

    def step(self) -> None:
        start = work.now()
        next(self._steps)
        self.debt += (work.now() - start + 1) / (self.weight * (1 + 4 * self._settled))


def race(runners: Sequence[Runner], encore: int) -> work.Steps[Solution | None]:
    """The first solution, or a smaller one that comes soon after.

    How soon is in proportion to the size of the best one, and at most `encore` ticks.
    """
    running = list(runners)
    best: Solution | None = None
    won = 0
    while running and (best is None or work.now() < won + min(encore, _TICKS_PER_GATE * best.circuit.ands)):
        runner = min(running, key=lambda each: each.debt)
        try:
            runner.step()
        except StopIteration as stop:
            running.remove(runner)
            found: Solution | None = stop.value
            if found and (best is None or found.circuit.ands < best.circuit.ands):
                best, won = found, won or work.now()
        yield
    return best
