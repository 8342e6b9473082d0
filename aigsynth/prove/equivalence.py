"""Decide whether two circuits agree wherever it matters.

Both are built in one graph, so that what they share is the same gates. Sweeping merges most of the
rest, and one last SAT call for each output that is still open settles it. Where the inputs are few,
simulating all of their values is the proof.
"""

from aigsynth.kernel import satisfy
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import sweep

_AT_ONCE, _AT_LAST = 1 << 20, 1 << 28
"""Limits on the patterns of an exhaustive simulation.

Up to the first, it takes 3 ms for a thousand gates and goes first. Up to the second, it follows a short try
of SAT.
"""
_CONFLICTS = (100, 2000)
"""The limit for each pair of gates, in each of two rounds of sweeping. An output gets ten times as many."""


def difference(a: Circuit, b: Circuit, care: Circuit | None = None) -> work.Steps[list[bool] | None]:
    """An input on which some output differs while that output of `care` is 1. None is a proof.

    Ports correspond by position.
    """
    aig = Aig()
    xs = [aig.add_input() for _ in a.inputs]
    ours, theirs = a.instantiate(aig, xs), b.instantiate(aig, xs)
    matters = care.instantiate(aig, xs) if care else [TRUE] * len(ours)
    rows = list(zip(ours, theirs, matters, strict=True))
    for conflicts, most_patterns in zip(_CONFLICTS, (_AT_ONCE, _AT_LAST), strict=True):
        if 1 << len(xs) <= most_patterns:
            return satisfy(aig, aig.any_(aig.and_(matter, aig.xor(p, q)) for p, q, matter in rows), xs)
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
