"""Normal effort: run the optimizer's moves in turn, and drop those that stop paying.

Only the work clock is read, so the result does not depend on the machine. The budget is in
proportion to the circuit, up to a cap, and a move that saves a large share of the gates is free.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Literal

from aigsynth.model import work
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import KEEP_DEPTH, REMAP, RESUBSTITUTE, REWRITE, Script

Move = Script | Literal["outputs", "sweep", "merge", "resubstitute"]

CHOICES_FIRST: Sequence[Move] = (
    "outputs",
    REWRITE,
    "merge",
    "resubstitute",
    REMAP,
    "resubstitute",
    RESUBSTITUTE,
)
REWRITING_FIRST: Sequence[Move] = ("sweep", REWRITE, REMAP, RESUBSTITUTE, "merge", "resubstitute")
WITHIN_DEPTH: Sequence[Move] = ("merge", "resubstitute", "outputs", KEEP_DEPTH)

_LEAST_TICKS = 100_000
_TICKS_PER_GATE = 4000
_WORTH_REPEATING = 0.004
_FREE_OF_CHARGE = 0.2
_MUCH_CHANGED = 0.05


def descend(optimizer: Optimizer, moves: Sequence[Move], most_ticks: float) -> Iterator[None]:
    """Yield after each move. The first plain rewriting is always done, for at most half of the budget."""
    left = min(most_ticks, _LEAST_TICKS + _TICKS_PER_GATE * optimizer.current.ands)
    owed = REWRITE in moves
    failed_at: dict[Move, int] = {}
    for move in itertools.cycle(moves):
        size, start = optimizer.current.ands, work.now()
        resting = [each for each, then in failed_at.items() if size > (1 - _MUCH_CHANGED) * then]
        if not size or len(resting) == len(set(moves)) or (left <= 0 and not owed):
            return
        if move in resting:
            continue
        if owed and move is REWRITE:
            optimizer.rewrite(REWRITE)
            owed, start = False, max(start, work.now() - int(left / 2))
        elif left > 0:
            _make(optimizer, move, left)
        saved = 1 - optimizer.current.ands / size
        if saved < _WORTH_REPEATING:
            failed_at[move] = size
        if saved < _FREE_OF_CHARGE or size < 100:
            left -= work.now() - start
        yield


def _make(optimizer: Optimizer, move: Move, ticks: float) -> None:
    size = optimizer.current.ands
    if isinstance(move, Script):
        if 1.5 * move.ticks(size) < ticks:
            optimizer.rewrite(move)
    elif move == "outputs":
        optimizer.rederive_outputs(min(ticks / 3, 50_000 + 500 * size))
    elif move == "sweep":
        optimizer.sweep(ticks / 2)
    elif move == "merge":
        optimizer.merge(ticks / 2)
    else:
        optimizer.resubstitute(min(ticks, 100_000 + 20 * size), patience=2 + 2000 // (20 + size))
