"""Prove a whole circuit that an engine has guessed, or find an input on which it is wrong.

The question is whether the circuit breaks the relation anywhere. It goes to simulation of every input, to
SAT and to a decision diagram in turns, since each is hopeless on some arithmetic that another finds easy.
An input that breaks it may allow nothing at all. Then SAT names a cube of such inputs, to be set aside.
"""

import random
from collections.abc import Sequence
from itertools import product

from aigsynth.kernel import Diagram, dependents, satisfy
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig, xor_parts
from aigsynth.logic.simulate import random_columns, simulate
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.algebra import Identity, simplified
from aigsynth.prove.solution import Solution, _trusted
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import sweep

_GATE_PATTERNS_PER_TICK = 300_000
_QUICK = work.SECOND // 2
"""If simulating every input takes no longer than this, SAT and the diagram are not even started."""
_HOPELESS = 300 * work.SECOND
"""A simulation this long would only take time from the others."""
_SLICE_INPUTS = 22
"""One call simulates the values of this many inputs, so that there are pauses."""
_PATTERNS = 1 << 16
"""Random patterns that are tried first, since they refute most wrong guesses at almost no cost."""
_MOST_CUBES = 16
"""The inputs that allow nothing take few cubes if they are a zero divisor or a word beyond some bound.

If they take more than this, one search over the outputs too is cheaper than going on.
"""
_BEFORE_SWEEPING = 300
"""SAT gets this many conflicts before the graph is swept, since most counterexamples take fewer."""
_DIAGRAM_STEPS, _MOST_NODES = 300_000, 8_000_000
"""The diagram's steps between two pauses, and its limit in nodes, which take about 400 MiB."""
_ALGEBRA_TICKS = 60 * work.SECOND
"""A divider of 32 bits takes a fifth of this."""

_Search = work.Steps[dict[int, bool] | None]
"""Gives values of the inputs below some literal that make it true, or None if there are none."""


class _TooLargeError(Exception):
    """A decision diagram has outgrown its limit."""


def is_easy(relation: Relation, circuit: Circuit) -> bool:
    """Whether simulation alone will settle it at once."""
    return _simulation_ticks(len(relation.aig) + circuit.ands, len(relation.inputs)) <= _QUICK


def certify(
    relation: Relation,
    circuit: Circuit,
    method: str,
    order: Sequence[int] = (),
    claims: Sequence[Identity] = (),
) -> work.Steps[Solution | list[bool]]:
    """The circuit as a proved solution, or an input on which it is wrong though some output is allowed.

    `order` lists the relation's variables as a decision diagram should test them. That and `claims` only
    make the proof faster.
    """
    aig, xs = relation.aig.clone(), relation.xs
    ys = circuit.instantiate(aig, xs)
    order = list(dict.fromkeys([*order, *xs, *relation.ys]))
    suspect = relation.holds(aig, xs, ys) ^ 1
    for claim in claims:
        holds = yield from work.within(_ALGEBRA_TICKS, simplified(relation, aig, ys, claim))
        if holds is not None:
            suspect = holds ^ 1
            break
    oracle, cubes = Solver(aig, relation.root), 0
    while (found := (yield from _satisfy(aig, suspect, order))) is not None:
        inputs = [x ^ (not found.get(x, False)) for x in xs]
        if (yield from oracle.decide(inputs)):
            return oracle.values(xs)
        cubes += 1
        if cubes > _MOST_CUBES:
            if wrong := (yield from _allowed_within(relation, aig, suspect, order)):
                return wrong
            break
        suspect = aig.all_([suspect, _premise(relation, aig), aig.all_(_least_core(oracle)) ^ 1])
    return _trusted(relation, circuit, [method] * len(ys), total=cubes == 0)


def _premise(relation: Relation, aig: Aig) -> int:
    """The conjuncts of the relation that no output affects. Without them nothing is allowed."""
    live = dependents(aig, [relation.root], relation.ys)
    return aig.all_(part for part in aig.conjuncts(relation.root) if part >> 1 not in live)


