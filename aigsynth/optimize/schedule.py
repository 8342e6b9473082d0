"""Which move of the optimizer runs when, and for how long."""

import itertools
import random
import time
from collections.abc import Callable, Iterator
from typing import Any

from aigsynth import work
from aigsynth.circuit import Circuit
from aigsynth.context import Context, Solution
from aigsynth.optimize.abc import Abc, Script
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.starts import starting_points
from aigsynth.relation import Design, Relation

P: dict[str, Any] = {
    "heat": 0.15,
    "stall": 4,
    "top": 3,
    "growth": 1.05,
    "passes": 400,
    "warm": 0.0,
    "deep": 1.4,
    "again": 0.3,
}

_REWRITE = Script("dc2; dc2", 80)
_RESUBSTITUTE = "; ".join(
    f"balance -l; resub -K {k} -l; rewrite {z} -l; resub -K {k} -N 2 -l; refactor {z} -l"
    for k, z in ((6, ""), (10, "-z"))
)
_SHAKES = [
    Script("dc2", 40),
    Script("dch; if -a -K 4; mfs2 -a; fx; strash; dc2", 300, may_decline=True),
    Script(_RESUBSTITUTE, 80),
    Script("dch; if -a -K 3; mfs2 -e -W 20 -L 20; strash; dc2", 400, may_decline=True),
    Script("&get; &dch; &if -a -K 2; &st; &put; dc2", 120, may_decline=True),
]
_MOST_TICKS = 6 * work.SECOND


def improve(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that obey `relation`, each one proved. There may be none."""
    if context.effort == "none":
        return
    abc, rng = Abc(context.warn), random.Random(f"{context.seed} {context.lane}")
    best, end = solution.circuit, work.now() + _MOST_TICKS
    if solution.reduced and solution.reduced[1].ands:
        reduction, choice = solution.reduced
        core = Optimizer(reduction.core, choice, abc, rng)
        share = min(0.7, 0.1 + choice.ands / max(1, best.ands))
        for choice in _gains(core, _descend(core, work.now() + share * _MOST_TICKS)):
            if (circuit := reduction.apply(choice)).ands < best.ands:
                yield (best := circuit)
    optimizer = Optimizer(relation, best, abc, rng)
    yield from _gains(optimizer, _descend(optimizer, end))
    if context.effort == "max":
        yield from _gains(optimizer, _search(optimizer, [optimizer.best], _time_left(context)))


def minimize(design: Design, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that agree with `design` where it cares, each one proved."""
    if context.effort != "none":
        rng = random.Random(f"{context.seed} {context.lane}")
        optimizer = Optimizer(design, design.circuit, Abc(context.warn), rng)
        yield from _gains(optimizer, _minimize(optimizer, design, context))


def _gains(optimizer: Optimizer, steps: Iterator[None]) -> Iterator[Circuit]:
    best = optimizer.best
    for _ in steps:
        if optimizer.best is not best:
            yield (best := optimizer.best)
        if not best.ands:
            return


def _time_left(context: Context) -> Callable[[], float]:
    deadline = time.monotonic() + 60 if context.deadline is None else context.deadline
    return lambda: deadline - time.monotonic()


def _minimize(optimizer: Optimizer, design: Design, context: Context) -> Iterator[None]:
    end = work.now() + _MOST_TICKS
    optimizer.rewrite(_REWRITE)
    yield
    if context.effort == "normal":
        optimizer.depth, optimizer.current = optimizer.best.depth, optimizer.best
    starts = [optimizer.best]
    fresh = starting_points(design, optimizer.abc, optimizer.rng)
    for start in itertools.islice(fresh, 2 if context.effort == "normal" else None):
        if (
            start
            and start.ands < 1.5 * optimizer.best.ands
            and optimizer.proves(start, optimizer.best, design.care)
        ):
            starts.append(start)
            optimizer.move_to(start)
            yield
    optimizer.current = optimizer.best
    if context.effort == "normal":
        yield from _descend(optimizer, end + 500 * optimizer.best.ands, rewritten=True)
    else:
        yield from _search(optimizer, starts, _time_left(context))


def _descend(optimizer: Optimizer, end: float, rewritten: bool = False) -> Iterator[None]:
    """Alternate the moves until they stop paying, or the work is out of proportion to the circuit."""
    start = work.now()

    def left() -> float:
        return min(end, start + 120_000 + 6000 * optimizer.best.ands) - work.now()

    optimizer.rederive_outputs(left() / 4)
    yield
    if not rewritten:
        optimizer.rewrite(_REWRITE)
        yield
    idle = 0
    for script in itertools.cycle(_SHAKES):
        before = optimizer.best.ands
        if left() <= 0 or idle >= (3 if before < 300 else 1):
            return
        optimizer.wander(min(left(), 300_000 + 100 * before), passes=1 + 200 // (1 + before))
        yield
        if left() > 2 * script.ticks(optimizer.current.ands):
            optimizer.rewrite(script)
            yield
        idle = 0 if optimizer.best.ands < 0.995 * before else idle + 1


def _search(optimizer: Optimizer, starts: list[Circuit], seconds_left: Callable[[], float]) -> Iterator[None]:
    """Wander from one start after another, and from the best circuit, until the time is up."""
    rng = optimizer.rng
    scripts = itertools.cycle(_SHAKES)

    def round_(heat: float) -> Iterator[None]:
        size = optimizer.current.ands
        ticks = min(seconds_left() - 0.1, 0.7 + size / 10_000) * work.SECOND
        optimizer.wander(ticks, 1 + P["passes"] // (1 + size), heat)
        yield
        if heat == P["warm"] and seconds_left() > 0.5:
            optimizer.rewrite(next(scripts), P["growth"])
            yield

    if P["deep"]:
        optimizer.depth = int(P["deep"] * max(start.depth for start in starts)) + 4
    starts = sorted(starts, key=lambda start: start.ands)
    for start in starts[: P["top"]]:
        optimizer.current = start
        optimizer.rederive_outputs(0.1 * work.SECOND + 100 * start.ands)
        yield from round_(P["warm"])
    optimizer.current = optimizer.best
    while seconds_left() > 0.1:
        record, idle = optimizer.current.ands, 0
        while idle < P["stall"] and seconds_left() > 0.1:
            yield from round_(P["warm"])
            idle = 0 if optimizer.current.ands < record else idle + 1
            record = min(record, optimizer.current.ands)
        again = rng.random() < P.get("again", 0.3) and seconds_left() > optimizer.best.ands / 30
        optimizer.current = rng.choice(starts) if again else optimizer.best
        yield from round_(P["heat"])
