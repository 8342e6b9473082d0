"""Conditionals by divide and conquer, after Alur, Radhakrishna and Udupa's EUSolver.

A few terms that each serve some samples are picked to cover all of them, and a decision tree over
comparisons tells their samples apart. A sample may allow several terms, which is why the tree is grown
here and not by a library of classifiers.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from itertools import combinations
from math import log2
from operator import and_

from aigsynth.logic import work
from aigsynth.logic.masks import mask_of
from aigsynth.solve.words.choices import addends, either, shared
from aigsynth.solve.words.target import Target
from aigsynth.solve.words.terms import ONE, ZERO, Term, const, make, subterms, word

_MOST_LEAVES = 9
"""Enough for the eight cases of a 3-bit opcode, and one more."""
_MOST_TESTS = 12
"""The limit on the tests in one tree. A larger tree overfits the samples."""
_TERMS_PER_LEAF = 4
"""So many terms are kept for a leaf. They may suggest different tests, as a sum and a signed sum do."""
_MOST_COMPARED = 24
"""Each pair of terms gives three tests, so these are some 800."""
_TOLERANCE = 4
"""A tree that prefers cheap tests takes one that gains up to a quarter less information than the best."""
_CONTROL_BITS = 5
"""Each bit of a word this narrow is a test, as those of an opcode are."""

Weigher = Callable[[Iterable[Term]], int]
"""Estimates the gates that some terms take together."""
_Tree = int | tuple[Term, "_Tree", "_Tree"]
"""A leaf is the set of the samples that its term serves."""


def conditionals(
    target: Target,
    covers: Mapping[Term, int],
    operands: Sequence[Term],
    signals: Iterable[Term],
    weigh: Weigher,
) -> Iterator[Term]:
    """Terms that serve every sample. Their tests are `signals`, or compare their leaves and `operands`."""
    table = target.samples.all
    leaves = _leaves(covers, table.everywhere, weigh)
    if leaves is None or len(leaves) < 2:
        return
    terms = [term for equals in leaves.values() for term in equals]
    firsts = [equals[0] for equals in leaves.values()]
    # In a choice among many words each comparison gains little, so a large pool would let chance tests win.
    plain = sorted((term for term in terms if term.op == "word"), key=lambda term: term.data)
    alike = ([term for term in plain if term.signed == signed] for signed in (False, True))
    pools = [[make("lt", *pair) for pair in combinations(words, 2)] for words in alike if len(words) > 2]
    for pool in [*pools, [*_tests(terms, operands, len(target.bits)), *signals]]:
        tests: dict[int, list[Term]] = {}
        for test in pool:
            tests.setdefault(mask_of(table.values(test)), []).append(test)
        for prefers_cheap in (True, False):
            grower = _Grower(list(leaves), tests, lambda used: weigh([*firsts, *used]), prefers_cheap)
            if not (tree := grower.grow(table.everywhere)):
                break
            chosen: dict[int, Term] = {}
            for leaf, equals in leaves.items():
                chosen[leaf] = min(equals, key=lambda term: weigh([*grower.used, *chosen.values(), term]))
            yield from dict.fromkeys(_decision_list(tree, chosen, shares) for shares in (False, True))


def _leaves(covers: Mapping[Term, int], everywhere: int, weigh: Weigher) -> dict[int, list[Term]] | None:
    """A greedy cover: some sets of samples, each with the cheapest terms that serve it."""
    picked: list[Term] = []

    def missed() -> int:
        return reduce(and_, (~covers[term] for term in picked), everywhere)

    def cheapest(terms: Iterable[Term]) -> list[Term]:
        return sorted(terms, key=lambda term: (weigh([*picked, term]), term.width))

    while left := missed():
        gains = {term: (cover & left).bit_count() for term, cover in covers.items()}
        most = max(gains.values(), default=0)
        work.spend(len(gains) // 2)
        if not most or len(picked) == _MOST_LEAVES:
            return None
        picked.append(cheapest(term for term in gains if gains[term] == most)[0])
    # An early pick may have won by samples that a later one serves anyway.
    for _ in range(len(picked)):
        del picked[0]
        if left := missed():
            picked.append(cheapest(term for term in covers if not left & ~covers[term])[0])
    return {
        covers[leaf]: cheapest(t for t in covers if covers[t] == covers[leaf])[:_TERMS_PER_LEAF]
        for leaf in picked
    }


def _tests(leaves: Sequence[Term], operands: Sequence[Term], width: int) -> Iterator[Term]:
    parts = [part for part in subterms(leaves) if part.op != "sort"]
    rests = [make("rest", *part.args, data=part.data) for part in parts if part.op == "root"]
    limits = [const(limit) for limit in (0, (1 << width) - 1, (1 << width) // 2 - 1, -(1 << width) // 2)]
    compared = list(dict.fromkeys([*leaves, *limits, *rests, *operands, *parts]))[:_MOST_COMPARED]
    for a, b in combinations(compared, 2):
        yield from (make("lt", a, b), make("lt", b, a), make("eq", a, b))
    words = [term.data[1:] for term in operands if term.op == "word"]
    yield from (word((lit,)) for bits in words if len(bits) <= _CONTROL_BITS for lit in bits)
    signs = dict.fromkeys(word(bits[-1:]) for bits in words)
    yield from (make("xor", a, b) for a, b in combinations(signs, 2))


class _Grower:
    """Grows a decision tree from the top, by the information gain of each test."""

    def __init__(
        self, leaves: list[int], tests: Mapping[int, list[Term]], weigh: Weigher, prefers_cheap: bool
    ) -> None:
        self._prefers_cheap = prefers_cheap
        self._leaves, self._tests, self._weigh = leaves, tests, weigh
        self.used: list[Term] = []

    def grow(self, samples: int) -> _Tree | None:
        for leaf in self._leaves:
            if not samples & ~leaf:
                return leaf
        splits = [split for split in self._tests if split & samples not in (0, samples)]
        if not splits or len(self.used) == _MOST_TESTS:
            return None
        work.spend(3 * len(splits) * len(self._leaves))
        scores = {split: self._entropy(samples & split) + self._entropy(samples & ~split) for split in splits}
        least = min(scores.values())
        bound = least + self._prefers_cheap * min(least, abs(self._entropy(samples) - least)) // _TOLERANCE
        tied = [(test, split) for split in splits if scores[split] <= bound for test in self._tests[split]]
        test, split = min(tied, key=lambda pair: self._weigh([*self.used, pair[0]]))
        self.used.append(test)
        then = self.grow(samples & split)
        otherwise = then and self.grow(samples & ~split)
        return (test, then, otherwise) if then and otherwise else None

    def _entropy(self, samples: int) -> int:
        """The bits that it takes to name a leaf for each sample, rounded so that all machines agree."""
        count, bits = samples.bit_count(), 0.0
        for leaf in sorted(self._leaves, key=lambda leaf: -(leaf & samples).bit_count()):
            if served := (leaf & samples).bit_count():
                bits += served * log2(count / served)
                samples &= ~leaf
        return round(bits)


def _decision_list(tree: _Tree, leaves: Mapping[int, Term], shares: bool) -> Term:
    """The tree, with one multiplexer of words for each leaf after the first, however often that occurs."""

    def reached(node: _Tree) -> list[int]:
        return [node] if isinstance(node, int) else reached(node[1]) + reached(node[2])

    def term_of(node: _Tree, values: Mapping[int, Term]) -> Term | None:
        """None where only leaves without a value are reached, and any value will do."""
        if isinstance(node, int):
            return values.get(node)
        then, otherwise = term_of(node[1], values), term_of(node[2], values)
        return either(node[0], then, otherwise) if then and otherwise else then or otherwise

    order = [leaf for leaf in leaves if leaf in reached(tree)]
    if shares:
        order.sort(key=lambda leaf: addends(leaves[leaf]) is None)
    elif len(order) == len(reached(tree)):
        return term_of(tree, leaves) or ZERO
    result = leaves[order[0]]
    for count, leaf in enumerate(order[1:], 1):
        test = term_of(tree, dict.fromkeys(order[:count], ZERO) | {leaf: ONE})
        result = (shared if shares else either)(test or ZERO, leaves[leaf], result)
    return result
