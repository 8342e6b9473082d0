"""The CEGAR loop that collects witnesses, which the witness engine and elimination share.

Each counterexample is one input with allowed outputs, and is generalized to a witness for many inputs.
The candidates are the outputs as they are, all 0, all 1, copies of nearby inputs, and the signals
that the relation compared the outputs with on the way to being true. The best is then varied one
output at a time. Candidates are simulated side by side on earlier inputs and their neighbours.
"""

import math
import random
from collections.abc import Sequence

from aigsynth.kernel import Supports, partners
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.simulate import neighbours, simulate
from aigsynth.model.context import Context
from aigsynth.prove.decision_list import Witness, WitnessSet
from aigsynth.prove.derivation import Derivation

_PARTNERS = 3
"""An output is seldom compared with more inputs than that."""
_HISTORY, _PATTERNS = 32, 128
"""Candidates are scored on recent counterexamples and their neighbours, which fill two machine words."""
_VARIATIONS, _ROUNDS = 32, 4
"""The hill climbing stops here, where it costs about as much as the next counterexample."""
_SIGNAL_FACTOR, _SIGNAL_MARGIN = 1.2, 3
"""Signals simplify the relation less than constants do, so they must serve this many more patterns."""


def settle_by_witnesses(
    derivation: Derivation, ys: Sequence[int], context: Context, most: float = math.inf
) -> work.Steps[bool]:
    """Settle `ys`, with the other outputs counting as inputs, if `most` witnesses suffice."""
    cover = derivation.cover(ys)
    generalizer = _Generalizer(cover, context.seed)
    while (yield from cover.gap()):
        if len(cover.witnesses) >= most:
            return False
        cover.add(generalizer.best(cover.solver.values(generalizer.xs), cover.solver.values(ys)))
        context.progress(repairs=len(cover.witnesses))
        yield
    derivation.choose(cover)
    return True


class _Generalizer:
    def __init__(self, cover: WitnessSet, seed: int) -> None:
        self.cover, self.rng = cover, random.Random(seed)
        aig, ys = cover.aig, cover.ys
        self.masks = masks = Supports(aig, [cover.part], ys)
        self.live_gates = [gate for gate in aig.cone([cover.part]) if masks[gate]]
        fanins = [(gate, lit & ~1) for gate in self.live_gates for lit in (aig.left[gate], aig.right[gate])]
        self.border = sorted({lit for _, lit in fanins if not masks[lit >> 1]})
        """The signals without an output below them that the other gates read."""
        mixed = [lit for gate, lit in fanins if masks[gate].bit_count() > 1]
        lone = sorted({lit for lit in mixed if masks[lit >> 1].bit_count() == 1})
        low, high = (aig.substitute(lone, dict.fromkeys(ys, value)) for value in (FALSE, TRUE))
        self.cofactors = dict(zip(lone, zip(low, high, strict=True), strict=True))
        """Of the topmost nodes that depend on a single output."""
        self.xs = sorted(set(aig.support([cover.care, cover.part])).difference(ys))
        self.fixed_gates = aig.cone([cover.care, *self.border, *low, *high])
        self.partners = dict(zip(ys, partners(aig, cover.part, ys, _PARTNERS), strict=True))
        self.aig = aig
        self.history: list[list[bool]] = []

    def best(self, x: list[bool], y: list[bool]) -> Witness:
        ys = self.cover.ys
        self._look_around(x)
        plain = dict(zip(ys, map(int, y), strict=True))
        implied = self._implied(plain)
        pool = [plain, dict.fromkeys(ys, FALSE), dict.fromkeys(ys, TRUE), implied]
        for rank in range(_PARTNERS):
            pool.append({v: own[rank] if rank < len(own) else plain[v] for v, own in self.partners.items()})
        best, score = self._winner(pool)
        for _ in range(_ROUNDS):
            changes = self.rng.sample(ys, min(len(ys), _VARIATIONS))
            variations = [best | {v: self._other(best[v], implied[v])} for v in changes]
            best, better = self._winner([best, *variations])
            if better <= score:
                break
            score = better
        return best

    def _other(self, now: int, signal: int) -> int:
        """What to try in place of `now`: the implied signal, or the constant that it is not."""
        if signal not in (now, FALSE, TRUE) and self.rng.random() < 0.5:
            return signal
        return 1 - (self.values[now] & 1)

    def _implied(self, plain: Witness) -> Witness:
        """Trace why the part is true, and let each output follow the signal that it had to agree with."""
        left, right, masks = self.aig.left, self.aig.right, self.masks
        inputs = {lit: self.values[lit] & 1 for lit in self.border} | plain
        holds = simulate(self.aig, inputs, 1, self.live_gates)
        witness, seen, stack = dict(plain), set(), [self.cover.part]
        while stack:
            lit = stack.pop()
            if lit in seen or not masks[lit >> 1]:
                continue
            seen.add(lit)
            a, b = left[lit >> 1], right[lit >> 1]
            if (lit & ~1) in self.cofactors:
                y = self.cover.ys[masks[lit >> 1].bit_length() - 1]
                keeps = self.cofactors[lit & ~1][plain[y]] ^ (lit & 1)
                if keeps != TRUE:
                    witness[y] = keeps ^ plain[y] ^ 1
            elif not lit & 1:
                stack += (a, b)
            else:  # One false fanin is reason enough, and best one that no output is in.
                stack.append(a ^ 1 if holds[b] or (not holds[a] and not masks[a >> 1]) else b ^ 1)
        work.spend(len(seen))
        return witness

    def _look_around(self, x: list[bool]) -> None:
        """Simulate `x` as pattern 0, then earlier inputs, and neighbours of them all."""
        self.history = [x, *self.history[: _HISTORY - 1]]
        columns, self.count = neighbours(self.history, _PATTERNS, self.rng)
        inputs = dict(zip(self.xs, columns, strict=True))
        self.values = simulate(self.aig, inputs, (1 << self.count) - 1, self.fixed_gates)
        work.spend(len(x) // 4)

    def _winner(self, pool: list[Witness]) -> tuple[Witness, int]:
        """The first witness that serves pattern 0 and as many others as any, and how many."""
        cover, count, values = self.cover, self.count, self.values
        everything = (1 << (count * len(pool))) - 1
        repeat = everything // ((1 << count) - 1)
        inputs = {lit: values[lit] * repeat for lit in self.border}
        inputs |= {y: values[lit] * repeat for y, lit in pool[0].items()}
        for k, witness in enumerate(pool):
            for y, lit in witness.items() - pool[0].items():
                inputs[y] ^= (values[lit] ^ values[pool[0][y]]) << (count * k)
        allowed = simulate(self.aig, inputs, everything, self.live_gates)[cover.part]
        served = [(allowed >> (count * k)) & values[cover.care] for k in range(len(pool))]
        scores = [each.bit_count() * (each & 1) for each in served]
        work.spend(len(self.border) // 2 + len(cover.ys) + len(pool) * len(cover.ys) // 16)
        best = scores.index(max(scores))
        has_signals = any(lit > TRUE for lit in pool[best].values())
        if scores[best] < _SIGNAL_FACTOR * scores[0] + _SIGNAL_MARGIN and has_signals:
            best = 0
        return pool[best], scores[best]
