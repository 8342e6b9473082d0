"""Samples of a relation: values of the inputs, each with outputs that the relation allows for them.

A set of samples is an integer with one bit for each, as a signature is.
"""

import random
from collections.abc import Iterable, Sequence
from typing import Any

from aigsynth.kernel import Simulation
from aigsynth.logic import work
from aigsynth.logic.simulate import pack, random_columns, simulate
from aigsynth.logic.words import Bits
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.sat.solver import Solver
from aigsynth.solve.words.ports import Ports
from aigsynth.solve.words.terms import Term, meaning

_PROBES = 24
"""Every term is tried on this many samples, and only the promising ones on all."""
_FIRST_SAMPLES = 128
"""Enough to show most cases of a conditional. Counterexamples bring in the rare ones."""
_CONFLICTS = 2000
"""The limit on one SAT call that finds outputs for an input. A divider of 16 bits stays below it."""
_BACKWARD_TRIES = 100
"""Random outputs seldom go with any input, but a try is only a simulation."""
_PATTERNS = 4096
"""A guess is simulated on so many random inputs before its proof, which takes about a millisecond."""
_SUSPECTS = 12
"""So many of the inputs on which a guess fails go to SAT. One would not do, as it may allow no output."""
_NEIGHBOURS = 4
"""So many inputs near each counterexample are added too, so that a rare case has more than one sample."""


