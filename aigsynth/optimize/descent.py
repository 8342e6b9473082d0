"""Normal effort: run the optimizer's moves in turn, and drop those that stop paying.

Only the work clock is read, so the result does not depend on the machine. The budget is in
proportion to the circuit, up to a cap, and a move that saves a large share of the gates is free.
"""

import itertools
from collections.abc import Iterator, Sequence
from typing import Literal

from aigsynth.logic import work
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import KEEP_DEPTH, REMAP, REWRITE, Script

Move = Script | Literal["outputs", "sweep", "merge", "windows", "resubstitute", "anneal"]

CHOICES_FIRST: Sequence[Move] = ("outputs", REWRITE, "merge", "resubstitute", "windows", REMAP, "anneal")
REWRITING_FIRST: Sequence[Move] = ("sweep", REWRITE, "merge", "windows", "resubstitute", REMAP, "anneal")
WITHIN_DEPTH: Sequence[Move] = ("merge", "resubstitute", "outputs", "windows", "anneal", KEEP_DEPTH)
WITHOUT_ABC: Sequence[Move] = ("outputs", "merge", "resubstitute", "anneal")

_LEAST_TICKS, _TICKS_PER_GATE = 50_000, 4000
"""The budget: some hundred visits to each gate."""
_WORTH_REPEATING, _MUCH_CHANGED = 0.005, 0.05
"""A move that saves less than the first share rests until the others have saved the second."""
_FREE_OF_CHARGE, _NEVER_FREE = 0.2, 100
"""A move that saves this share is not charged, unless the circuit has fewer gates than this."""
_LEAST_FOR_CUTS = 5000
"""In fewer gates, the other moves have time to find what cut rewriting would."""
_MOST_OWED_GATES = 16_000
"""In more, ABC's result is slow to prove, so the kernel's own rewriting takes its place."""
_MOST_FOR_ABC, _FEW_INPUTS = 12_000, 20
"""Beyond the first run, ABC saves a few per cent. In more gates, only a proof by simulation is worth that."""
_WORTH_ANOTHER_PASS = 0.02
"""A pass of cut rewriting that saves this share is followed by another, whatever the budget."""
_MOST_ANNEALED_GATES, _HEAT = 600, 0.4
"""Heat needs many visits to each gate to pay, which a larger circuit cannot have."""
_PASSES_TIMES_GATES = 5000
"""Resubstitution gives up after about this many visits that gain nothing."""


def descend(
    optimizer: Optimizer, moves: Sequence[Move], most_ticks: float, beside: int = 0
) -> Iterator[None]:
    """Yield after each move. Gains are weighed against the circuit and `beside` further gates.

    Rewriting is done whatever the budget: by ABC up to `_MOST_OWED_GATES`, and by cuts above
    `_LEAST_FOR_CUTS`. Cuts alone are free. With ABC's run, they are charged at most half of the budget.
    """
    # Where ABC can go first, it does: it shares the XORs of a long adder, which cut rewriting would spoil.
    owed = REWRITE in moves and optimizer.current.ands <= _MOST_OWED_GATES
    if not owed:
        yield from rewrite_cuts(optimizer)
    left = min(most_ticks, _LEAST_TICKS + _TICKS_PER_GATE * optimizer.best.ands)
    failed_at: dict[Move, int] = {}
    for move in itertools.cycle(moves):
        size, start = optimizer.best.ands + beside, work.now()
        resting = [each for each, then in failed_at.items() if size > (1 - _MUCH_CHANGED) * then]
        if size == beside or len(resting) == len(set(moves)) or (left <= 0 and not owed):
            return
        if move in resting:
            continue
        if owed and move is REWRITE:
            optimizer.rewrite_if_better(REWRITE)
            yield from rewrite_cuts(optimizer)
            owed, start = False, max(start, work.now() - int(left / 2))
        elif left > 0:
            _make(optimizer, move, left)
        if optimizer.rank(optimizer.current) > optimizer.rank(optimizer.best):
            optimizer.current = optimizer.best
        saved = 1 - (optimizer.best.ands + beside) / size
        if saved < _WORTH_REPEATING:
            failed_at[move] = size
        if saved < _FREE_OF_CHARGE or size < _NEVER_FREE:
            left -= work.now() - start
        yield


def rewrite_cuts(optimizer: Optimizer) -> Iterator[None]:
    """Make passes over a large circuit for as long as they pay."""
    while (size := optimizer.current.ands) > _LEAST_FOR_CUTS:
        optimizer.rewrite_cuts()
        yield
        if optimizer.current.ands > (1 - _WORTH_ANOTHER_PASS) * size:
            return


def _make(optimizer: Optimizer, move: Move, ticks: float) -> None:
    """Each move gets a part of the `ticks` that are left, and no more than it needs for a pass or a few."""
    size = optimizer.current.ands
    if isinstance(move, Script):
        is_provable = size <= _MOST_FOR_ABC or len(optimizer.current.inputs) <= _FEW_INPUTS
        if is_provable and 1.5 * move.ticks(size) < ticks:
            optimizer.rewrite_if_better(move)
    elif move == "outputs":
        optimizer.rederive_outputs(min(ticks / 3, 50_000 + 200 * size))
    elif move == "sweep":
        optimizer.sweep(ticks / 2)
    elif move == "merge":
        optimizer.merge(ticks / 2)
    else:
        # Edits that save nothing would let the depth drift up for nothing in return.
        limit = optimizer.depth
        optimizer.depth = optimizer.current.depth if limit is None else limit
        _resubstitute(optimizer, move, ticks)
        optimizer.depth = limit


def _resubstitute(optimizer: Optimizer, move: Move, ticks: float) -> None:
    size = optimizer.current.ands
    patience = 1 + _PASSES_TIMES_GATES // (size + 50)
    if move == "windows":
        optimizer.rewrite_windows(min(ticks / 2, 20_000 + 30 * size))
    elif move == "resubstitute":
        optimizer.resubstitute(min(ticks, 50_000 + 20 * size), patience)
    elif size <= _MOST_ANNEALED_GATES:
        ticks = min(ticks, 150_000)
        optimizer.resubstitute(0.8 * ticks, 4 * patience, _HEAT)
        optimizer.resubstitute(0.2 * ticks, 2)
