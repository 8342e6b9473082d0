"""The inputs under which the optimizer simulates.

With few inputs these are all there are, and simulation is proof. Otherwise they start at random and
take in every counterexample, so that the same wrong guess is not made twice.
"""

import random
from collections.abc import Sequence

from aigsynth.aig.graph import Aig
from aigsynth.aig.patterns import neighbours, random_patterns
from aigsynth.aig.simulate import exhaustive, pack, simulate
from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.sat.solver import Solver

_MOST_EXHAUSTED_INPUTS = 13
_FIRST = 512
_MOST = 8192
_NEIGHBOURS = 16
_EXAMPLES = 32


class Sample:
    def __init__(self, inputs: int, rng: random.Random) -> None:
        self.complete = inputs <= _MOST_EXHAUSTED_INPUTS
        self.count = 1 << inputs if self.complete else _FIRST
        self.columns = exhaustive(inputs) if self.complete else random_patterns(inputs, self.count, rng)
        """The signature of each input."""
        self._rng, self._next = rng, self.count

    @property
    def mask(self) -> int:
        return (1 << self.count) - 1

    def simulate(self, aig: Aig, roots: Sequence[int], further: Sequence[int] = ()) -> list[int]:
        """The signatures of `roots`, in a graph whose first nodes are the inputs and then `further`."""
        inputs = {2 * k + 2: column for k, column in enumerate([*self.columns, *further])}
        values = simulate(aig, inputs, self.mask)
        work.spend(len(aig) // 2)
        return [values[root] for root in roots]

    def learn(self, rows: Sequence[Sequence[bool]]) -> None:
        """Take in counterexamples and some neighbours. Once full, they replace the oldest patterns."""
        rows = rows[: _MOST // _NEIGHBOURS]
        self._add(*neighbours(pack(rows), len(rows), _NEIGHBOURS * len(rows), self._rng))
        work.spend(len(self.columns) * (2 + len(rows) // 16))

    def aim_at(self, care: Circuit) -> None:
        """If random inputs hardly ever matter, add some that do: SAT picks the inputs that `care` reads."""
        aig = care.aig.clone()
        matters = aig.any_(dict.fromkeys(care.roots))
        if self.complete or self.simulate(aig, [matters])[0].bit_count() > self.count // 4:
            return
        solver, read, rows = Solver(aig, light=True), aig.support([matters]), list[list[bool]]()
        while len(rows) < _EXAMPLES and solver.solve([matters]):
            rows.append(solver.values(read))
            solver.add(lit ^ value for lit, value in zip(read, rows[-1], strict=True))
            solver.prefer([lit ^ self._rng.getrandbits(1) for lit in read])
        if rows:
            chosen = dict(zip(read, pack(self._rng.choices(rows, k=4 * _FIRST)), strict=True))
            free = zip(
                care.input_lits, random_patterns(len(self.columns), 4 * _FIRST, self._rng), strict=True
            )
            self._add([chosen.get(lit, column) for lit, column in free], 4 * _FIRST)

    def _add(self, columns: Sequence[int], count: int) -> None:
        start = self._next if self._next + count <= _MOST else 0
        kept = ~((1 << count) - 1 << start)
        self.columns = [old & kept | new << start for old, new in zip(self.columns, columns, strict=True)]
        self._next = start + count
        self.count = max(self.count, self._next)
