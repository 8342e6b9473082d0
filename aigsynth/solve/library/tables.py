"""Tabulate a relation with few inputs, as a decoder tabulates the error pattern of each syndrome.

SAT gives each row the outputs with the fewest ones that it can find. An output that is rarely 1
becomes a sum of minterms, which share their halves as a predecoder does. Any other becomes a
decision diagram that takes advantage of the rows that allow nothing.
"""

from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.logic.tables import PartialTable
from aigsynth.logic.tables.decisions import diagrams
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution
from aigsynth.sat.solver import Solver
from aigsynth.solve.library.rows import cube_of

_MOST_INPUTS = 12
"""Enough for the syndrome of two errors in 63 bits. A thousand rows take about a second."""


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None if the relation has too many inputs."""
    if len(relation.inputs) > _MOST_INPUTS:
        return None
    derivation = Derivation(relation)
    aig, xs, ys = derivation.aig, derivation.xs, derivation.open
    solver = Solver(aig, relation.root)
    table = {}
    for row in range(1 << len(xs)):
        if (yield from solver.decide(cube_of(xs, row))):
            table[row] = _fewest_ones(solver, cube_of(xs, row), ys)
        yield
    functions, dense = {}, {}
    for y in ys:
        on = {row for row, ones in table.items() if y in ones}
        if len(on) <= len(xs) // 2:
            functions[y] = aig.any_(aig.all_(cube_of(xs, row)) for row in sorted(on))
        else:
            dense[y] = PartialTable.of_rows(table.keys() - on, on)
    functions.update(zip(dense, diagrams(aig, xs, dense.values()), strict=True))
    if not (yield from derivation.assign(functions, "table")):
        return None
    return derivation.solution()


def _fewest_ones(solver: Solver, row: list[int], ys: Sequence[int]) -> set[int]:
    """The outputs that are 1 in the solver's model of `row`, less any that it can do without."""
    ones = set(solver.true_among(ys))
    for spare in ys:
        if spare in ones and solver.solve([*row, *(y ^ 1 for y in ys if y == spare or y not in ones)]):
            ones = set(solver.true_among(ys))
    return ones