class TermValues:
    """The values of terms on the first `count` samples."""

    def __init__(self, signatures: Simulation, count: int) -> None:
        self.count, self.signatures = count, signatures
        self.everywhere = (1 << count) - 1
        self._values: dict[Term, list[Any]] = {}

    def values(self, term: Term) -> list[Any]:
        values = self._values.get(term)
        if values is None:
            if term.op == "const":
                values = [term.low] * self.count
            elif term.op == "word":
                values = self.numbers(term.data[1:], term.signed)
            else:
                values = list(map(meaning(term), *map(self.values, term.args)))
            self._values[term] = values
            work.spend(5 + self.count * (1 + len(term.data) * len(term.args) ** 2) // 10)
        return values

    def numbers(self, bits: Bits, signed: bool = False) -> list[int]:
        values = transposed([self.signatures[lit] for lit in bits], self.count)
        return [value - (value >> (len(bits) - 1) << len(bits)) for value in values] if signed else values


class WordSamples:
    """The samples so far. After `draw`, `all` evaluates terms on them, and `probes` on the first few."""

    probes: TermValues
    all: TermValues

    def __init__(self, relation: Relation, ports: Ports, seed: int) -> None:
        self.relation, self.ports = relation, ports
        self._rng = random.Random(seed)
        self._solver = Solver(relation.aig, relation.root, light=True)
        self._variables = [*relation.xs, *relation.ys]
        self._solver.encode(self._variables)
        self._rows: list[list[bool]] = []

    def draw(self) -> work.Steps[bool]:
        """False if the relation is too hard to sample, or allows nothing."""
        for count in range(_FIRST_SAMPLES):
            # The probes avoid corner cases, in which unlike terms agree.
            inputs = self._random_values(self.ports.inputs, corners=count >= _PROBES)
            if not (self._add_near(inputs) or self._add_backward()):
                return False
            yield
        self.refresh()
        self.probes = TermValues(self.all.signatures, _PROBES)
        return True

    def refresh(self) -> None:
        """Bring `all` up to date with the samples."""
        count = len(self._rows)
        self._columns = dict(zip(self._variables, pack(self._rows), strict=True))
        self.all = TermValues(self._simulate(self._columns, count), count)
        work.spend(count * len(self._columns) // 20)

    def allowed(self, bits: Bits, values: Sequence[int]) -> int:
        """The samples that stay allowed when these outputs take these values."""
        changed = dict(zip(bits, transposed(values, len(bits)), strict=True))
        return self._simulate(self._columns | changed, self.all.count)[self.relation.root]

    def adopt(self, bits: Bits, values: Sequence[int], settled: Iterable[int]) -> bool:
        """Give these outputs these values in every sample. False if the unsettled outputs cannot adapt."""
        fixed = [*self.relation.xs, *settled, *bits]
        allowed, rows = self.allowed(bits, values), []
        for k, (row, value) in enumerate(zip(self._rows, values, strict=True)):
            rows.append(row.copy())
            for place, lit in enumerate(bits):
                rows[k][(lit >> 1) - 1] = bool((value >> place) & 1)
            if not (allowed >> k) & 1:
                if not self._solver.solve([lit ^ (not rows[k][(lit >> 1) - 1]) for lit in fixed], _CONFLICTS):
                    return False
                rows[k] = self._solver.values(self._variables)
        if rows != self._rows:
            self._rows = rows
            self.refresh()
        return True

    def add(self, inputs: Sequence[bool]) -> bool:
        """Add a counterexample and some of its neighbours. False if it allows nothing."""
        lits = [x ^ (not value) for x, value in zip(self.relation.xs, inputs, strict=True)]
        if not self._add(lits):
            return False
        for _ in range(_NEIGHBOURS):
            self._add([lit ^ (self._rng.random() * len(lits) < 2) for lit in lits])
        return True

    def refute(self, circuit: Circuit) -> bool:
        """Look for counterexamples by simulation, which is far cheaper than a proof that fails."""
        relation = self.relation
        columns = random_columns(relation.xs, _PATTERNS, self._rng)
        values = simulate(circuit.aig, columns, (1 << _PATTERNS) - 1)
        outputs = {y: values[lit] for y, lit in zip(relation.ys, circuit.roots, strict=True)}
        failing, found = self._simulate(columns | outputs, _PATTERNS)[relation.root ^ 1], False
        for _ in range(min(_SUSPECTS, failing.bit_count())):
            found |= self.add([bool(column & failing & -failing) for column in columns.values()])
            failing &= failing - 1
        return found

    def _simulate(self, columns: dict[int, int], count: int) -> Simulation:
        work.spend(50 + len(self.relation.aig) // 8)
        return simulate(self.relation.aig, columns, (1 << count) - 1)

    def _add(self, assumptions: Sequence[int]) -> bool | None:
        if found := self._solver.solve(assumptions, _CONFLICTS):
            self._rows.append(self._solver.values(self._variables))
        return found

    def _add_near(self, assumptions: list[int]) -> bool:
        """Add a sample with these input values, dropping some of them for as long as they allow no output."""
        while (found := self._add(assumptions)) is False and assumptions:
            core = self._solver.core() or assumptions
            dropped = set(self._rng.sample(core, (len(core) + 1) // 2))
            assumptions = [lit for lit in assumptions if lit not in dropped]
        return bool(found)

    def _add_backward(self) -> bool:
        """Pick the outputs and all inputs but one, and solve for that. The rules may just compute it."""
        inputs = self.ports.inputs
        for free in self._rng.sample(inputs, len(inputs)):
            words = [*self.ports.outputs, *(bits for bits in inputs if bits is not free)]
            if any(self._add(self._random_values(words, True)) for _ in range(_BACKWARD_TRIES)):
                return True
        return False

    def _random_values(self, words: Sequence[Bits], corners: bool) -> list[int]:
        """Assumptions that give each word a random value. `corners` adds extremes and near ties."""
        rng, lits, value = self._rng, [], 0
        for bits in words:
            width = len(bits)
            uniform, top = rng.getrandbits(width), 1 << (width - 1)
            small = uniform >> rng.randrange(width)
            kinds = [uniform, uniform, uniform, small]
            if corners:
                limit = rng.choice([0, 1, -1, -1, top, top - 1, 1 << rng.randrange(width)])
                kinds += [small, ~small, value + rng.randrange(-1, 2), limit, limit]
            value = rng.choice(kinds)
            lits += [lit ^ ((~value >> place) & 1) for place, lit in enumerate(bits) if lit]
        return lits


def transposed(numbers: Sequence[int], width: int) -> list[int]:
    """For each of the lowest `width` bits, a number that holds this bit of all `numbers`."""
    mask, layout = (1 << width) - 1, f"0{width}b"
    digits = "".join([format(number & mask, layout) for number in reversed(numbers)])
    work.spend(5 + (len(numbers) + width) // 2)
    return [int(digits[place::width], 2) for place in reversed(range(width))]
