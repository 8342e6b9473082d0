"""The optimizer's entry points, which choose its moves and budgets by the effort, the cost and the size.

`improve` takes a circuit that obeys a relation, and `minimize` a design with don't-cares.
"""

import itertools
import random
import time
from collections.abc import Callable, Iterator
from typing import Any

from aigsynth.logic.work import SECOND
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.cost import balanced
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize import tabulate
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.depth import shorten
from aigsynth.optimize.descent import (
    CHOICES_FIRST,
    LINEAR_TIME,
    MOST_FOR_ABC,
    REWRITING_FIRST,
    WITHIN_DEPTH,
    WITHOUT_ABC,
    Moves,
    descend,
)
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import REWRITE
from aigsynth.optimize.search import search
from aigsynth.optimize.starts import starting_points
from aigsynth.prove.solution import Reduced, Solution

_BUDGET = 4.0 * SECOND
"""The cap on normal effort: about as long as a designer waits without turning to something else."""
_TINY, _TINY_BUDGET = 32, SECOND / 25
"""A circuit of so few gates is as small as it will get after this long."""
_HUGE = 250_000
"""In so many gates, only the moves of linear time are affordable, and they do not use the relation."""
_LEAST_TABULATED, _TABULATION_PAYS = 1000, 0.5
"""Diagrams replace a large circuit only if they halve it, since they leave the optimizer less to find."""
_TOO_SMALL_FOR_ABC = 16
"""Resubstitution finds all that ABC would in so few gates, in less time than ABC takes to start."""
_MOST_SHORTENED_GATES, _GROWTH_FOR_DEPTH = 1000, 1.1
"""Unless the cost minds depth, only a block of this size gets more gates for less depth, by this factor."""
_STARTS_AT_NORMAL_EFFORT, _SHARE_FOR_STARTS = 3, 0.1
"""Starting points are tried until there are so many, or at max effort for this share of the time."""
_GROWTH_OF_START = 3
"""A start this much larger than the best can still win, once it is annealed."""
_SEARCH_SECONDS, _CLOSING_SECONDS = 60, 0.1
"""At max effort: how long to search if there is no deadline, and the time kept back to write the result."""


