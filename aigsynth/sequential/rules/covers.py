"""Keep covers reachable, by bounded model checking.

Loose rules are met most cheaply by logic that does nothing. For each cover, a run is sought in which
the choices obey the rules and reach it. What they are in that run is then demanded of the logic, for
exactly those inputs.
"""

from collections.abc import Collection, Container, Iterator, Sequence
from dataclasses import replace
from itertools import islice

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.logic.work import Steps
from aigsynth.model.check import Check
from aigsynth.model.problem import Problem
from aigsynth.sat.solver import Solver
from aigsynth.sequential.rules.formulation import Example, Formulation
from aigsynth.sequential.rules.induction import MOST_GATES

DEPTH = 20
"""The most cycles to a cover, which is also how far SymbiYosys looks unless it is told."""
_CONFLICTS = 5000
"""For each cover and cycle. A run to a cover is mostly found at once, if there is one."""

_Row = tuple[list[int], list[int]]
"""The literals of what the logic sees in one cycle, and of what it gives."""


def zeroed_states(problem: Problem) -> Collection[int]:
    """The registers that a run to a cover starts at 0, unless they have an initial value.

    That is all of them, so that no cover rests on a lucky start, unless the assumes forbid it.
    """
    aig, states = Aig(), {lit for _, lit in problem.states}
    zeroed = replace(problem.starting_at_zero(states), aig=problem.aig.clone())
    first = next(_cycles(zeroed, aig, [zeroed.assumed(problem.premises)]))
    return states if Solver(aig).solve(first, _CONFLICTS) else problem.past


def strike_reached(design: Problem, unreached: set[int]) -> Steps[None]:
    """Take from `unreached` the place of each cover that a problem without choices reaches in a run."""
    aig = Aig()
    watched = [design.assumed(design.premises), *(_hit(design, cover) for cover in design.covers)]
    solver = Solver(aig)
    for assumed, *hits in _cycles(design, aig, watched):
        solver.add([assumed])
        for place in sorted(unreached):
            if solver.solve([hits[place]], _CONFLICTS):
                unreached.remove(place)
            yield
        if not unreached:
            return


def examples(formulation: Formulation, zeroed: Collection[int]) -> Steps[list[Example]]:
    """Examples that the rules allow and one circuit can follow, for as many covers as are found."""
    problem = replace(formulation.problem.starting_at_zero(zeroed), aig=formulation.problem.aig.clone())
    xs, ys = formulation.read_with_covers, [lit for _, lit in problem.choices or ()]
    obeys = formulation.relation.holds(problem.aig, [lit for _, lit in formulation.reads], ys)
    allowed = problem.aig.and_(obeys, problem.assumed(problem.premises))
    solver = Solver(aig := Aig())
    chosen: list[tuple[_Row, Container[int]]] = []
    found: list[Example] = []
    for cover in (cover for cover in problem.covers if cover.sees_choices != "never"):
        rows, so_far = list[_Row](), TRUE
        for is_allowed, is_hit, *values in _cycles(problem, aig, [allowed, _hit(problem, cover), *xs, *ys]):
            row = values[: len(xs)], values[len(xs) :]
            others = [*rows, *(other for other, _ in chosen)]
            so_far = aig.all_([so_far, is_allowed, *(_agree(aig, row, other) for other in others)])
            solver.encode(values)
            if solver.solve([so_far, is_hit], _CONFLICTS):
                # In the last cycle, only the choices that the cover sees need to be as they are.
                chosen += [*((earlier, ys) for earlier in rows), (row, problem.aig.support([cover.met]))]
                found = [_example(solver, xs, ys, *each) for each in chosen]
                solver.add([aig.and_(so_far, is_hit)])
                break
            rows.append(row)
            yield
    return found


def _cycles(problem: Problem, aig: Aig, watched: Sequence[int]) -> Iterator[list[int]]:
    """The watched values from the initial state on. With no register, all cycles but the first are alike."""
    depth = DEPTH if problem.registers_behind(watched) else 2
    for values in islice(problem.machine(watched).unroll(aig, watched), depth):
        yield values
        if len(aig) > MOST_GATES:
            return


def _hit(problem: Problem, cover: Check) -> int:
    return problem.aig.and_(problem.when(cover), cover.met)


def _agree(aig: Aig, one: _Row, other: _Row) -> int:
    """Logic gives the same for the same inputs."""
    inputs_differ, outputs_differ = (aig.any_(map(aig.xor, a, b)) for a, b in zip(one, other, strict=True))
    return aig.or_(inputs_differ, outputs_differ ^ 1)


def _example(solver: Solver, xs: list[int], ys: list[int], row: _Row, matters: Container[int]) -> Example:
    inputs = dict(zip(xs, solver.values(row[0]), strict=True))
    outputs = zip(ys, solver.values(row[1]), strict=True)
    return Example(inputs, {lit: value for lit, value in outputs if lit in matters})
