"""Find a small formula over existing signals that is 1 under some patterns and 0 under others.

A formula is a list of rules. Each rule is a cube of literals with the value to give where it holds.
The first rule that holds decides, and where none does, the value is the opposite of the last rule's.
That takes one gate less than it has literals. The searches are greedy, and the one for chains has
noise in it, so that asking again gives another answer. They see only signatures: they guess.
"""

import random
from collections.abc import Callable, Mapping, Sequence
from functools import reduce
from math import lgamma, log2

from aigsynth.aig.graph import TRUE
from aigsynth.model import work

Rule = tuple[list[int], int]
Sets = Sequence[int]
"""The patterns under which the value must be 0, and those under which it must be 1."""

_OPENINGS = 4
_LONGEST_CHAIN = 5
_NOISE = 0.5
_KEEPING_PENALTY = 0.3
_FINISHING_BONUS = 1.5


def build(and_: Callable[[int, int], int], rules: Sequence[Rule]) -> int:
    """The literal of a formula, made with `and_`."""
    *earlier, (holds, value) = [(reduce(and_, cube) if cube else TRUE, value) for cube, value in rules]
    lit = holds ^ 1 ^ value
    for holds, value in reversed(earlier):
        lit = and_(holds ^ 1, lit ^ value) ^ value
    return lit


