"""Normal effort: run the optimizer's moves in turn, and drop those that stop paying.

Only the work clock is read, so the result does not depend on the machine. The budget is in
proportion to the circuit, up to a cap, and a move that saves a large share of the gates is free.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Literal

from aigsynth.logic import work
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import KEEP_DEPTH, REMAP, REWRITE, Script

Move = Script | Literal["cuts", "outputs", "sweep", "merge", "windows", "resubstitute", "anneal"]
Moves = Sequence[Move]

# ABC comes before cut rewriting, since it shares the XORs of a long adder, which cut rewriting would spoil.
CHOICES_FIRST: Moves = ("outputs", REWRITE, "cuts", "merge", "resubstitute", "windows", REMAP, "anneal")
REWRITING_FIRST: Moves = ("sweep", REWRITE, "cuts", "merge", "windows", "resubstitute", REMAP, "anneal")
WITHIN_DEPTH: Moves = ("cuts", "merge", "resubstitute", "outputs", "windows", "anneal", KEEP_DEPTH)
WITHOUT_ABC: Moves = ("outputs", "merge", "resubstitute", "anneal")
LINEAR_TIME: Moves = ("cuts", "windows")

MOST_FOR_ABC = 16_000
"""ABC's result for more gates than this is slow to prove, so the kernel's cut rewriting takes its place."""
_FEW_INPUTS = 20
"""With so few inputs, ABC's result is proved by simulation, which is quick at any size."""
_LEAST_FOR_CUTS = 5000
"""In fewer gates, the other moves have time to find what cut rewriting would."""
_WORTH_ANOTHER_PASS = 0.02
"""A pass of cut rewriting that saves this share is followed by another, whatever the budget."""
_LEAST_TICKS, _TICKS_PER_GATE = 50_000, 4000
"""The budget allows some hundred visits to each gate."""
_WORTH_REPEATING, _MUCH_CHANGED = 0.005, 0.05
"""A move that saves less than the first share rests until the others have saved the second."""
_FREE_OF_CHARGE, _NEVER_FREE = 0.2, 100
"""A move that saves this share is not charged, unless the circuit has fewer gates than this."""
_MOST_ANNEALED_GATES, _HEAT = 600, 0.4
"""Annealing pays only with many visits to each gate, for which a larger circuit has no time."""
_PASSES_TIMES_GATES = 5000
"""Resubstitution gives up after about this many visits that gain nothing."""


def descend(optimizer: Optimizer, moves: Moves, most_ticks: float, beside: int = 0) -> Iterator[None]:
    """Make the moves in turn, and yield after each. Gains count against the circuit plus `beside` gates.

    Rewriting gains the most, so `REWRITE` and "cuts" are each made once whatever the budget. That run of
    `REWRITE` is charged at most half of the budget, and that of "cuts" is free.
    """
    gates = optimizer.current.ands
    required: set[Move] = {REWRITE, "cuts"} if gates <= MOST_FOR_ABC else {"cuts"}
    if gates <= _LEAST_FOR_CUTS:
        moves = [move for move in moves if move != "cuts"]
    elif gates > MOST_FOR_ABC:
        moves = sorted(moves, key=lambda move: move != "cuts")
    required &= set(moves)
    left = min(most_ticks, _LEAST_TICKS + _TICKS_PER_GATE * optimizer.best.ands)
    rests_since: dict[Move, int] = {}
    for move in itertools.cycle(moves):
        size, start = optimizer.best.ands + beside, work.now()
        resting = [each for each, then in rests_since.items() if size > (1 - _MUCH_CHANGED) * then]
        if size == beside or len(resting) == len(set(moves)) or (left <= 0 and not required):
            return
        if move in resting:
            continue
        most_charged = math.inf
        if move in required:
            required.remove(move)
            most_charged = 0 if move == "cuts" else left / 2
            yield from _make(optimizer, move, math.inf)
        elif left > 0:
            yield from _make(optimizer, move, left)
        if optimizer.rank(optimizer.current) > optimizer.rank(optimizer.best):
            optimizer.current = optimizer.best
        saved = 1 - (optimizer.best.ands + beside) / size
        if move == "cuts":  # It has gone on until it stopped paying.
            rests_since[move] = optimizer.best.ands + beside
        elif saved < _WORTH_REPEATING:
            rests_since[move] = size
        if saved < _FREE_OF_CHARGE or size < _NEVER_FREE:
            left -= min(work.now() - start, most_charged)
        yield


def _make(optimizer: Optimizer, move: Move, ticks: float) -> Iterator[None]:
    """Each move gets a part of the `ticks` that are left, and no more than it needs for a pass or a few."""
    size = optimizer.current.ands
    if isinstance(move, Script):
        is_provable = size <= MOST_FOR_ABC or len(optimizer.current.inputs) <= _FEW_INPUTS
        if is_provable and 1.5 * move.ticks(size) < ticks:
            optimizer.rewrite(move)
    elif move == "cuts":
        yield from _rewrite_cuts(optimizer)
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


def _rewrite_cuts(optimizer: Optimizer) -> Iterator[None]:
    """Make passes for as long as they pay, and yield after each, since one may take seconds."""
    while (size := optimizer.current.ands) > _LEAST_FOR_CUTS:
        optimizer.rewrite_cuts()
        yield
        if optimizer.current.ands > (1 - _WORTH_ANOTHER_PASS) * size:
            return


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
