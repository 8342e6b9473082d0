"""Rows of a truth table: the numbers that a word of literals spells, lowest bit first."""

from collections.abc import Callable, Sequence

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.sat.solver import Solver


def cube_of(lits: Sequence[int], row: int) -> list[int]:
    """The literals that hold where `lits` spell `row`."""
    return [lit if (row >> place) & 1 else lit ^ 1 for place, lit in enumerate(lits)]


def distinct_rows(
    aig: Aig, condition: int, lits: Sequence[int], most: int, fits: Callable[[int], bool] = lambda row: True
) -> work.Steps[list[int] | None]:
    """The numbers that `lits` can spell where `condition` holds. None if over `most`, or if one is unfit."""
    solver, rows = Solver(aig, condition, light=True), list[int]()
    while (yield from solver.decide()):
        rows.append(solver.number(lits))
        if len(rows) > most or not fits(rows[-1]):
            return None
        solver.add(lit ^ 1 for lit in cube_of(lits, rows[-1]))
        yield
    return sorted(rows)
