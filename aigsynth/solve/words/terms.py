"""Expressions over words. Their values are whole numbers, which never wrap around.

A term is what the search guesses before any width is chosen, and `lowering` turns it into the fixed-width
operations of `logic/words.py`, whose names it shares. Each term knows bounds on its value, and those
decide the width of its logic. Only an output cuts a term to its own width. Equal terms are one object, so
that they share their values and their logic.
"""

import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any
from weakref import WeakValueDictionary

from aigsynth.logic.words import Bits
from aigsynth.solve.words import networks

Polynomial = tuple[int, ...]
"""The coefficients of y, y², ... None is negative, so the value grows with y."""

LINEAR, SQUARE, PRONIC, CUBE = (1,), (0, 1), (1, 1), (0, 0, 1)


class Term:
    """`data` holds what is fixed about the operator, such as a constant's value. Build with `make`."""

    __slots__ = ("__weakref__", "args", "data", "high", "low", "op")

    def __init__(self, op: str, args: tuple["Term", ...], data: tuple[int, ...]) -> None:
        self.op, self.args, self.data = op, args, data
        self.low, self.high = _bounds(op, args, data)

    def __repr__(self) -> str:
        if self.op == "word":
            return f"{'s' if self.data[0] else 'u'}{self.width}@{max(self.data[1:]) >> 1}"
        return f"{self.op}({', '.join(map(repr, (*self.args, *self.data)))})"

    @property
    def signed(self) -> bool:
        return self.low < 0

    @property
    def width(self) -> int:
        """The bits that hold every value, in two's complement if some are negative."""
        return max(self.high, ~self.low, 0).bit_length() + self.signed or 1


_terms: WeakValueDictionary[tuple[str, tuple[Term, ...], tuple[int, ...]], Term] = WeakValueDictionary()


def make(op: str, *args: Term, data: tuple[int, ...] = ()) -> Term:
    """The one term with this operator, arguments and data."""
    key = op, args, data
    term = _terms.get(key)
    if term is None:
        term = _terms[key] = Term(*key)
    return term


def word(bits: Bits, signed: bool = False) -> Term:
    """The number whose bits are these literals of the relation."""
    return make("word", data=(signed, *bits))


def const(value: int) -> Term:
    return make("const", data=(value,))


def plus(term: Term, offset: int) -> Term:
    if term.op == "const":
        return const(term.low + offset)
    return make("add" if offset > 0 else "sub", term, const(abs(offset))) if offset else term


def times(term: Term, factor: int) -> Term:
    if term.op == "const" or factor == 0:
        return const(term.low * factor)
    return term if factor == 1 else make("mul", term, const(factor))


def negated(term: Term) -> Term:
    return make("sub", ZERO, term)


def total(terms: Iterable[Term]) -> Term:
    """The sum, as a balanced tree."""
    parts = [term for term in terms if term is not ZERO] or [ZERO]
    half = len(parts) // 2
    return make("add", total(parts[:half]), total(parts[half:])) if half else parts[0]


def linear(parts: Iterable[tuple[int, Term]], offset: int = 0) -> Term:
    """The offset plus each term times its factor, with one subtraction at most."""
    parts = [*parts, (offset, ONE)]
    gains, losses = (total(times(t, abs(k)) for k, t in parts if k * sign > 0) for sign in (1, -1))
    return gains if losses is ZERO else make("sub", gains, losses)


def choice(test: Term, then: Term, otherwise: Term) -> Term:
    if then is ONE and otherwise is ZERO:
        return test
    return then if then is otherwise else make("mux", test, then, otherwise)


def magnitude(term: Term) -> Term:
    either = choice(make("lt", term, ZERO), negated(term), term)
    return within(either, 0, max(term.high, -term.low)) if term.signed else term


def within(term: Term, low: int, high: int) -> Term:
    """The same value with tighter bounds. Its logic is right only where they hold."""
    return make("within", term, data=(max(low, term.low), min(high, term.high)))


