"""Decide whether two circuits agree wherever it matters.

Both are built in one graph, so that what they share is the same gates. Sweeping merges most of the
rest, and one last SAT call for each output that is still open settles it. Where the inputs are few,
simulating all of their values is the proof.
"""

from itertools import product

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.aig.simulate import exhaustive, simulate
from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import sweep

_MOST_TABLE_INPUTS = 16
_INPUTS_AT_ONCE = 12


def difference(a: Circuit, b: Circuit, care: Circuit | None = None) -> work.Steps[list[bool] | None]:
    """An input on which some output differs while that output of `care` is 1. None is a proof.

    Ports correspond by position.
    """
    aig = Aig()
    xs = [aig.add_input() for _ in a.inputs]
    ours, theirs = a.instantiate(aig, xs), b.instantiate(aig, xs)
    matters = care.instantiate(aig, xs) if care else [TRUE] * len(ours)
    work.spend(2 * len(aig))
    rows = list(zip(ours, theirs, matters, strict=True))
    if len(xs) <= _MOST_TABLE_INPUTS:
        return _by_truth_table(aig, xs, aig.any_(aig.and_(matter, aig.xor(p, q)) for p, q, matter in rows))
    for conflicts in (100, 2000):
        rows = [row for row in rows if row[0] != row[1] and row[2] != FALSE]
        swept = yield from sweep(aig, [lit for row in rows for lit in row], conflicts)
        rows = list(zip(swept[::3], swept[1::3], swept[2::3], strict=True))
        solver, still_open = Solver(aig), []
        for p, q, matter in rows:
            miter = aig.and_(matter, aig.xor(p, q))
            answer = miter != FALSE and solver.solve([miter], conflicts * 10)
            if answer:
                return solver.values(xs)
            if answer is None:
                still_open.append((p, q, matter))
            yield
        rows = still_open
    for p, q, matter in rows:
        if (yield from solver.decide([matter, aig.xor(p, q)])):
            return solver.values(xs)
    return None


def _by_truth_table(aig: Aig, xs: list[int], miter: int) -> list[bool] | None:
    """Simulate every input, a slice at a time so that the memory stays small."""
    inner = min(len(xs), _INPUTS_AT_ONCE)
    mask, gates, columns = (1 << (1 << inner)) - 1, aig.cone([miter]), exhaustive(inner)
    for outer in product((False, True), repeat=len(xs) - inner):
        inputs = dict(zip(xs, [*columns, *(mask * value for value in outer)], strict=True))
        work.spend(len(gates) // 2)
        if table := simulate(aig, inputs, mask, gates)[miter]:
            return [*(bool(table.bit_length() - 1 >> k & 1) for k in range(inner)), *outer]
    return None