class Search:
    def __init__(
        self,
        values: Sequence[int],
        divisors: Sequence[int],
        rng: random.Random,
        keeps: Mapping[int, int],
        unit: int = 1,
    ) -> None:
        """`divisors` are positive literals, and `values` has the signature of each literal.

        Some nodes stay alive only if the formula uses them. `keeps` has for each a bit set of the
        gates that this would keep, with one bit for every `unit` gates.
        """
        self._values, self._divisors, self._random = values, divisors, rng.random
        self._keeps, self._unit = keeps, unit
        self._scan_ticks = 5 + len(divisors) * (3000 + values[TRUE].bit_length()) // 25_000

    def cost(self, rules: Sequence[Rule]) -> int:
        """The gates that the formula adds or keeps, or a little more."""
        lits, kept = [lit for cube, _ in rules for lit in cube], 0
        for lit in lits:
            kept |= self._keeps.get(lit >> 1, 0)
        return max(0, len(lits) - 1) + self._unit * kept.bit_count()

    def chain(self, sets: Sets, limit: int, present: Sequence[int]) -> list[Rule] | None:
        """Rules of one literal each that cost about `limit` at most, other than the AND of `present`."""
        if not sets[0] or not sets[1]:
            return [([], int(bool(sets[1])))]
        values, keeps, rand = self._values, self._keeps.get, self._random
        pure = [self._avoiding(sets[1]), self._avoiding(sets[0])]
        wires = [lit for lit in pure[1] if not values[lit ^ 1] & sets[1] and [lit] != present]
        if wires:
            return [([min(wires, key=lambda lit: keeps(lit >> 1, 0).bit_count() + rand())], 1)]
        best, bound = None, limit // self._unit + 1.0
        for _, value, lit in sorted(self._options(pure, sets, 0))[:_OPENINGS]:
            rules: list[Rule] = []
            rest, usable, kept = list(sets), list(pure), 0
            while len(rules) + 1 + (kept := kept | keeps(lit >> 1, 0)).bit_count() < bound:
                rules.append(([lit], value))
                rest[value] = unsettled = rest[value] & values[lit ^ 1]
                ends = [end for end in usable[value] if not values[end ^ 1] & unsettled]
                work.spend(10 + len(usable[value]) // 10)
                if len(rules) == 1 and not value and lit ^ 1 in present:
                    ends = [end for end in ends if end ^ 1 not in present]
                if ends:
                    cost, end = min(((kept | keeps(end >> 1, 0)).bit_count() + rand(), end) for end in ends)
                    if len(rules) + cost < bound:
                        best, bound = [*rules, ([end], value)], len(rules) + cost
                if len(rules) + 1 + kept.bit_count() >= bound or len(rules) == _LONGEST_CHAIN:
                    break
                usable[1 - value] = self._avoiding(unsettled)
                if not (options := self._options(usable, rest, kept)):
                    break
                _, value, lit = min(options)
        return best

    def _avoiding(self, patterns: int) -> list[int]:
        """The literals that are 0 under all of `patterns`."""
        values = self._values
        work.spend(self._scan_ticks)
        return [
            lit + 1 if hit else lit
            for lit in self._divisors
            if not (hit := values[lit] & patterns) or hit == patterns
        ]

    def _options(self, pure: Sequence[list[int]], sets: Sets, kept: int) -> list[tuple[float, int, int]]:
        """Rules that settle some of `sets[value]` but not all, as (noisy penalty, value, literal).

        Every pattern needs a rule, so only those that settle one random pattern are looked at.
        """
        values, keeps, rand = self._values, self._keeps.get, self._random
        options = []
        for value, patterns in enumerate(sets):
            total, shift = patterns.bit_count(), int(rand() * patterns.bit_length())
            upper = patterns >> shift
            one = (upper & -upper) << shift
            for lit in pure[value]:
                if values[lit] & one and (settled := (values[lit] & patterns).bit_count()) < total:
                    penalty = _KEEPING_PENALTY if keeps(lit >> 1, 0) & ~kept else 0
                    options.append((_NOISE * rand() - settled / total + penalty, value, lit))
        work.spend(8 + len(options) + (len(pure[0]) + len(pure[1])) // 14)
        return options

    def cubes(self, sets: Sets, limit: int) -> list[Rule] | None:
        """Rules of whole cubes that add at most `limit` gates, for functions that no chain fits."""
        cheap = len(self._keeps) // self._unit // 3 if len(self._keeps) > 50 else 0
        divisors = [lit for lit in self._divisors if self._keeps.get(lit >> 1, 0).bit_count() <= cheap]
        rest, rules, size = list(sets), [], -1
        while rest[0] and rest[1]:
            found = [self._cube(divisors, rest[value], rest[1 - value], value) for value in (0, 1)]
            if not any(found):
                return None
            _, settled, (cube, value) = max(filter(None, found))
            rules.append((cube, value))
            rest[value] ^= settled
            size += len(cube)
            if size > limit:
                return None
        return rules or [([], int(bool(sets[1])))]

    def _cube(
        self, divisors: list[int], wanted: int, banned: int, value: int
    ) -> tuple[float, int, Rule] | None:
        """A rule for much of `wanted` and none of `banned`, after its worth and the patterns it settles.

        Each literal is the one of the greatest information gain.
        """
        values, cube = self._values, []
        total, against = wanted.bit_count(), banned.bit_count()
        while banned:
            good, bad = wanted.bit_count(), banned.bit_count()
            purity, best, choice = log2(good / (good + bad)), -1.0, 0
            for lit in divisors:
                p, n = (values[lit] & wanted).bit_count(), (values[lit] & banned).bit_count()
                if p * bad < n * good:
                    p, n, lit = good - p, bad - n, lit + 1
                if p and n < bad:
                    gain = p * (log2(p / (p + n)) - purity) * (1 if n else _FINISHING_BONUS)
                    if gain > best:
                        best, choice = gain, lit
            work.spend(6 * self._scan_ticks)
            if not choice:
                return None
            cube.append(choice)
            wanted, banned = wanted & values[choice], banned & values[choice]
        worth = _information(total, against) - _information(total - wanted.bit_count(), against)
        return worth / len(cube), wanted, (cube, value)


def _information(ones: int, zeros: int) -> float:
    """What it takes to say which of `ones + zeros` patterns are the ones."""
    return lgamma(ones + zeros + 1) - lgamma(ones + 1) - lgamma(zeros + 1)
