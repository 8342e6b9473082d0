"""An incremental SAT solver that speaks the literals of one graph.

The kernel encodes each gate when it is first needed. Every call is bounded by conflicts and charged
to the work clock.
"""

from collections.abc import Collection, Iterable, Sequence
from itertools import compress

from aigsynth.kernel import Encoder
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.sat.backends import Cadical, Minisat

_TICKS_PER_CALL, _TICKS_PER_CONFLICT, _VARIABLES_PER_TICK = 10, 25, 16
"""What a call costs on top of its propagations, as measured. A model costs in proportion to its variables."""
_FIRST_SLICE, _LONGEST_SLICE = 500, 10_000
"""In conflicts. Each pause costs a restart, and a longer slice would keep other engines waiting."""
_TRIAL_SLICE = 100
"""Under a limit in ticks, so many conflicts show what one costs in this formula."""


def version() -> str:
    import pysat

    return f"CaDiCaL 3.0.0 and MiniSat 2.2, from python-sat {pysat.__version__}"


class Solver:
    def __init__(self, aig: Aig, *required: int, light: bool = False, backend: Cadical | None = None) -> None:
        """Start with the `required` literals. A `light` backend is cheaper to call, but weaker."""
        self.aig = aig
        self._backend = backend or (Minisat() if light else Cadical())
        self._encoder, self._add_clause = Encoder(aig), self._backend.add_clause
        self._assumed: list[int] = []
        self._answer: bool | None = None
        self._model: list[int] | None = None
        self._charged = 0
        self._add_clause([-1])
        for root in required:
            self.require(root)

    def __len__(self) -> int:
        """The number of variables so far."""
        return len(self._encoder)

    def add(self, clause: Iterable[int]) -> None:
        """Require that one of the literals holds."""
        self._add_clause(self._encoder.encode(clause, self._add_clause))

    def require(self, root: int) -> None:
        """Require that `root` holds. A conjunction of ORs goes in as plain clauses."""
        self._encoder.require(root, self._add_clause)

    def encode(self, roots: Iterable[int]) -> None:
        """Give each of `roots` a variable, so that `values` can read it."""
        self._encoder.encode(roots, self._add_clause)

    def solve(
        self, assumptions: Iterable[int] = (), conflicts: int = 1000, ticks: float | None = None
    ) -> bool | None:
        """Whether the assumptions can hold together, or None if `conflicts` or `ticks` did not suffice."""
        self._assumed = self._encoder.encode(assumptions, self._add_clause)
        if ticks is None:
            return self._run(conflicts)
        start, done, portion = work.now(), 0, min(conflicts, _TRIAL_SLICE)
        while (answer := self._run(portion)) is None:
            done, spent = done + portion, work.now() - start
            # Conflicts get dearer as a search goes on, so no slice is more than thrice all before it.
            portion = int(min(conflicts - done, 3 * done, (ticks - spent) * done / spent))
            if portion < _TRIAL_SLICE // 2:
                break
        return answer

    def decide(self, assumptions: Sequence[int] = ()) -> work.Steps[bool]:
        """Like `solve`, for as long as it takes, pausing between growing slices."""
        conflicts = _FIRST_SLICE
        while (answer := self.solve(assumptions, conflicts)) is None:
            conflicts = min(conflicts * 3 // 2, _LONGEST_SLICE)
            yield
        return answer

    def values(self, lits: Iterable[int]) -> list[bool]:
        """The last model's values of inputs and encoded literals. An input it never met is false."""
        if self._model is None:
            if not self._answer:
                raise ValueError("the last call found no model")
            self._model = self._backend.model() or []
        return self._encoder.values(self._model, lits)

    def cube(self, lits: Sequence[int]) -> list[int]:
        """Each of `lits` or its negation, whichever is true in the last model."""
        return [lit ^ (not value) for lit, value in zip(lits, self.values(lits), strict=True)]

    def true_among(self, lits: Collection[int]) -> list[int]:
        """Those of `lits` that are true in the last model."""
        return list(compress(lits, self.values(lits)))

    def number(self, lits: Iterable[int]) -> int:
        """What `lits` spell in the last model, lowest bit first."""
        return sum(value << place for place, value in enumerate(self.values(lits)))

    def core(self) -> list[int]:
        """Assumptions that were enough for the last answer of False."""
        return [] if self._answer is not False else list(map(self.literal, self._backend.core(self._assumed)))

    def literal(self, signed_variable: int) -> int:
        """The literal of the graph that one of the backend's stands for."""
        return self._encoder.literal(signed_variable)

    def prefer(self, lits: Iterable[int]) -> None:
        """Try these literals first when deciding their variables."""
        self._backend.prefer(self._encoder.encode(lits, self._add_clause))

    def _run(self, conflicts: int) -> bool | None:
        backend, self._model = self._backend, None
        self._answer = answer = backend.solve(self._assumed, max(conflicts, 1))
        counts = backend.statistics()
        cost = (
            counts["propagations"] // backend.propagations_per_tick
            + _TICKS_PER_CONFLICT * counts["conflicts"]
        )
        model = len(self._encoder) // _VARIABLES_PER_TICK if answer else 0
        work.spend(cost - self._charged + _TICKS_PER_CALL + len(self._assumed) // 8 + model)
        self._charged = cost
        return answer
