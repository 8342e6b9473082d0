"""Max effort: resubstitute until the deadline, with ABC shaking up the structure between rounds.

When the rounds stall, the best circuit is heated, by edits that add gates, or the search begins
again from one of its starting points. Depth may grow by a fixed allowance: without any bound it
grows several times over, and the results are no smaller.
"""

import itertools
import time
from collections.abc import Iterator, Sequence

from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import SHAKES

_STARTS_TRIED = 2
_ROUND_SECONDS = 0.12
_ROUND_VISITS = 400
_IDLE_ROUNDS = 4
_HEAT = 0.15
_RESTART_CHANCE = 0.3
_GROWTH = 1.03
_DEPTH_ALLOWANCE = 1.5


def search(optimizer: Optimizer, starts: Sequence[Circuit], deadline: float) -> Iterator[None]:
    """Yield after each move. `starts` meet the optimizer's goal, and `deadline` is on `time.monotonic`."""
    starts = sorted(starts, key=lambda start: start.ands)
    optimizer.depth = int(_DEPTH_ALLOWANCE * max(start.depth for start in starts)) + 4
    scripts = itertools.cycle(SHAKES)

    def left() -> float:
        """The time that is left, in ticks."""
        return (deadline - time.monotonic()) * work.SECOND if optimizer.best.ands else 0

    def round_(heat: float = 0.0) -> Iterator[None]:
        size = optimizer.current.ands
        ticks = min(left() / 2 + 20_000, _ROUND_SECONDS * work.SECOND + 100 * size)
        optimizer.resubstitute(ticks, 1 + _ROUND_VISITS // (1 + size), heat)
        yield
        if not heat and left() > 2 * (script := next(scripts)).ticks(size):
            optimizer.rewrite(script, _GROWTH)
            yield

    def rederive() -> None:
        optimizer.rederive_outputs(min(left() / 8, 100_000 + 100 * optimizer.current.ands))

    for start in starts[:_STARTS_TRIED]:
        if left() > 0:
            optimizer.current = start
            optimizer.merge(left() / 8)
            rederive()
            yield from round_()
    optimizer.current = optimizer.best
    while left() > 0:
        idle, record = 0, optimizer.current.ands
        while idle < _IDLE_ROUNDS and left() > 0:
            yield from round_()
            idle = 0 if optimizer.current.ands < record else idle + 1
            record = min(record, optimizer.current.ands)
        if left() > 0:
            afresh = optimizer.rng.random() < _RESTART_CHANCE and left() > 30_000 * optimizer.best.ands
            optimizer.current = optimizer.rng.choice(starts) if afresh else optimizer.best
            yield from round_(_HEAT)
            rederive()
