"""Which move of the optimizer runs when, and for how long.

Normal effort descends: it runs the moves in turn, drops those that stop paying, and reads only the
work clock. Max effort then searches until the deadline, and takes steps that make a circuit larger.
"""

import itertools
import random
import time
from collections.abc import Iterator, Sequence
from typing import Literal

from aigsynth import work
from aigsynth.circuit import Circuit
from aigsynth.context import Context, Solution
from aigsynth.optimize.abc import Abc, Script
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.starts import starting_points
from aigsynth.relation import Design, Relation

_Move = Script | Literal["outputs", "merge", "wander"]

_REWRITE = Script("dc2; dc2", 80)
_REMAP = Script("dch; if -a -K 4; mfs2 -a; fx; strash; dc2", 250, may_decline=True)
_RESUBSTITUTE = Script(
    "balance -l; resub -K 6 -l; rewrite -l; resub -K 6 -N 2 -l; refactor -l; "
    "balance -l; resub -K 10 -l; rewrite -z -l; resub -K 10 -N 2 -l; refactor -z -l",
    80,
)
_KEEPING_LEVELS = Script(_RESUBSTITUTE.text.replace(" -l", ""), 80)
_SHAKES = (
    Script("dc2", 40),
    _REMAP,
    _RESUBSTITUTE,
    Script("dch; if -a -K 3; mfs2 -e -W 20 -L 20; strash; dc2", 400, may_decline=True),
    Script("&get; &dch; &if -a -K 2; &st; &put; dc2", 120, may_decline=True),
)
_CHOICES_FIRST: Sequence[_Move] = ("outputs", _REWRITE, "merge", "wander", _REMAP, "wander", _RESUBSTITUTE)
_REWRITING_FIRST: Sequence[_Move] = (_REWRITE, _REMAP, _RESUBSTITUTE, "merge", "wander")
_AFTER_REWRITING: Sequence[_Move] = ("merge", "wander", "outputs", _KEEPING_LEVELS)

_MOST_TICKS = 5 * work.SECOND
_TICKS_PER_GATE = 4000
_LEAST_TICKS = 100_000
_WORTHWHILE = 0.004
"""The share of the gates that a move must save to be run again."""

_DEFAULT_SECONDS = 60
_HEAT = 0.15
_IDLE_ROUNDS = 4
_STARTS_TRIED = 3
_ROUND = 0.5
_VISITS = 400
_RESTART_CHANCE = 0.3
_GROWTH = 1.05
_DEPTH_ALLOWANCE = 1.4