def subterms(terms: Iterable[Term]) -> list[Term]:
    """The terms and all that they are made of, each once."""
    seen: dict[Term, None] = {}
    stack = list(terms)
    while stack:
        term = stack.pop()
        if term not in seen:
            seen[term] = None
            stack += term.args
    return list(seen)


def evaluated(polynomial: Polynomial, y: int) -> int:
    return sum(coefficient * y**power for power, coefficient in enumerate(polynomial, 1))


def largest_root(polynomial: Polynomial, n: int) -> int:
    """The largest y at which the polynomial is at most n, or 0."""
    if polynomial == LINEAR:
        return max(n, 0)
    y = 0
    for place in reversed(range(n.bit_length() // len(polynomial) + 1)):
        if evaluated(polynomial, y + (1 << place)) <= n:
            y += 1 << place
    return y


def meaning(term: Term) -> Callable[..., Any]:
    """The value of an operator from those of its arguments.

    `root` is the largest y with d·P(y) ≤ n, so a quotient if P is linear, and `rest` is n - d·P(y). For
    d = 0 they are what the logic gives: all ones, and the low bits of n. `sort` has a list of keys and
    their places as its value, from which `key` and `place` pick.
    """
    data = term.data
    match term.op:
        case "root":
            return lambda n, d: largest_root(data, n // d) if d else (1 << term.width) - 1
        case "rest":
            return lambda n, d: (
                n - d * evaluated(data, largest_root(data, n // d)) if d else n % (1 << term.width)
            )
        case "rotate":
            width, sign = data
            return lambda a, k: ((a << width | a) >> (k * sign % width)) % (1 << width)
        case "sort":
            return lambda *keys: networks.run(keys, descending=bool(data[0]))
        case "key" | "place":
            return lambda ranked: ranked[data[0]][term.op == "place"]
    return _PLAIN[term.op]


_PLAIN: dict[str, Callable[..., int]] = {
    "add": operator.add,
    "sub": operator.sub,
    "mul": operator.mul,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "shl": operator.lshift,
    "shr": operator.rshift,
    "lt": operator.lt,
    "eq": operator.eq,
    "mux": lambda test, then, otherwise: then if test else otherwise,
    "within": int,
    "ones": int.bit_count,
    "length": int.bit_length,
}


def _bounds(op: str, args: Sequence[Term], data: tuple[int, ...]) -> tuple[int, int]:
    if op == "word":
        return _all_values(len(data) - 1, bool(data[0]))
    if op in ("const", "within"):
        return data[0], data[-1]
    a, b = args[0], args[-1]
    match op:
        case "add" | "sub" | "mul" | "shl" | "shr":
            corners = [_PLAIN[op](p, q) for p in (a.low, a.high) for q in (b.low, b.high)]
            return min(corners), max(corners)
        case "and" if not (a.signed and b.signed):
            return 0, min(each.high for each in args if not each.signed)
        case "and" | "or" | "xor":
            return _all_values(common_width(a, b), a.signed or b.signed)
        case "lt" | "eq":
            return 0, 1
        case "mux" | "sort" | "key":
            options = args[1:] if op == "mux" else args
            return min(each.low for each in options), max(each.high for each in options)
        case "place":
            return 0, len(a.args) - 1
        case "ones" | "length":
            return 0, a.width
        case "rotate":
            return _all_values(data[0], False)
        case "root":
            most = largest_root(data, a.high // max(b.low, 1))
            return 0, most if b.low else (1 << most.bit_length()) - 1
    most = largest_root(data, a.high)
    left = max(0, b.high * (evaluated(data, most + 1) - evaluated(data, most)) - 1)
    return 0, min(a.high, left if b.low else (1 << left.bit_length()) - 1)


def common_width(a: Term, b: Term) -> int:
    """The least width that holds both: in two's complement if either can be negative."""
    return max(each.width + (a.signed != b.signed and not each.signed) for each in (a, b))


def _all_values(width: int, signed: bool) -> tuple[int, int]:
    low = -(1 << (width - 1)) if signed else 0
    return low, low + (1 << width) - 1


ZERO, ONE = const(0), const(1)
