"""Share one core among engines, by the work clock."""

from collections.abc import Sequence
from dataclasses import dataclass

from aigsynth import work
from aigsynth.context import Solution


@dataclass
class Runner:
    steps: work.Steps[Solution | None]
    share: float
    """Its weight in the division of work."""
    debt: float = 0
    """Work done over `share`. The runner with the least goes next, so a debt at the start is a delay."""


def race(runners: Sequence[Runner], encore: int) -> work.Steps[Solution | None]:
    """The first solution, or a smaller one that comes within `encore` ticks of it."""
    running, best, end = list(runners), None, None
    while running and (end is None or work.now() < end):
        runner, start = min(running, key=lambda each: each.debt), work.now()
        try:
            next(runner.steps)
        except StopIteration as stop:
            running.remove(runner)
            found: Solution | None = stop.value
            if found and (best is None or found.circuit.ands < best.circuit.ands):
                best = found
                end = min(end or work.now() + encore, work.now() + 200 * found.circuit.ands)
                running = [each for each in running if each.debt <= runner.debt + encore]
        runner.debt += (work.now() - start + 1) / runner.share
        yield
    return best
