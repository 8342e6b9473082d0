"""The two solvers of python-sat that we use, behind one interface.

They are called through its compiled module. Its Python classes would double the cost of adding a
clause, and importing them takes as long as solving a small relation.
"""

from collections.abc import Sequence
from functools import partial
from typing import IO

import pysolvers

_OWN_SIGNALS = 0
"""python-sat would install a handler for Ctrl-C in every call. Ours are short, or killed from outside."""


class Minisat:
    """It costs little for each call, and unlike Glucose it looks at its budget before every decision."""

    propagations_per_tick = 8

    def __init__(self) -> None:
        self._handle = pysolvers.minisat22_new()
        self.add_clause = partial(pysolvers.minisat22_add_cl, self._handle)
        self.prefer = partial(pysolvers.minisat22_setphases, self._handle)
        self.model = partial(pysolvers.minisat22_model, self._handle)
        self.statistics = partial(pysolvers.minisat22_acc_stats, self._handle)
        self._delete = partial(pysolvers.minisat22_del, self._handle)

    def __del__(self) -> None:
        self._delete()

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        pysolvers.minisat22_cbudget(self._handle, conflicts)
        answer: bool | None = pysolvers.minisat22_solve_lim(self._handle, assumptions, _OWN_SIGNALS, 0)
        return answer

    def core(self, _assumptions: Sequence[int]) -> list[int]:
        return pysolvers.minisat22_core(self._handle) or []


class Cadical:
    """The stronger solver. With a `proof`, it writes LRAT as text to that file."""

    propagations_per_tick = 4

    def __init__(self, proof: IO[bytes] | None = None) -> None:
        self._handle = pysolvers.cadical300_new()
        self.add_clause = partial(pysolvers.cadical300_add_cl, self._handle)
        self.prefer = partial(pysolvers.cadical300_setphases, self._handle)
        self.model = partial(pysolvers.cadical300_model, self._handle)
        self.statistics = partial(pysolvers.cadical300_acc_stats, self._handle)
        self._delete = partial(pysolvers.cadical300_del, self._handle)
        self._proof: IO[bytes] | None = None
        # Factoring invents variables that would collide with ours. Trying a few lucky assignments
        # first costs a pass over the whole formula in every call.
        for name, value in ({"factor": 0, "lucky": 0} | ({"lrat": 1, "binary": 0} if proof else {})).items():
            pysolvers.cadical300_set(self._handle, name, value)
        if proof:
            self.flush = partial(pysolvers.flushpr, pysolvers.cadical300_tracepr(self._handle, proof))
            self._proof = proof

    def skip_inprocessing(self) -> None:
        """A round of it can take seconds on a large formula, which no limit on conflicts holds."""
        pysolvers.cadical300_set(self._handle, "inprocessing", 0)

    def close(self) -> None:
        """Flush first: C would write what is left at exit, into whichever file then has the descriptor."""
        if self._handle is not None:
            if self._proof:
                self.flush()
            self._delete(self._proof)
            self._handle = None

    __del__ = close

    def solve(self, assumptions: Sequence[int], conflicts: int) -> bool | None:
        pysolvers.cadical300_cbudget(self._handle, conflicts)
        status = pysolvers.cadical300_solve_lim(self._handle, assumptions, _OWN_SIGNALS)
        return None if status == 0 else bool(status > 0)

    def core(self, assumptions: Sequence[int]) -> list[int]:
        return pysolvers.cadical300_core(self._handle, assumptions) or []
