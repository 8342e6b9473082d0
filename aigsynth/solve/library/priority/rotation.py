"""The first pass of a rotating priority.

A round-robin arbiter is a fixed priority that is read twice: first for the requests that the pointer
enables, and then for all. A value's *request* is the input literals that hold wherever it is allowed,
and the *pointer* is every other input. That may be an index, a one-hot token or a mask.
"""

from collections.abc import Mapping, Sequence

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import pack
from aigsynth.logic.tables import PartialTable
from aigsynth.logic.tables.decisions import decision_lists, diagrams
from aigsynth.sat.solver import Solver
from aigsynth.solve.library.priority.lists import Entry
from aigsynth.solve.library.rows import cube_of, distinct_rows

_MOST_LITERALS = 4
"""A request is a few inputs. A value that implies more has another meaning, such as that all are low."""
_WIDEST_INDEX = 10
"""An index of so many bits serves a thousand requests, so a wider pointer is a token or a mask."""


def openings(aig: Aig, possible: int, allowed: Mapping[int, int]) -> work.Steps[list[list[Entry]]]:
    """Ways to begin the list, if each request is enabled for more pointers than the one before it.

    One is the first pass itself. The other is smaller and deeper: it folds the second pass into the
    first, by enabling every request when no enabled one is there.
    """
    solver = Solver(aig, possible, light=True)
    inputs = aig.support(allowed.values())
    requests, values = {}, sorted(allowed)
    for value in dict.fromkeys([values[-1], *values]):  # If the priority is fixed, an end shows it at once.
        lits = yield from backbone(solver, allowed[value], inputs)
        if 0 < len(lits) <= _MOST_LITERALS:
            if solver.solve([*lits, allowed[value] ^ 1]) is False:
                return []
            requests[value] = lits
    asked = {lit & ~1 for lits in requests.values() for lit in lits}
    pointer = [x for x in inputs if x not in asked]
    if not pointer or 2 * len(requests) < len(allowed):
        return []
    # A pointer under which every request may be granted is of no concern.
    denied = aig.any_(aig.all_([*lits, allowed[value] ^ 1]) for value, lits in requests.items())
    rows = set((yield from distinct_rows(aig, aig.and_(possible, denied), pointer, 2 * len(requests))) or ())
    for order in (sorted(requests), sorted(requests, reverse=True)) if len(rows) > 1 else ():
        solver, bans, before = Solver(aig, possible, light=True), [], len(rows)
        for value in order:
            request = aig.all_(requests[value])
            barred = yield from _barred(solver, [request, allowed[value] ^ 1], pointer)
            if len(barred) >= max(1, before):
                break
            before = len(barred)
            bans.append(barred)
            solver.add([request ^ 1, *(aig.all_(cube_of(pointer, row)) for row in sorted(barred))])
        else:
            enables = zip(order, _enables(aig, pointer, rows, bans), strict=True)
            turns = [(aig.all_(requests[value]), enable, value) for value, enable in enables]
            first = [Entry(aig.and_(request, enable), value) for request, enable, value in turns]
            wraps = aig.any_(entry.guard for entry in first) ^ 1
            folded = [Entry(aig.and_(request, aig.or_(on, wraps)), value) for request, on, value in turns]
            return [first, folded]
    return []


def backbone(solver: Solver, condition: int, inputs: Sequence[int]) -> work.Steps[list[int]]:
    """The literals of `inputs` that hold wherever `condition` does."""
    if not (yield from solver.decide([condition])):
        return []
    lits = solver.cube(inputs)
    while lits:
        solver.prefer([lit ^ 1 for lit in lits])
        if not (yield from solver.decide([condition, solver.aig.all_(lits) ^ 1])):
            break
        lits = solver.true_among(lits)
    yield
    return lits


def _enables(aig: Aig, pointer: Sequence[int], rows: set[int], bans: Sequence[set[int]]) -> list[int]:
    """For each ban, logic that is 0 where `pointer` spells one of its rows, and 1 on the other `rows`."""
    if len(pointer) <= _WIDEST_INDEX:
        return diagrams(aig, pointer, [PartialTable.of_rows(barred, rows - barred) for barred in bans])
    listed = sorted(rows)
    columns = pack([[bool((row >> k) & 1) for k in range(len(pointer))] for row in listed])
    offs = pack([[row in barred for barred in bans] for row in listed])
    tables = [PartialTable(off, off ^ ((1 << len(rows)) - 1)) for off in offs]
    found = decision_lists(columns, len(rows), tables)
    assert found, "distinct rows can be told apart"
    return aig.copy_from(*found, {2 * k: lit for k, lit in enumerate(pointer, 1)})


def _barred(solver: Solver, wrong: list[int], pointer: Sequence[int]) -> work.Steps[set[int]]:
    """The values of `pointer` with which all of `wrong` can hold."""
    rows, assumptions = set(), list(wrong)
    while (yield from solver.decide(assumptions)):
        row = solver.number(pointer)
        rows.add(row)
        assumptions.append(solver.aig.all_(cube_of(pointer, row)) ^ 1)
    return rows