def improve(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that obey `relation`, each one proved. There may be none."""
    if context.effort == "none" or not solution.circuit.ands:
        return
    abc, rng, deadline = Abc(context.warn), _random(context), _deadline(context)
    best, end, moves = solution.circuit, work.now() + _MOST_TICKS, _CHOICES_FIRST
    if solution.reduced and solution.reduced[0].lift.ands:
        (reduction, choice), moves = solution.reduced, _REWRITING_FIRST
        core = Optimizer(reduction.core, choice, abc, rng)
        steps = _descend(core, _CHOICES_FIRST, end - _MOST_TICKS // 3)
        if context.effort == "max":
            steps = itertools.chain(steps, _search(core, [], (time.monotonic() + deadline) / 2))
        for _ in steps:
            if core.current is not choice and core.current.ands <= core.best.ands:
                choice = core.current
                if (circuit := reduction.apply(choice)).ands < best.ands:
                    yield (best := circuit)
    optimizer = Optimizer(relation, best, abc, rng)
    yield from _gains(optimizer, _descend(optimizer, moves, end))
    if context.effort == "max":
        yield from _gains(optimizer, _search(optimizer, [], deadline))


def minimize(design: Design, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that agree with `design` where it cares, each one proved."""
    if context.effort != "none" and design.circuit.ands:
        optimizer = Optimizer(design, design.circuit, Abc(context.warn), _random(context))
        yield from _gains(optimizer, _minimize(optimizer, design, context))


def _random(context: Context) -> random.Random:
    return random.Random(f"{context.seed} {context.lane}")


def _deadline(context: Context) -> float:
    """When to stop searching, so that the last result still gets out."""
    return (context.deadline or time.monotonic() + _DEFAULT_SECONDS) - 0.1


def _gains(optimizer: Optimizer, steps: Iterator[None]) -> Iterator[Circuit]:
    best = optimizer.best
    for _ in steps:
        if optimizer.best is not best:
            yield (best := optimizer.best)


def _minimize(optimizer: Optimizer, design: Design, context: Context) -> Iterator[None]:
    deadline, normal = _deadline(context), context.effort == "normal"
    optimizer.rewrite(_REWRITE)
    yield
    starts = [optimizer.best]
    optimizer.depth = optimizer.best.depth if normal else None
    others = starting_points(design, optimizer.abc, optimizer.rng)
    for position, start in enumerate(itertools.islice(others, 2 if normal else None)):
        optimizer.current = optimizer.best
        if start and optimizer.adopt(start, 1.0 if normal else 1.5, design.care):
            starts.append(start)
            if normal and position == 0:  # The first start, too, is ABC's work alone.
                optimizer.depth = start.depth
            yield
    optimizer.current = optimizer.best
    if normal:
        yield from _descend(optimizer, _AFTER_REWRITING, work.now() + _MOST_TICKS + 300 * optimizer.best.ands)
    else:
        yield from _search(optimizer, starts, deadline)


def _descend(optimizer: Optimizer, moves: Sequence[_Move], end: float) -> Iterator[None]:
    """Run the moves in turn until none pays, or the work is out of proportion to the circuit."""
    end = min(end, work.now() + _LEAST_TICKS + _TICKS_PER_GATE * optimizer.current.ands)
    spent_at: dict[_Move, int] = {}
    """The size at which a move last failed to pay. It gets another turn once much has changed."""
    for turn in itertools.count():
        move, size = moves[turn % len(moves)], optimizer.current.ands
        open_moves = [move for move in moves if size < 0.95 * spent_at.get(move, 2 * size + 1)]
        is_owed = move is _REWRITE and turn < 2
        left = end - work.now()
        if (not size and turn) or not open_moves or (left <= 0 and not is_owed):
            return
        if move not in open_moves:
            continue
        if isinstance(move, Script):
            if is_owed or 1.5 * move.ticks(size) < left:
                optimizer.rewrite(move)
        elif move == "outputs":
            optimizer.rederive_outputs(min(left / 3, 50_000 + 500 * size))
        elif move == "merge":
            optimizer.merge(left / 2)
        else:
            optimizer.wander(min(left, 400_000 + 60 * size), passes=2 + 500 // (20 + size))
        if optimizer.current.ands > (1 - _WORTHWHILE) * size:
            spent_at[move] = size
        yield


def _search(optimizer: Optimizer, starts: list[Circuit], deadline: float) -> Iterator[None]:
    """Wander from the best of `starts` until that stalls, then heat the best circuit or start afresh."""
    starts = sorted(starts or [optimizer.best], key=lambda start: start.ands)
    optimizer.depth = int(_DEPTH_ALLOWANCE * max(start.depth for start in starts)) + 4
    scripts = itertools.cycle(_SHAKES)

    def seconds() -> float:
        return deadline - time.monotonic() if optimizer.best.ands else 0

    def round_(heat: float = 0.0) -> Iterator[None]:
        size = optimizer.current.ands
        optimizer.wander(
            min(seconds(), _ROUND + size / 10_000) * work.SECOND, 1 + _VISITS // (1 + size), heat
        )
        yield
        script = next(scripts)
        if not heat and seconds() * work.SECOND > 2 * script.ticks(size):
            optimizer.rewrite(script, _GROWTH)
            yield

    for start in starts[:_STARTS_TRIED]:
        optimizer.current = start
        optimizer.merge(seconds() / 8 * work.SECOND)
        optimizer.rederive_outputs(min(seconds() / 8, 0.1 + start.ands / 10_000) * work.SECOND)
        yield from round_()
    optimizer.current = optimizer.best
    record, idle = optimizer.best.ands, 0
    while seconds() > 0:
        if idle < _IDLE_ROUNDS:
            yield from round_()
            record, idle = (
                (optimizer.current.ands, 0) if optimizer.current.ands < record else (record, idle + 1)
            )
        else:
            afresh = optimizer.rng.random() < _RESTART_CHANCE and seconds() > optimizer.best.ands / 30
            optimizer.current = optimizer.rng.choice(starts) if afresh else optimizer.best
            yield from round_(_HEAT)
            optimizer.rederive_outputs(min(seconds(), _ROUND / 4) * work.SECOND)
            record, idle = optimizer.current.ands, 0
