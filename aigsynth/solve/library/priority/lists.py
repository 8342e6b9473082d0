"""Learn a decision list for one word, as Rivest (1987) does, with SAT in place of examples.

Each entry says "if this guard holds and no earlier one does, give this value". The next entry is one
whose guard is cheap, and once the earlier guards are known to be false that is often a single input.
This needs a word that takes few values, such as an index or a one-hot grant.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from aigsynth.logic import work
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.sat.solver import Solver

_MOST_LITERALS = 8
"""A guard of more input literals serves so few inputs that the list would not end."""
_ENTRIES_PER_VALUE = 3
"""A rotating priority lists each value twice. A list that needs many more is no priority."""


class Entry(NamedTuple):
    guard: int
    value: int
    """Bit k is output k of the word."""


class ListLearner:
    """`allowed` says where each value may be given. The list must serve wherever `possible` can hold."""

    def __init__(self, aig: Aig, possible: int, allowed: Mapping[int, int], existing: Iterable[int]) -> None:
        """The gates below the `existing` literals cost nothing."""
        self.aig, self.allowed = aig, dict(sorted(allowed.items()))
        self.entries: list[Entry] = []
        self.solver = Solver(aig, possible, light=True)
        """Its models are the inputs that no entry serves yet."""
        self._built = set(aig.cone(existing))

    def append(self, guard: int, value: int) -> None:
        self.entries.append(Entry(guard, value))
        self._built.update(self.aig.cone([guard], self._built))
        self.solver.add([guard ^ 1])

    def complete(self, most_gates: int, exact: bool) -> work.Steps[bool]:
        """Add entries until every input is served, unless the guards take over `most_gates`.

        With `exact`, each guard holds on all the remaining inputs that allow its value. Otherwise it may be
        a short cube, which is cheaper but may serve too few inputs.
        """
        rank = {value: k for k, value in enumerate(self.allowed)}
        useful, price, most_gates = list(rank), 0, most_gates + len(self._built)
        find_guard = self._exact_guard if exact else self._guard
        while (yield from self.solver.decide()):
            if len(self.entries) > _ENTRIES_PER_VALUE * len(rank) or len(self._built) + price > most_gates:
                return False
            # A neighbour of the last value is the likeliest to come next, and makes the best tree.
            last = rank[self.entries[-1].value] if self.entries else 0
            for value in sorted(useful, key=lambda each: abs(rank[each] - last)):
                if not (yield from self.solver.decide([self.allowed[value]])):
                    useful.remove(value)
                elif (guard := find_guard(self.allowed[value], price)) is not None:
                    self.append(guard, value)
                    break
                yield
            else:
                price = max(1, 2 * price)
        return True

    def _guard(self, allowed: int, price: int) -> int | None:
        """A guard of at most `price` new gates that implies `allowed`. The solver has a model of that."""
        inputs = self.aig.support([allowed])
        cube = self.solver.cube(inputs)
        suspects = [TRUE, *cube]
        while suspects:
            spoiled = self.solver.solve([suspects[0], allowed ^ 1])
            if spoiled is False:
                return suspects[0]
            held = self.solver.values(suspects) if spoiled else [True] * len(suspects)
            suspects = [lit for lit, holds in zip(suspects, held, strict=True) if not holds]
        if not price:
            return None
        return self._exact_guard(allowed, price) or self._shrunk(
            cube, allowed, min(price, _MOST_LITERALS - 1)
        )

    def _exact_guard(self, allowed: int, price: int) -> int | None:
        return self._shrunk(self.aig.conjuncts(allowed), allowed, price)

    def _shrunk(self, parts: Sequence[int], allowed: int, price: int) -> int | None:
        """The AND of a minimal subset of `parts` that implies `allowed`, if it is within `price`."""
        cones = {part: self.aig.cone([part], self._built) for part in parts}
        untried = sorted(parts, key=lambda part: (len(cones[part]), part))
        kept: list[int] = []
        gates: set[int] = set()
        if self.solver.solve([allowed ^ 1, *untried]) is not False:
            return None
        core = set(self.solver.core())
        while untried := [part for part in untried if part in core]:
            part = untried.pop()
            if self.solver.solve([allowed ^ 1, *kept, *untried]) is False:
                core = set(self.solver.core())
                continue
            kept.append(part)
            gates.update(cones[part])
            if len(gates) + len(kept) - 1 > price:
                return None
        return self.aig.all_(sorted(kept))