def improve(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Yield ever better circuits that obey `relation`, each one proved. There may be none."""
    return improve_circuit(relation, solution.circuit, context, solution.reduced)


def improve_circuit(
    relation: Relation, first: Circuit, context: Context, reduced: Reduced = None
) -> Iterator[Circuit]:
    """Like `improve`, for a circuit that an earlier move has proved. `reduced` is as in a solution."""
    best = lifted = first
    if not _has_work(first, context):
        return
    abc, rng, rank = Abc(context.warn), lane_random(context), _rank(context, first.ands)
    if (tabulated := _tabulated(relation, first, reduced)) and rank(tabulated[0]) < rank(best):
        best, reduced = tabulated
        lifted = best
        yield best
    if context.effort == "normal" and best.ands > _HUGE and not context.cost.minds_depth:
        optimizer = Optimizer(Design.exact(best), best, abc, rng)
        optimizer.depth = best.depth
        yield from _gains(optimizer, descend(optimizer, LINEAR_TIME, _BUDGET))
        return
    moves = CHOICES_FIRST if first.ands > _TOO_SMALL_FOR_ABC else WITHOUT_ABC
    budget = _BUDGET if first.ands > _TINY else _TINY_BUDGET
    if reduced and reduced[0].lift.ands and context.effort != "none":
        reduction, choice = reduced
        core = Optimizer(reduction.core, choice, abc, rng, _rank(context, choice.ands))
        for _ in _improve_core(core, moves, budget / 2, reduction.lift.ands, context):
            if core.current is not choice and core.current.ands <= core.best.ands:
                choice = core.current
                if rank(lifted := reduction.apply(choice)) < rank(best):
                    yield (best := lifted)
        moves, budget = REWRITING_FIRST if moves is CHOICES_FIRST else moves, budget / 2
    optimizer = Optimizer(relation, best, abc, rng, rank)
    # Smaller choices may share less with the gates that read them, until a sweep has found it again.
    optimizer.current = lifted
    yield from _gains(optimizer, _improve(optimizer, moves, budget, first.ands, context))


def minimize(design: Design, context: Context) -> Iterator[Circuit]:
    """Yield ever better circuits that agree with `design` where it cares, each one proved."""
    if _has_work(design.circuit, context):
        optimizer = Optimizer(design, design.circuit, Abc(context.warn), lane_random(context), _rank(context))
        yield from _gains(optimizer, _minimize(optimizer, design, context))


def _tabulated(relation: Relation, circuit: Circuit, reduced: Reduced) -> tuple[Circuit, Reduced] | None:
    """The circuit with its core, or all of it, rebuilt as decision diagrams, if that is much smaller."""
    reduction, choice = reduced or (None, circuit)
    if choice.ands < _LEAST_TABULATED or not tabulate.is_affordable(choice):
        return None
    design = tabulate.as_design(reduction.core if reduction else relation, choice)
    smaller = tabulate.diagram(design, int(_TABULATION_PAYS * choice.ands))
    if smaller is None:
        return None
    return (reduction.apply(smaller), (reduction, smaller)) if reduction else (smaller, None)


def _improve_core(
    core: Optimizer, moves: Moves, ticks: float, beside: int, context: Context
) -> Iterator[None]:
    """Shrink the core, the outputs that are really chosen. `beside` further gates define the others.

    At the end even a wire is worth turning into a constant, since that simplifies those further gates.
    """
    yield from descend(core, moves, ticks, beside)
    if context.effort == "max":
        yield from search(core, [core.best], (time.monotonic() + search_deadline(context)) / 2)
    if any(root > 1 for root in core.best.roots):
        core.current = core.best
        core.rederive_outputs(ticks / 8)
        yield


def _improve(
    optimizer: Optimizer, moves: Moves, ticks: float, most_ands: int, context: Context
) -> Iterator[None]:
    if context.effort != "none":
        yield from descend(optimizer, moves, ticks)
    optimizer.current = optimizer.best
    if context.cost.minds_depth:
        yield from _meet_depth(optimizer, [optimizer.best], context)
    elif context.effort == "max":
        yield from search(optimizer, [optimizer.best], search_deadline(context), context.elsewhere)
    elif _TINY < optimizer.best.ands <= _MOST_SHORTENED_GATES:
        optimizer.rank = _rank(context, min(most_ands, _GROWTH_FOR_DEPTH * optimizer.best.ands))
        yield from shorten(optimizer, 0, ticks / 4, thrifty=True)


def _minimize(optimizer: Optimizer, design: Design, context: Context) -> Iterator[None]:
    """Gather starting points, and optimize the smallest.

    At normal effort the result is no deeper than what ABC alone makes of the design or of its collapse.
    """
    is_plain = context.effort == "normal" and not context.cost.minds_depth
    if design.circuit.ands > MOST_FOR_ABC:  # The proof of ABC's result may fail, so secure a first gain.
        yield from descend(optimizer, ["cuts"], 0)
    optimizer.rewrite(REWRITE, growth=1.0)
    yield
    starts = [optimizer.current]
    optimizer.depth = optimizer.best.depth if is_plain else None
    rng = optimizer.rng if context.effort == "max" else None
    others = starting_points(Design(optimizer.current, design.care), optimizer.abc, rng)
    most = None if context.effort == "max" else _STARTS_AT_NORMAL_EFFORT
    enough = time.monotonic() + _SHARE_FOR_STARTS * (search_deadline(context) - time.monotonic())
    for position, start in enumerate(itertools.islice(others, most)):
        if start and optimizer.adopt(start, 1.0 if is_plain else _GROWTH_OF_START, design.care):
            starts.append(start)
            if is_plain and position == 0:
                optimizer.depth = start.depth
            yield
        optimizer.current = min(starts, key=lambda each: each.ands)
        if context.effort == "max" and time.monotonic() > enough:
            break
    if is_plain:
        size = optimizer.best.ands
        moves, ticks = (WITHIN_DEPTH, _BUDGET + 100 * size) if size > _TINY else (WITHOUT_ABC, _TINY_BUDGET)
        yield from descend(optimizer, moves, ticks)
    elif context.cost.minds_depth:
        yield from _meet_depth(optimizer, starts, context)
    else:
        yield from search(optimizer, starts, search_deadline(context), context.elsewhere)


def _meet_depth(optimizer: Optimizer, starts: list[Circuit], context: Context) -> Iterator[None]:
    """Come down to the depth that is asked for, or as far as possible, and recover area within it.

    Fewer gates often leave room for fewer levels, so the two take turns for as long as the depth falls.
    """
    cost, ticks = context.cost, _BUDGET + 300 * optimizer.best.ands
    levels = 0 if cost.objective == "depth" else cost.max_depth or 0
    fitting = []
    for start in dict.fromkeys([min(starts, key=balanced), min(starts, key=optimizer.rank)]):
        optimizer.current = start
        if context.effort != "none":
            optimizer.resubstitute(ticks / 40, 2)
        yield from shorten(optimizer, levels, ticks / 2)
        fitting.append(optimizer.current)
    reached = None
    while reached != optimizer.best.depth and (
        context.effort != "none" or not cost.allows(optimizer.best.depth)
    ):
        reached, optimizer.current = optimizer.best.depth, optimizer.best
        optimizer.depth = max(levels, reached)
        yield from descend(optimizer, WITHIN_DEPTH, ticks / 2)
        if reached <= levels:
            break
        yield from shorten(optimizer, levels, ticks / 2)
    if context.effort == "max":
        optimizer.depth = max(levels, optimizer.best.depth) if cost.allows(optimizer.best.depth) else levels
        yield from search(optimizer, [optimizer.best, *fitting], search_deadline(context), context.elsewhere)


def _has_work(circuit: Circuit, context: Context) -> bool:
    return circuit.ands > 0 and (context.effort != "none" or not context.cost.allows(circuit.depth))


def _rank(context: Context, most_ands: float | None = None) -> Callable[[Circuit], Any]:
    """The key by which circuits are compared, which as a rule is the user's cost.

    For a relation at normal effort it weighs area against depth, among circuits of up to `most_ands`.
    """
    if most_ands is None or context.effort == "max" or context.cost.minds_depth:
        return lambda circuit: context.cost.rank(circuit.ands, circuit.depth)
    return lambda circuit: (circuit.ands > most_ands, balanced(circuit))


def _gains(optimizer: Optimizer, steps: Iterator[None]) -> Iterator[Circuit]:
    """Run the steps, and yield each new best circuit."""
    best = optimizer.best
    for _ in itertools.chain(steps, [None]):
        if optimizer.best is not best:
            yield (best := optimizer.best)


def lane_random(context: Context) -> random.Random:
    """Random numbers that follow from the seed, and that differ between the processes of `--jobs`."""
    return random.Random(f"{context.seed} {context.lane}")


def search_deadline(context: Context, closing_seconds: float = _CLOSING_SECONDS) -> float:
    """When to stop searching, so that the last result still gets out."""
    return (context.deadline or time.monotonic() + _SEARCH_SECONDS) - closing_seconds
