"""Look for an answer without a gate: each output a constant, or a nearby input, perhaps negated.

The outputs are assigned one by one, those of the narrowest conjuncts first, and a conjunct is
simulated on random inputs as soon as its outputs are all assigned. A failure backtracks.
All outputs start from the same rank of partner, which tends to copy a word. The search is short,
and suits relations that allow something for almost every input.
"""

import random
from collections.abc import Iterator

from aigsynth import work
from aigsynth.aig.graph import FALSE, TRUE
from aigsynth.aig.patterns import random_patterns
from aigsynth.aig.simulate import simulate
from aigsynth.aig.structure import narrowest_first
from aigsynth.engines.partners import partners
from aigsynth.prove.derivation import Derivation

_PATTERNS = 256
_PARTNERS = 5
_MASK = (1 << _PATTERNS) - 1


def settle_by_wires(derivation: Derivation, seed: int) -> work.Steps[bool]:
    """Settle every open output, or none."""
    search = _Search(derivation, seed)
    for first in range(_PARTNERS):
        guess = yield from search.run(first)
        if guess and (yield from derivation.assign(guess, "wire")):
            return True
    return False


class _Search:
    def __init__(self, derivation: Derivation, seed: int) -> None:
        self.aig = aig = derivation.aig
        parts = aig.conjuncts(derivation.body)
        self.order = narrowest_first(aig, parts, derivation.open)
        stage = [0] * len(aig)
        for position, y in enumerate(self.order):
            stage[y >> 1] = position + 1
        self.gates: list[list[int]] = [[] for _ in range(len(self.order) + 1)]
        self.checks: list[list[int]] = [[] for _ in self.gates]
        for gate in aig.cone([derivation.care, *parts]):
            stage[gate] = max(stage[aig.left[gate] >> 1], stage[aig.right[gate] >> 1])
            self.gates[stage[gate]].append(gate)
        for part in parts:
            self.checks[stage[part >> 1]].append(part)
        columns = random_patterns(len(derivation.xs), _PATTERNS, random.Random(seed))
        self.values = simulate(aig, dict(zip(derivation.xs, columns, strict=True)), _MASK, self.gates[0])
        self.care = self.values[derivation.care]
        near = partners(aig, derivation.body, derivation.open, _PARTNERS, gates=False)
        self.choices = [[*near[y], FALSE, TRUE, *[lit ^ 1 for lit in near[y]]] for y in self.order]

    def run(self, first: int) -> work.Steps[dict[int, int] | None]:
        """An assignment that passes simulation, found by trying the `first`-th choices first."""
        trail: list[Iterator[int]] = [self._tries(0, first)]
        chosen: list[int] = []
        deepest, patience = 0, 0
        while trail:
            level = len(trail) - 1
            del chosen[level:]
            index = next(trail[-1], None)
            if index is None:
                trail.pop()
            elif self._fits(level, self.choices[level][index]):
                chosen.append(index)
                if len(chosen) == len(self.order):
                    return {y: own[k] for y, own, k in zip(self.order, self.choices, chosen, strict=True)}
                trail.append(self._tries(level + 1, first))
            patience += 1 + len(self.gates[level + 1])
            if level > deepest:
                deepest, patience = level, 0
            elif patience > 30_000:
                break
            yield
        return None

    def _tries(self, level: int, first: int) -> Iterator[int]:
        count = len(self.choices[level])
        return ((first + step) % count for step in range(count))

    def _fits(self, level: int, lit: int) -> bool:
        values, left, right, y = self.values, self.aig.left, self.aig.right, self.order[level]
        values[y], values[y + 1] = values[lit], values[lit ^ 1]
        for gate in self.gates[level + 1]:
            values[2 * gate] = signature = values[left[gate]] & values[right[gate]]
            values[2 * gate + 1] = signature ^ _MASK
        work.spend(3 + len(self.gates[level + 1]) // 4)
        return not any(self.care & values[part ^ 1] for part in self.checks[level + 1])
