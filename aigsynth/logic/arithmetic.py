"""Gate structures for the operators on words. A word is a sequence of literals, lowest bit first.

Carries ripple, which takes the fewest gates. With `shallow` they go through the prefix network of Brent
and Kung, which has logarithmic depth and about a third more gates.
"""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import TypeVar

from aigsynth.logic.graph import FALSE, TRUE, Aig

T = TypeVar("T")
Word = Sequence[int]
_Span = tuple[int, int]
"""Whether some neighbouring bits generate a carry, and whether they let one through."""


def add(aig: Aig, a: Word, b: Word, carry: int = FALSE, shallow: bool = False) -> list[int]:
    """The sum, as wide as each operand."""
    if not shallow:
        return ripple(aig, a, b, carry)[0]
    spans = [half_adder(aig, p, q) for p, q in zip(a, b, strict=True)]
    spans[0] = _join(aig, (carry, FALSE), spans[0])[0], spans[0][1]
    carries = [carry, *(generates for generates, _ in brent_kung(partial(_join, aig), spans[:-1]))]
    return [aig.xor(differ, into) for (_, differ), into in zip(spans, carries, strict=True)]


def ripple(aig: Aig, a: Word, b: Word, carry: int = FALSE) -> tuple[list[int], list[int]]:
    """The sum from a ripple-carry adder, and the carry out of each column."""
    sums, carries = [], []
    for p, q in zip(a, b, strict=True):
        carry, total = full_adder(aig, p, q, carry)
        sums.append(total)
        carries.append(carry)
    return sums, carries


def subtract(aig: Aig, a: Word, b: Word, shallow: bool = False) -> list[int]:
    return add(aig, a, [lit ^ 1 for lit in b], TRUE, shallow)


def multiply(aig: Aig, a: Word, b: Word, shallow: bool = False) -> list[int]:
    """The product, as wide as each operand: by an array of adders, or with `shallow` by a tree of them.

    The optimizer gets far more out of the array where the operands are sign-extended.
    """
    if shallow:
        columns = [[aig.and_(a[k], b[place - k]) for k in range(place + 1)] for place in range(len(a))]
        return sum_columns(aig, columns, shallow)
    product = [FALSE] * len(a)
    for place, factor in enumerate(b):
        if factor != FALSE:
            row = [aig.and_(factor, lit) for lit in a[: len(a) - place]]
            product[place:] = ripple(aig, product[place:], row)[0]
    return product


def sum_columns(aig: Aig, bits: Sequence[Word], shallow: bool = False) -> list[int]:
    """The sum, where those in `bits[k]` weigh 2^k. Full adders bring each column down to two bits."""
    columns = [deque(lit for lit in column if lit != FALSE) for column in [*bits, []]]
    for place, column in enumerate(columns[:-1]):
        while len(column) > 2:
            carry, total = full_adder(aig, column.popleft(), column.popleft(), column.popleft())
            column.append(total)
            columns[place + 1].append(carry)
    first, second = ([column.pop() if column else FALSE for column in columns[:-1]] for _ in range(2))
    return add(aig, first, second, FALSE, shallow)


def divide(aig: Aig, a: Word, b: Word, signed: bool = False) -> tuple[list[int], list[int]]:
    """The quotient, which is rounded toward zero, and the remainder, by long division."""
    sign_a, sign_b = (a[-1], b[-1]) if signed else (FALSE, FALSE)
    rest, b = _negated_if(aig, sign_a, a), _negated_if(aig, sign_b, b)
    quotient = [FALSE] * len(a)
    for place in reversed(range(len(a))):
        width = len(a) - place
        difference, carries = ripple(aig, rest[place:], [lit ^ 1 for lit in b[:width]], TRUE)
        quotient[place] = fits = aig.and_(carries[-1], aig.any_(b[width:]) ^ 1)
        rest[place:] = [aig.mux(fits, new, old) for new, old in zip(difference, rest[place:], strict=True)]
    return _negated_if(aig, aig.xor(sign_a, sign_b), quotient), _negated_if(aig, sign_a, rest)


def _negated_if(aig: Aig, condition: int, a: Word) -> list[int]:
    return add(aig, [aig.xor(lit, condition) for lit in a], [FALSE] * len(a), condition)


def less(aig: Aig, a: Word, b: Word, shallow: bool = False) -> int:
    """Whether a < b, as unsigned numbers."""
    spans = [(aig.and_(p ^ 1, q), aig.or_(p ^ 1, q)) for p, q in zip(a, b, strict=True)]
    join = partial(_join, aig)
    below, _ = tree(join, spans) if shallow else reduce(join, spans)
    return below


def equal(aig: Aig, a: Word, b: Word) -> int:
    """The tree starts at the top, so that tests of ever more leading bits share their gates."""
    return aig.all_(aig.xor(p, q) ^ 1 for p, q in zip(reversed(a), reversed(b), strict=True))


def shift_right(aig: Aig, a: Word, amount: Word, fill: int = FALSE) -> list[int]:
    word = list(a)
    stages = (len(word) - 1).bit_length()
    for stage, select in enumerate(amount[:stages]):
        moved = word[1 << stage :] + [fill] * (1 << stage)
        word = [aig.mux(select, p, q) for p, q in zip(moved, word, strict=True)]
    in_range = aig.any_(amount[stages:]) ^ 1
    return [aig.mux(in_range, lit, fill) for lit in word]


def half_adder(aig: Aig, a: int, b: int) -> tuple[int, int]:
    """The carry and the sum, which shares the carry's gate."""
    both = aig.and_(a, b)
    return both, aig.and_(both ^ 1, aig.or_(a, b))


def full_adder(aig: Aig, a: int, b: int, c: int) -> tuple[int, int]:
    """The carry and the sum. The path from `c` is the shortest."""
    if TRUE in (a, b, c) and FALSE not in (a, b, c):
        # An adder is its own dual, and a 0 saves more gates than a 1.
        carry, total = full_adder(aig, a ^ 1, b ^ 1, c ^ 1)
        return carry ^ 1, total ^ 1
    generated, differ = half_adder(aig, a, b)
    passed, total = half_adder(aig, differ, c)
    return aig.or_(generated, passed), total


def _join(aig: Aig, low: _Span, high: _Span) -> _Span:
    return aig.or_(high[0], aig.and_(high[1], low[0])), aig.and_(high[1], low[1])


def tree(join: Callable[[T, T], T], items: Sequence[T]) -> T:
    """The join of all `items`, of which there is at least one, as a balanced tree."""
    half = len(items) // 2
    return join(tree(join, items[:half]), tree(join, items[half:])) if half else items[0]


def brent_kung(join: Callable[[T, T], T], items: Sequence[T]) -> list[T]:
    """For each item, its join with all that come before it."""
    if len(items) < 2:
        return list(items)
    pairs = brent_kung(join, list(map(join, items[::2], items[1::2])))
    later = (pairs[k // 2] if k % 2 else join(pairs[k // 2 - 1], items[k]) for k in range(1, len(items)))
    return [items[0], *later]
