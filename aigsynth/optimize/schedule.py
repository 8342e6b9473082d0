"""What is optimized in which order, for a relation and for a design."""

import itertools
import random
import time
from collections.abc import Iterator

from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context, Solution
from aigsynth.model.relation import Design, Relation
from aigsynth.model.work import SECOND
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.descent import CHOICES_FIRST, REWRITING_FIRST, WITHIN_DEPTH, descend
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import REWRITE
from aigsynth.optimize.search import search
from aigsynth.optimize.starts import starting_points

_BUDGET = 7 * SECOND
_TINY, _TINY_BUDGET = 64, SECOND // 7
_SEARCH_SECONDS = 60
_MOST_GATES = 100_000
"""Beyond this, the rewriting of an expansion takes several budgets, and its proof seldom closes."""


def improve(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that obey `relation`, each one proved. There may be none."""
    if context.effort == "none" or not solution.circuit.ands:
        return
    if context.effort == "normal" and solution.circuit.ands > max(_MOST_GATES, 2 * len(relation.aig)):
        return
    abc, rng, deadline = Abc(context.warn), _random(context), _deadline(context)
    best, moves = solution.circuit, CHOICES_FIRST
    budget = _BUDGET if best.ands > _TINY else _TINY_BUDGET
    if solution.reduced and solution.reduced[0].lift.ands:
        (reduction, choice), moves, budget = solution.reduced, REWRITING_FIRST, budget // 2
        core = Optimizer(reduction.core, choice, abc, rng)
        for _ in _choose(core, budget, context):
            if core.current is not choice and core.current.ands <= core.best.ands:
                choice = core.current
                if (circuit := reduction.apply(choice)).ands < best.ands:
                    yield (best := circuit)
    optimizer = Optimizer(relation, best, abc, rng)
    yield from _gains(optimizer, descend(optimizer, moves, budget))
    if context.effort == "max":
        yield from _gains(optimizer, search(optimizer, [optimizer.best], deadline))


def minimize(design: Design, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that agree with `design` where it cares, each one proved."""
    if context.effort != "none" and design.circuit.ands:
        optimizer = Optimizer(design, design.circuit, Abc(context.warn), _random(context))
        yield from _gains(optimizer, _minimize(optimizer, design, context))


def _choose(core: Optimizer, ticks: int, context: Context) -> Iterator[None]:
    """Shrink the real choices. Even a wire is worth turning into a constant, for the gates that read it."""
    yield from descend(core, CHOICES_FIRST, ticks)
    if context.effort == "max":
        yield from search(core, [core.best], (time.monotonic() + _deadline(context)) / 2)
    if any(root > 1 for root in core.best.roots):
        core.current = core.best
        core.rederive_outputs(ticks / 8)
        yield


def _minimize(optimizer: Optimizer, design: Design, context: Context) -> Iterator[None]:
    """At normal effort, the depth stays within what ABC alone leaves, from the design or its collapse."""
    deadline, normal = _deadline(context), context.effort == "normal"
    optimizer.rewrite(REWRITE)
    yield
    starts = [optimizer.best]
    optimizer.depth = optimizer.best.depth if normal else None
    others = starting_points(Design(optimizer.best, design.care), optimizer.abc)
    for position, start in enumerate(itertools.islice(others, 2 if normal else None)):
        if start and optimizer.adopt(start, 1.0 if normal else 1.5, design.care):
            starts.append(start)
            if normal and position == 0:
                optimizer.depth = start.depth
            yield
        optimizer.current = optimizer.best
    if normal:
        yield from descend(optimizer, WITHIN_DEPTH, _BUDGET + 300 * optimizer.best.ands)
    else:
        yield from search(optimizer, starts, deadline)


def _gains(optimizer: Optimizer, steps: Iterator[None]) -> Iterator[Circuit]:
    best = optimizer.best
    for _ in steps:
        if optimizer.best is not best:
            yield (best := optimizer.best)


def _random(context: Context) -> random.Random:
    return random.Random(f"{context.seed} {context.lane}")


def _deadline(context: Context) -> float:
    """When to stop searching, so that the last result still gets out."""
    return (context.deadline or time.monotonic() + _SEARCH_SECONDS) - 0.1
