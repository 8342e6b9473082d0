"""Find a small formula over existing signals that is 1 on some patterns and 0 on others.

A formula is a list of rules. Each rule is a cube of literals with the value to give where it holds.
The first rule that holds decides, and where none does, the value is the opposite of the last rule's.
That takes one gate less than it has literals. The searches are greedy, with some noise, so that
asking again gives another answer. They see only signatures: what they return is a guess.
"""

import random
from collections.abc import Callable, Sequence
from functools import reduce
from math import lgamma, log2
from typing import Any

from aigsynth import work
from aigsynth.aig.graph import TRUE

Rule = tuple[list[int], int]
P: dict[str, Any] = {"tries": 3, "noise": 0.5}


def build(and_: Callable[[int, int], int], rules: Sequence[Rule]) -> int:
    """The literal of a formula, made with `and_`."""
    lit = None
    for cube, value in reversed(rules):
        holds = reduce(and_, cube) if cube else TRUE
        lit = holds ^ 1 ^ value if lit is None else and_(holds ^ 1, lit ^ value) ^ value
    assert lit is not None
    return lit


class Search:
    def __init__(
        self,
        values: Sequence[int],
        divisors: Sequence[int],
        needs: dict[int, int],
        unit: int,
        rng: random.Random,
    ) -> None:
        """`divisors` are positive literals, and `values` has the signature of each literal.

        Some nodes stay alive only if the formula uses them. `needs` has for each a bit set of the
        gates that it would keep, with one bit for every `unit` gates.
        """
        self._values, self._divisors, self._needs, self._random = values, divisors, needs.get, rng.random
        self._unit, self._cheap = unit, len(needs) // unit // 3 if len(needs) > 50 else 0
        self._scan_ticks = 3 + len(divisors) * (3000 + values[1].bit_length()) // 30_000

    def cost(self, rules: Sequence[Rule]) -> int:
        lits, kept = [lit for cube, _ in rules for lit in cube], 0
        for lit in lits:
            kept |= self._needs(lit >> 1, 0)
        return max(0, len(lits) - 1) + self._unit * kept.bit_count()

    def _avoiding(self, patterns: int) -> list[int]:
        """The literals that are 0 under all of `patterns`."""
        values = self._values
        work.spend(self._scan_ticks)
        return [
            lit + 1 if hit else lit
            for lit in self._divisors
            if not (hit := values[lit] & patterns) or hit == patterns
        ]

    def chain(self, sets: Sequence[int], limit: int, present: Sequence[int]) -> list[Rule] | None:
        """Rules of one literal each, that cost at most `limit`. `sets[v]` is where the value is v.

        The AND of the `present` literals is not an answer.
        """
        if not sets[0] or not sets[1]:
            return [([], int(bool(sets[1])))]
        values, needs, rand = self._values, self._needs, self._random
        pure = [self._avoiding(sets[1]), self._avoiding(sets[0])]
        wires = [lit for lit in pure[1] if not values[lit ^ 1] & sets[1] and [lit] != present]
        if wires:
            return [([min(wires, key=lambda lit: needs(lit >> 1, 0).bit_count() + rand())], 1)]
        best, bound = None, limit // self._unit + 1.0
        for _, value, lit in sorted(self._options(pure, sets, 0))[: P["tries"]]:
            rules: list[Rule] = []
            rest, usable, kept = list(sets), list(pure), 0
            while True:
                rules.append(([lit], value))
                kept |= needs(lit >> 1, 0)
                if len(rules) + kept.bit_count() >= bound:
                    break
                rest[value] = left = rest[value] & values[lit ^ 1]
                ends = [end for end in usable[value] if not values[end ^ 1] & left]
                work.spend(6 + len(usable[value]) // 10)
                if len(rules) == 1 and not value and lit ^ 1 in present:
                    ends = [end for end in ends if end ^ 1 not in present]
                if ends:
                    cost, end = min(((kept | needs(end >> 1, 0)).bit_count() + rand(), end) for end in ends)
                    if len(rules) + cost < bound:
                        best, bound = [*rules, ([end], value)], len(rules) + cost
                if len(rules) + kept.bit_count() + 1 >= bound or len(rules) >= P["long"]:
                    break
                usable[1 - value] = self._avoiding(left)
                options = self._options(usable, rest, kept)
                if not options:
                    break
                _, value, lit = min(options)
        return best

    def _options(
        self, pure: Sequence[list[int]], sets: Sequence[int], kept: int
    ) -> list[tuple[float, int, int]]:
        """Rules that settle some of `sets[value]` but not all, as (noisy penalty, value, literal).

        Every pattern needs a rule, so only those that settle one random pattern are looked at.
        """
        values, needs, rand, noise, pen = self._values, self._needs, self._random, P["noise"], P["pen"]
        options, unkept = [], ~kept
        for value, patterns in enumerate(sets):
            total, shift = patterns.bit_count(), int(rand() * patterns.bit_length())
            upper = patterns >> shift
            one = (upper & -upper) << shift
            options += [
                (noise * rand() - settled / total + (pen if needs(lit >> 1, 0) & unkept else 0), value, lit)
                for lit in pure[value]
                if values[lit] & one and (settled := (values[lit] & patterns).bit_count()) < total
            ]
        work.spend(6 + len(options) // 2 + (len(pure[0]) + len(pure[1])) // 14)
        return options

    def cubes(self, sets: Sequence[int], limit: int) -> list[Rule] | None:
        """Rules of whole cubes, for functions that no chain fits. They keep few of the gates in `needs`."""
        rest, rules, size = list(sets), [], -1
        while rest[0] and rest[1]:
            options = [
                option for value in (0, 1) if (option := self._cube(rest[value], rest[1 - value], value))
            ]
            if not options:
                return None
            _, covered, rule = max(options)
            rules.append(rule)
            rest[rule[1]] ^= covered
            size += len(rule[0])
            if size > limit:
                return None
        return rules or [([], int(bool(sets[1])))]

    def _cube(self, wanted: int, banned: int, value: int) -> tuple[float, int, Rule] | None:
        """A cube that holds on much of `wanted` and on none of `banned`, after its worth and its share."""
        values, cube = self._values, []
        divisors = [lit for lit in self._divisors if self._needs(lit >> 1, 0).bit_count() <= self._cheap]
        total, against = wanted.bit_count(), banned.bit_count()
        while banned:
            p, n = wanted.bit_count(), banned.bit_count()
            base, best, choice = log2(p / (p + n)), -1.0, 0
            for lit in divisors:
                a, b = (values[lit] & wanted).bit_count(), (values[lit] & banned).bit_count()
                if a * n < b * p:
                    a, b, lit = p - a, n - b, lit + 1
                if a and b < n and (gain := a * (log2(a / (a + b)) - base) * (1 if b else P["fin"])) > best:
                    best, choice = gain, lit
            work.spend(6 * self._scan_ticks)
            if not choice:
                return None
            cube.append(choice)
            wanted, banned = wanted & values[choice], banned & values[choice]
        settled = wanted.bit_count()
        return (_bits(total, against) - _bits(total - settled, against)) / len(cube), wanted, (cube, value)


def _bits(ones: int, zeros: int) -> float:
    """The information in a choice of `ones` patterns among `ones + zeros`."""
    return lgamma(ones + zeros + 1) - lgamma(ones + 1) - lgamma(zeros + 1)


P.update(pen=0.3, long=5, fin=1.5)
