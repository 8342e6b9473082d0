"""Digit recurrence, in its restoring form: the largest y with d·P(y) ≤ n, one bit at a time from the top.

This is long division if P is linear, and the schoolbook square or cube root otherwise. The test is never
built in full. Each trial subtracts what its bit would add to d·P(y) from what is left of n, and the
Taylor coefficients at the y so far give that amount by shifts and additions.
"""

from math import comb
from typing import NamedTuple

from aigsynth.solve.words.terms import (
    ZERO,
    Polynomial,
    Term,
    choice,
    const,
    evaluated,
    make,
    times,
    total,
    within,
)


class Recurrence(NamedTuple):
    root: Term
    rest: Term
    rests: list[Term]
    """What is left after each trial."""


def recurrence(n: Term, d: Term, polynomial: Polynomial, width: int) -> Recurrence:
    """The terms of the divider. They are right for the inputs at which the root fits in `width` bits."""
    top = evaluated(polynomial, 1 << width)

    def bounded(rest: Term, step: int) -> Term:
        """The remainder with its bound: it is less than what one more step of this size would subtract."""
        return within(rest, 0, d.high * (top - evaluated(polynomial, (1 << width) - step)) - 1)

    taylor = {power: times(d, coefficient) for power, coefficient in enumerate(polynomial, 1)}
    digits, rests, rest = [], [], bounded(n, 1 << width)
    for place in reversed(range(width)):
        step = 1 << place
        gains = [
            total(times(taylor[j], comb(j, k) * step ** (j - k)) for j in reversed(taylor) if j > k)
            for k in range(len(polynomial) + 1)
        ]
        fits, left = _trial(rest, gains[0])
        rest = bounded(choice(fits, left, rest), step)
        taylor = {k: total([old, choice(fits, gains[k], ZERO)]) for k, old in taylor.items()}
        digits.append(times(fits, step))
        rests.append(rest)
    return Recurrence(total(digits), rest, rests)


def folded(n: Term, modulus: int) -> Term:
    """A shorter number with the same remainder, as in casting out nines, which makes a shallower divider."""
    for period in range(1, n.width // 2):
        if (1 << period) % modulus == 1:
            half = max(1, round(n.width / 2 / period)) * period
            return folded(make("add", *_split(n, half)), modulus)
    return n


def _trial(rest: Term, amount: Term) -> tuple[Term, Term]:
    """Whether the amount can be taken, and what that leaves. Its excess bits need no subtractor."""
    excess, low = _split(amount, rest.width) if amount.width > rest.width else (ZERO, amount)
    left = make("sub", rest, low)
    return make("and", make("lt", const(-1), left), make("eq", excess, ZERO)), left


def _split(n: Term, place: int) -> tuple[Term, Term]:
    return make("shr", n, const(place)), make("and", n, const((1 << place) - 1))
