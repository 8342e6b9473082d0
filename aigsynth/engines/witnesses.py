"""A decision list of witnesses, each tested by the relation itself.

A witness gives every output a constant or a signal of the inputs. The circuit takes the first
witness that the relation allows. SAT finds an input that no witness serves yet, along with outputs
that would do; variations on those are simulated on similar inputs, and the one that serves most
joins the list. The circuit holds one simplified copy of the relation for each witness, so this
suits relations that few witnesses cover, however large they are.
"""

import math
import random
from collections.abc import Sequence

from aigsynth import work
from aigsynth.aig.patterns import neighbours
from aigsynth.aig.simulate import pack, simulate
from aigsynth.aig.structure import dependents
from aigsynth.context import Context, Solution
from aigsynth.engines.partners import partners
from aigsynth.prove.derivation import Cover, Derivation
from aigsynth.relation import Relation

Witness = dict[int, int]

_PARTNERS = 3
_HISTORY = 32
_PATTERNS = 128
_VARIATIONS = 32


def solve(relation: Relation, context: Context) -> work.Steps[Solution]:
    derivation = Derivation(relation)
    derivation.strip()
    yield from settle_by_witnesses(derivation, derivation.open, context)
    return derivation.solution()


def settle_by_witnesses(
    derivation: Derivation, ys: Sequence[int], context: Context, most: float = math.inf
) -> work.Steps[bool]:
    """Settle `ys`, with the other outputs counting as inputs, if `most` witnesses suffice."""
    cover = Cover(derivation, ys)
    scout = _Scout(cover, context.seed)
    while (yield from cover.gap()):
        if len(cover.witnesses) >= most:
            return False
        cover.add(scout.best(cover.solver.values(scout.xs), cover.solver.values(ys)))
        context.progress(repairs=len(cover.witnesses))
        yield
    derivation.choose(cover)
    return True


class _Scout:
    """Looks for the most useful witness that serves one input."""

    def __init__(self, cover: Cover, seed: int) -> None:
        self.cover, self.rng = cover, random.Random(seed)
        self.aig, roots = cover.aig.clone(), [cover.care, cover.part]
        self.xs = sorted(set(self.aig.support(roots)).difference(cover.ys))
        live, gates = dependents(self.aig, roots, cover.ys), self.aig.cone(roots)
        self.fixed_gates = [gate for gate in gates if gate not in live]
        self.live_gates = [gate for gate in gates if gate in live]
        fanins = {lit & ~1 for g in self.live_gates for lit in (self.aig.left[g], self.aig.right[g])}
        self.border = sorted(lit for lit in fanins if lit >> 1 not in live)
        self.partners = partners(self.aig, cover.part, cover.ys, _PARTNERS, gates=True)
        self.history: list[list[bool]] = []

    def best(self, x: list[bool], y: list[bool]) -> Witness:
        ys = self.cover.ys
        self._look_around(x)
        plain = dict(zip(ys, map(int, y), strict=True))
        pool = [plain, dict.fromkeys(ys, 0), dict.fromkeys(ys, 1)]
        for rank in range(_PARTNERS):
            copy = {v: own[rank] if rank < len(own) else plain[v] for v, own in self.partners.items()}
            pool += [copy, {v: lit ^ (self.values[lit] ^ plain[v]) & 1 for v, lit in copy.items()}]
        best, score = self._winner(pool)
        for _ in range(4):
            changes = self.rng.sample(ys, min(len(ys), _VARIATIONS))
            best, better = self._winner([best] + [best | {v: self._other(v, best[v])} for v in changes])
            if better <= score:
                break
            score = better
        return best

    def _other(self, y: int, now: int) -> int:
        """A different value for `y`."""
        if self.partners[y] and self.rng.random() < 0.5:
            lit = self.rng.choice(self.partners[y])
            return lit ^ (self.values[lit] ^ self.values[now]) & 1
        return self.values[now] & 1 ^ 1

    def _look_around(self, x: list[bool]) -> None:
        """Simulate `x` as pattern 0, then earlier inputs, and neighbours of them all."""
        self.history = [x, *self.history[: _HISTORY - 1]]
        columns, self.count = neighbours(pack(self.history), len(self.history), _PATTERNS, self.rng)
        inputs = dict(zip(self.xs, columns, strict=True))
        self.values = simulate(self.aig, inputs, (1 << self.count) - 1, self.fixed_gates)
        work.spend(len(self.fixed_gates) // 4 + 2 * len(x))

    def _winner(self, pool: list[Witness]) -> tuple[Witness, int]:
        """The first witness that serves pattern 0 and as many others as any, and how many."""
        cover, count, values = self.cover, self.count, self.values
        everything = (1 << count * len(pool)) - 1
        repeat = everything // ((1 << count) - 1)
        inputs = {lit: values[lit] * repeat for lit in self.border}
        for y in cover.ys:
            inputs[y] = sum(values[witness[y]] << count * k for k, witness in enumerate(pool))
        allowed = simulate(self.aig, inputs, everything, self.live_gates)[cover.part]
        served = [allowed >> count * k & values[cover.care] for k in range(len(pool))]
        scores = [each.bit_count() * (each & 1) for each in served]
        work.spend(len(self.live_gates) // 2 + len(self.border) + len(pool) * len(cover.ys) // 4)
        best = scores.index(max(scores))
        if scores[best] < 1.2 * scores[0] + 3 and any(lit > 1 for lit in pool[best].values()):
            best = 0  # Signals simplify the relation less than constants do, so they must earn their place.
        return pool[best], scores[best]
