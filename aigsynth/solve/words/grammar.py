"""Enumerate terms by size, bottom up, as syntax-guided synthesis does.

Of terms that agree on the samples of a table, only the first is kept. There are no constants here but 0
and 1: the others are solved for afterwards.
"""

from collections.abc import Iterator, Sequence
from itertools import product

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE
from aigsynth.logic.words import Bits
from aigsynth.solve.words.ports import fields
from aigsynth.solve.words.samples import TermValues
from aigsynth.solve.words.terms import (
    LINEAR,
    ONE,
    SQUARE,
    ZERO,
    Term,
    choice,
    const,
    magnitude,
    make,
    negated,
    plus,
    subterms,
    within,
    word,
)

_MOST_TERMS = 4000
"""The limit on the terms of one size. Each costs some tens of microseconds for each output."""
_MOST_SHIFT = 255
"""Only a word of up to 8 bits is taken for a shift amount, since values grow with 2 to that power."""
_MOST_FIELDS = 32
"""A longer array needs a sorting network that no proof of ours would finish."""
_MOST_WIDTH = 300
"""The limit on a term's width. Wider ones come only from shifts of shifts."""


class Grammar:
    """The terms over some operands that differ on the samples of `table`."""

    def __init__(self, operands: Sequence[Term], table: TermValues) -> None:
        self._table = table
        self._seen: set[tuple[int, ...]] = set()
        self._sizes = [[], [term for term in operands if self._is_new(term)]]

    def terms(self, size: int) -> work.Steps[list[Term]]:
        """The terms with `size` operands and operators in all."""
        while len(self._sizes) <= size:
            found: list[Term] = []
            for count, term in enumerate(self._combinations(len(self._sizes))):
                if term.width <= _MOST_WIDTH and self._is_new(term):
                    found.append(term)
                if len(found) == _MOST_TERMS:
                    break
                if count % 256 == 0:
                    yield
            self._sizes.append(found)
        return self._sizes[size]

    def _combinations(self, size: int) -> Iterator[Term]:
        for term in self._sizes[size - 1]:
            yield from _measures(term)
            if size == 2:
                yield from _adjustments(term)
        for left in reversed(range(1, (size + 1) // 2)):
            smalls, larges = self._sizes[left], self._sizes[size - 1 - left]
            for (j, b), (i, a) in product(enumerate(larges), enumerate(smalls)):
                if smalls is not larges or i <= j:
                    yield from _symmetric(a, b)
                    yield from _ordered(a, b)
                    yield from _ordered(b, a)

    def _is_new(self, term: Term) -> bool:
        values = (term.signed, *self._table.values(term))
        new = values not in self._seen
        self._seen.add(values)
        work.spend(10)
        return new


def _measures(a: Term) -> Iterator[Term]:
    """The unary operators that apply to a term of any size."""
    if a.signed:
        yield magnitude(a)
    elif a.high > 1 and a.op not in ("ones", "length", "root"):
        yield from (make("ones", a), make("length", a), make("root", a, ONE, data=SQUARE))
    if _is_amount(a):
        yield make("shl", ONE, a)


def _adjustments(a: Term) -> Iterator[Term]:
    """The unary operators that apply only to an operand. Fitting finds most of them for larger terms."""
    yield from (negated(a), plus(a, 1), plus(a, -1), make("shr", a, ONE))
    yield make("xor", a, const(-1 if a.signed else (1 << a.width) - 1))
    if not a.signed:
        yield make("and", plus(a, -1), const((1 << a.width) - 1))
    if _is_amount(a):
        yield make("xor", make("shl", const(-1), a), const(-1))


def _symmetric(a: Term, b: Term) -> Iterator[Term]:
    yield from (make(op, a, b) for op in ("add", "mul", "and", "or", "xor"))
    yield from (choice(make("lt", a, b), a, b), choice(make("lt", a, b), b, a))


def _ordered(a: Term, b: Term) -> Iterator[Term]:
    yield make("sub", a, b)
    if not a.signed and not b.signed and b.high > 1:
        yield from (make(op, a, b, data=LINEAR) for op in ("root", "rest"))
    if _is_amount(b):
        yield from (make("shl", a, b), make("shr", a, b))
        if a.op == "word" and not a.signed:
            yield from (make("rotate", a, b, data=(a.width, sign)) for sign in (1, -1))


def _is_amount(term: Term) -> bool:
    return not term.signed and term.high <= (_MOST_SHIFT if term.op == "word" else _MOST_SHIFT // 4)


def signed_divisions(n: Term, d: Term) -> Iterator[Term]:
    """Quotients and remainders of a signed word: toward zero by a signed one, and down by an unsigned one."""
    below, signs_differ = make("lt", n, ZERO), make("xor", make("lt", n, ZERO), make("lt", d, ZERO))
    quotient, rest = (make(op, magnitude(n), magnitude(d), data=LINEAR) for op in ("root", "rest"))
    yield from (choice(signs_differ, negated(quotient), quotient), choice(below, negated(rest), rest))
    # For a negative n, the quotient is the complement of that of its complement.
    folded, unsigned = within(make("xor", n, negated(below)), 0, n.high), word(d.data[1:])
    quotient, rest = (make(op, folded, unsigned, data=LINEAR) for op in ("root", "rest"))
    yield make("xor", quotient, negated(below))
    yield choice(below, make("add", unsigned, make("xor", rest, const(-1))), rest)


def arrays(inputs: Sequence[Bits]) -> list[list[Bits]]:
    """The ways to see inputs as an array: the words of one width, or the equal fields of one word."""
    found = [[bits for bits in inputs if len(bits) == width] for width in sorted(set(map(len, inputs)))]
    found += [fields(bits, k) for bits in inputs for k in range(2, len(bits)) if len(bits) % k == 0]
    return [array for array in found if 2 <= len(array) <= _MOST_FIELDS and len(array[0]) > 1]


def rankings(array: Sequence[Bits], inputs: Sequence[Bits]) -> Iterator[Term]:
    """Terms for the value and the index of each rank, when the array is sorted in various ways.

    An input with a bit for each field may say which ones count. One as wide as a field may be an origin,
    and then the key is the distance from it, either way or around a ring.
    """
    count = len(array)
    keyings = [[word(bits, signed) for bits in array] for signed in (False, True)]
    for flags, flip in product([bits for bits in inputs if len(bits) == count], (0, 1)):
        keyings.append([word((*bits, flag ^ flip)) for bits, flag in zip(array, flags, strict=True)])
    for origin in (word(bits) for bits in inputs if len(bits) == len(array[0]) and bits not in array):
        gaps = [make("sub", key, origin) for key in keyings[0]]
        keyings += [list(map(magnitude, gaps)), [make("and", gap, const(origin.high)) for gap in gaps]]
    for keys, descending in product(keyings, (0, 1)):
        forward, backward = (make("sort", *order, data=(descending,)) for order in (keys, keys[::-1]))
        for rank in range(count):
            yield from (make("key", forward, data=(rank,)), make("place", forward, data=(rank,)))
        first, last = make("place", forward, data=(0,)), make("place", backward, data=(0,))
        for place in (first, make("sub", const(count - 1), last)):
            yield from (place, make("shl", ONE, place))


def truncations(term: Term) -> Iterator[Term]:
    """The term with ever more of the low bits of its words left out, for rules that allow slack."""

    def cut(part: Term, places: int) -> Term:
        if part.op == "word":
            signed, *bits = part.data
            return word((FALSE,) * places + tuple(bits[places:]), bool(signed)) if bits[places:] else part
        return make(part.op, *(cut(arg, places) for arg in part.args), data=part.data)

    for places in range(1, max((part.width for part in subterms([term]) if part.op == "word"), default=0)):
        yield cut(term, places)
