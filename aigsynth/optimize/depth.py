"""Make a circuit shallower, one level at a time.

Two moves take turns. SOP balancing, from Mishchenko et al., "Delay optimization using SOP balancing"
(2011), restructures whole paths in ABC and keeps the function. Resubstitution under required times asks
each gate on a path that is too long to come down a level, and has all the freedom of the relation for it.
"""

from collections.abc import Iterator

from aigsynth.logic import work
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import BALANCINGS

_LEVEL_PRICES = (0, 1, 3)
"""The gates that an edit may add for a level. The cheap way is tried first."""
_LEAST_TICKS, _TICKS_PER_GATE = 30_000, 150
"""For one try at one level: some dozen visits to each gate."""
_PATIENCE = 30
"""Passes without a gain. Lowering a gate saves none, so it needs more of them than area does."""
_MOST_GROWTH = 2.5
"""Balancing duplicates logic, most of which the recovery of area shares again."""


def shorten(optimizer: Optimizer, levels: int, most_ticks: float, thrifty: bool = False) -> Iterator[None]:
    """Bring `current` down to `levels`, or as near as the moves get. Yields at each gain.

    If `thrifty`, it stops as soon as a shallower circuit does not also rank best.
    """
    end, limit = work.now() + most_ticks, optimizer.depth
    while optimizer.current.depth > levels and work.now() < end:
        before = optimizer.current
        if not _lower(optimizer, levels, end, thrifty):
            optimizer.current = before
            break
        optimizer.depth = max(levels, optimizer.current.depth)
        optimizer.resubstitute(_ticks(optimizer, end), _PATIENCE // 3)
        yield
        if thrifty and optimizer.rank(optimizer.current) > optimizer.rank(optimizer.best):
            break
    optimizer.depth = limit


def _lower(optimizer: Optimizer, levels: int, end: float, thrifty: bool) -> bool:
    start = optimizer.current
    # A deep circuit comes down a tenth at a time.
    optimizer.depth = max(levels, start.depth - 1 - start.depth // 10)
    for price, script in zip(_LEVEL_PRICES[: 2 if thrifty else None], BALANCINGS, strict=False):
        optimizer.resubstitute(_ticks(optimizer, end), _PATIENCE, level_price=price)
        if optimizer.current.depth < start.depth:
            return True
        if script.ticks(optimizer.current.ands) < end - work.now():
            optimizer.rewrite(script, _MOST_GROWTH)
        if optimizer.current.depth < start.depth:
            return True
    return False


def _ticks(optimizer: Optimizer, end: float) -> float:
    return min(end - work.now(), _LEAST_TICKS + _TICKS_PER_GATE * optimizer.current.ands)
