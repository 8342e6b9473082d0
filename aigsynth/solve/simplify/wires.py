"""Look for an answer without a gate: each output a constant, or a nearby input, perhaps negated.

The outputs are assigned one by one, those of the narrowest conjuncts first, and a conjunct is
simulated on random inputs as soon as its outputs are all assigned. A failure backtracks.
Each output first tries the kind of value that the last two took, which tends to copy a word. The
search is short, and suits relations that allow something for almost every input.
"""

import random
from collections.abc import Iterator

from aigsynth.kernel import narrowest_first, partners
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.simulate import random_columns, simulate
from aigsynth.prove.derivation import Derivation

_PATTERNS = 256
"""A wrong wire fails on about half of all patterns, and SAT catches the rest."""
_PARTNERS = 4
"""An output is seldom compared with more inputs than that."""
_KINDS = [2, FALSE, 4, 3, TRUE, *range(5, 2 * _PARTNERS + 2)]
"""The values of an output, likeliest first: a constant, or twice a partner's rank plus one if negated."""
_OPENINGS = 5
"""The search is run once for each of the first kinds, with that kind as its favourite."""
_PATIENCE = 40_000
"""A search ends once it has simulated so many gates without getting any deeper."""
_TICKS_PER_GATE, _TICKS_PER_OUTPUT = 30, 1000
"""Enough for a few passes over the relation. An answer of wires is found at once or not at all."""
_MASK = (1 << _PATTERNS) - 1


def settle_by_wires(derivation: Derivation, seed: int) -> work.Steps[bool | None]:
    """Settle every open output, or none."""
    relation = derivation.relation
    ticks = _TICKS_PER_GATE * len(relation.aig) + _TICKS_PER_OUTPUT * len(relation.outputs)
    return work.within(ticks, _search(derivation, seed))


def _search(derivation: Derivation, seed: int) -> work.Steps[bool]:
    search = _Backtracking(derivation, seed)
    for first in _KINDS[:_OPENINGS]:
        guess = yield from search.run(first)
        if guess and (yield from derivation.assign(guess, "wire")):
            return True
    return False


class _Backtracking:
    def __init__(self, derivation: Derivation, seed: int) -> None:
        self.aig = aig = derivation.aig
        parts = aig.conjuncts(derivation.body)
        self.order = narrowest_first(aig, parts, derivation.open)
        stage = [0] * len(aig)
        left, right = list(aig.left), list(aig.right)
        for position, y in enumerate(self.order):
            stage[y >> 1] = position + 1
        self.gates: list[list[int]] = [[] for _ in range(len(self.order) + 1)]
        self.checks: list[list[int]] = [[] for _ in self.gates]
        for gate in aig.cone([derivation.care, *parts]):
            stage[gate] = max(stage[left[gate] >> 1], stage[right[gate] >> 1])
            self.gates[stage[gate]].append(gate)
        for part in parts:
            self.checks[stage[part >> 1]].append(part)
        columns = random_columns(derivation.xs, _PATTERNS, random.Random(seed))
        self.values = simulate(aig, columns, _MASK, self.gates[0])
        self.care = self.values[derivation.care]
        near = partners(aig, derivation.body, self.order, _PARTNERS)
        self.choices = []
        """For each level, the values by their kind: a partner's rank and sign, or a constant."""
        for own in near:
            signed = {2 * rank + sign: lit + sign for rank, lit in enumerate(own, 1) for sign in (0, 1)}
            self.choices.append({FALSE: FALSE, TRUE: TRUE} | signed)

    def run(self, first: int) -> work.Steps[dict[int, int] | None]:
        """An assignment that passes simulation. The search starts with values of the kind `first`."""
        favourites = list(dict.fromkeys([first, *_KINDS]))
        trail: list[Iterator[int]] = [iter(favourites)]
        chosen: list[int] = []
        deepest, waste = 0, 0
        while trail and waste < _PATIENCE:
            level = len(trail) - 1
            del chosen[level:]
            kind = next(trail[-1], None)
            if kind is None:
                trail.pop()
            elif kind in self.choices[level] and self._fits(level, self.choices[level][kind]):
                chosen.append(kind)
                if len(chosen) == len(self.order):
                    return {y: own[k] for y, own, k in zip(self.order, self.choices, chosen, strict=True)}
                trail.append(iter(dict.fromkeys([*chosen[-2:], *favourites])))
            waste = 0 if level > deepest else waste + 10 + len(self.gates[level + 1])
            deepest = max(deepest, level)
            yield
        return None

    def _fits(self, level: int, lit: int) -> bool:
        values = self.values
        values[self.order[level]] = values[lit]
        values.run(self.gates[level + 1])
        work.spend(3)
        return not any(self.care & values[part ^ 1] for part in self.checks[level + 1])