def _least_core(solver: Solver) -> list[int]:
    """The solver's unsatisfiable core, less the literals that an easy call shows to be needless."""
    core = solver.core()
    for lit in core.copy():
        rest = [other for other in core if other != lit]
        if solver.solve(rest, 100) is False:
            core = rest
    return core


def _allowed_within(
    relation: Relation, aig: Aig, suspect: int, order: Sequence[int]
) -> work.Steps[list[bool]]:
    """A suspect input that allows some output, or an empty list.

    The search is over the inputs and the outputs. To shorten it, an input that the relation equates to
    some signal is replaced by that signal.
    """
    root, xs = aig.and_(suspect, relation.root), list(relation.xs)
    parts = aig.conjuncts(relation.root)
    while parts:
        equal = xor_parts(aig, parts.pop() ^ 1)
        for x, value in [equal, equal[::-1]] if equal else []:
            if x & ~1 in relation.xs and x & ~1 not in aig.support([value]):
                root, *rest = aig.substitute([root, *xs, *parts], {x & ~1: value ^ (x & 1)})
                xs, parts = rest[: len(xs)], rest[len(xs) :]
                break
    found = yield from _satisfy(aig, root, order)
    if found is None:
        return []
    return [lit == TRUE for lit in aig.substitute(xs, {lit: int(found.get(lit, False)) for lit in order})]


def _satisfy(aig: Aig, root: int, order: Sequence[int]) -> _Search:
    support = set(aig.support([root]))
    inputs = [lit for lit in order if lit in support]
    columns = random_columns(inputs, _PATTERNS, random.Random(0))
    if hits := simulate(aig, columns, (1 << _PATTERNS) - 1, aig.cone([root]))[root]:
        return {lit: bool(column & hits & -hits) for lit, column in columns.items()}
    ticks = _simulation_ticks(aig.count([root]), len(inputs))
    searches = [_by_simulation(aig, root, inputs)] if ticks < _HOPELESS else []
    if ticks > _QUICK:
        searches += [_by_sat(aig, root, inputs), _by_diagram(aig, root, inputs)]
    tasks = list(map(work.Contender, searches))
    try:
        return (yield from work.first_to_end(tasks))
    except _TooLargeError:
        return (yield from work.first_to_end(tasks[:-1]))


def _simulation_ticks(gates: int, inputs: int) -> int:
    return ((gates + 1) << inputs) // _GATE_PATTERNS_PER_TICK


def _by_simulation(aig: Aig, root: int, inputs: Sequence[int]) -> _Search:
    outer, inner = inputs[:-_SLICE_INPUTS], inputs[-_SLICE_INPUTS:]
    for values in product((FALSE, TRUE), repeat=len(outer)):
        scratch = Aig()
        fresh = [scratch.add_input() for _ in inner]
        part = scratch.copy_from(aig, [root], dict(zip(inputs, [*values, *fresh], strict=True)))[0]
        if (row := satisfy(scratch, part, fresh)) is not None:
            return dict(zip(inputs, map(bool, [*values, *row]), strict=True))
        yield
    return None


def _by_sat(aig: Aig, root: int, inputs: Sequence[int]) -> _Search:
    solver = Solver(aig, root)
    if (found := solver.solve([], _BEFORE_SWEEPING)) is None:
        solver = Solver(aig, (yield from sweep(aig, [root]))[0])
        found = yield from solver.decide()
    return dict(zip(inputs, solver.values(inputs), strict=True)) if found else None


def _by_diagram(aig: Aig, root: int, inputs: Sequence[int]) -> _Search:
    """A BDD stays small where little passes from bit to bit: in counts, comparisons and small divisors."""
    diagram = Diagram(aig, root, inputs)
    while not diagram.advance(_DIAGRAM_STEPS):
        if len(diagram) > _MOST_NODES:
            raise _TooLargeError
        yield
    row = diagram.satisfy()
    return None if row is None else dict(zip(inputs, row, strict=True))
