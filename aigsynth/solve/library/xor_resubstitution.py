"""Shrink a network of XOR gates by resubstitution, within a bound on depth.

A pass visits the gates in a random topological order, and makes each from whichever two earlier
signals leave the fewest gates. Ties are broken at random, and each gate offers one regrouping of its
operands, so the passes walk among networks of equal size until one of them has a gate to spare.
"""

import math
import random
from collections import Counter
from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.prove.parities import Form, Network

_NOISE = 1.2
"""Added at random to the price of each choice. The part above 1 lets a pass spend a gate now and then."""
_LATENESS = 3
"""The price, in gates, of each level by which a signal is late. At about 1, bounds are often missed."""
_PATIENCE = 60
"""The search ends after this many passes without a gain, since later gains are rare."""


def polish(network: Network, targets: Sequence[Form], depth: int, ticks: int) -> Network:
    """The smallest network within `depth` that is met in `ticks` of work, or else the shallowest."""
    rng, end = random.Random(0), work.now() + ticks
    best, score, idle = network, (math.inf, 0), 0
    while idle < _PATIENCE and work.now() < end and score != (depth, len(targets)):
        walk = _Pass(network, targets, depth, rng)
        network, idle = walk.run(), idle + 1
        if (new := (max(depth, *(walk.levels[form] for form in targets)), len(network))) < score:
            best, score, idle = network, new, 0
    return best


class _Pass:
    def __init__(self, network: Network, targets: Sequence[Form], depth: int, rng: random.Random) -> None:
        self.parts, self.rng = dict(network), rng
        self.readers = Counter[Form]()
        self._count(list(targets), 1)
        self.latest = dict.fromkeys(targets, depth)
        """The level by which each signal that is in use must be ready."""
        for form, part in reversed(self.parts.items()):
            for operand in (part, form ^ part) if self.readers[form] else ():
                self.latest[operand] = min(self.latest.get(operand, depth), self.latest[form] - 1)
        self.parts = {form: part for form, part in self.parts.items() if self.readers[form]}
        self.levels = {form: 0 for form in self.latest if form not in self.parts}
        """Of the signals that have been visited. Only those may be read, so no cycle arises."""

    def run(self) -> Network:
        parts, times = self.parts, {form: min(0.0, self.latest[form]) for form in self.levels}
        for form, part in parts.items():
            times[form] = self.rng.uniform(max(times[part], times[form ^ part]), self.latest[form])
        for form in sorted(parts, key=times.__getitem__):
            self._offer_regrouping(form)
            self._remake(form)
        work.spend(len(times) * (15 + len(self.levels) // 20))
        return {form: parts[form] for form in self.levels if form in parts and self.readers[form]}

    def _offer_regrouping(self, form: Form) -> None:
        """For (p + q) + r, add p + r as a gate that nothing reads yet."""
        parts, levels = self.parts, self.levels
        inner = parts[form] ^ (form * self.rng.getrandbits(1))
        if inner in parts:
            p, r = parts[inner] ^ (inner * self.rng.getrandbits(1)), form ^ inner
            if (p ^ r).bit_count() > 1 and p ^ r not in parts:
                parts[p ^ r], levels[p ^ r] = p, 1 + max(levels[p], levels[r])

    def _remake(self, form: Form) -> None:
        levels, latest = self.levels, self.latest[form]

        def price(part: Form) -> float:
            gates = self._count([part, form ^ part], 1)
            self._count([part, form ^ part], -1)
            late = max(0, 1 + max(levels[part], levels[form ^ part]) - latest)
            return gates + _LATENESS * late + _NOISE * self.rng.random()

        self._count([self.parts[form], form ^ self.parts[form]], -1)
        part = min((a for a in levels if a ^ form in levels and a < a ^ form), key=price)
        self.parts[form], levels[form] = part, 1 + max(levels[part], levels[form ^ part])
        self._count([part, form ^ part], 1)

    def _count(self, forms: list[Form], change: int) -> int:
        """Give each of `forms` one reader more or fewer. Return how many gates come into or out of use."""
        readers, parts, gates = self.readers, self.parts, 0
        while forms:
            form = forms.pop()
            readers[form] += change
            if readers[form] == (change > 0) and form in parts:
                forms += (parts[form], form ^ parts[form])
                gates += 1
        return gates
