"""Solve for the constants that take a term to an output, since no enumeration could guess them.

For a term t and an output y, the forms are y = ±t + b, y = t >> k, y = (t + b) mod m, and the largest y
with c·d·P(y) ≤ p·t + b. The last is any scaling, rounded quotient or root. Apart from those, y may be a
sum of several terms with factors, modulo its own width. A fit is only a guess, and may miss samples.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from itertools import pairwise
from math import floor, gcd
from operator import add, sub

from aigsynth.logic import work
from aigsynth.solve.words.samples import TermValues
from aigsynth.solve.words.target import Target
from aigsynth.solve.words.terms import (
    CUBE,
    LINEAR,
    ONE,
    PRONIC,
    SQUARE,
    Polynomial,
    Term,
    const,
    evaluated,
    linear,
    make,
    negated,
    plus,
    times,
    within,
)

_LEAST_POINTS = 8
"""A curve is fitted to at least so many samples, since fewer would lie on some line by chance."""
_RARE = 12
"""A value that more than one sample in this many has may be a limit, at which the output saturates."""
_MOST_CUTS = 24
"""The limit on the slopes that are tried for one line. A line that exists is found in far fewer."""

_Point = tuple[int, int, int]
"""A sample, and the least and the greatest value that it allows."""
_Chooser = Callable[[Fraction, Fraction], Fraction]


class Fitter:
    """Fits terms to the samples of one table."""

    def __init__(self, target: Target, table: TermValues) -> None:
        self._table, self._mask = table, target.mask
        self._ys = ys = target.values[: table.count]
        counts, half = Counter(ys), target.mask // 2
        self._commonest = max(counts.values())
        self._telling = [k for k in range(len(ys)) if target.down[k] + target.up[k] <= half]
        """The samples that rule out at least half of the output's values."""
        rare = [k for k in self._telling if counts[ys[k]] * _RARE <= len(ys)]
        signed = [y - target.mask - 1 if y > half else y for y in ys]
        magnitudes = [abs(y) for y in signed]
        readings = [ys] if signed == ys else [ys, signed, magnitudes]
        choices = [self._telling] if rare == self._telling else [self._telling, rare]
        self._curves = [
            _Curve(
                [(k, reading[k] - target.down[k], reading[k] + target.up[k]) for k in chosen],
                reading is magnitudes,
            )
            for reading in readings
            for chosen in choices
            if len(chosen) >= _LEAST_POINTS
        ]

    def fits(self, term: Term) -> Iterator[Term]:
        """Terms made of this one and constants, which match the output on many samples."""
        ts = self._table.values(term)
        work.spend(10 + len(ts) // 2)
        yield from self._offsets(term, ts)
        yield from self._slices(term, ts)
        yield from self._remainders(term, ts)
        for curve in self._curves:
            for sign in curve.directions(ts):
                for fitted in self._scalings(curve, term if sign > 0 else negated(term)):
                    yield from (fitted, negated(fitted)) if curve.is_magnitude else (fitted,)

    def quotients(self, term: Term, divisor: Term) -> Iterator[Term]:
        """Fits of the form (p·term + b) / (c·divisor)."""
        for curve in self._curves:
            if curve.points[0][1] >= 0:
                yield from curve.roots(self._table, term, divisor, LINEAR)

    def sum_of(self, terms: Sequence[Term], among: int = -1) -> Term:
        """The weighted sum of the terms and a constant that fits the set `among` of the samples.

        It is found by Gaussian elimination modulo a power of two, where only an odd number can be a pivot.
        """
        chosen = [k for k in self._telling if (among >> k) & 1][: len(terms) + 2 * _LEAST_POINTS]
        columns, mask = [*map(self._table.values, (*terms, ONE)), self._ys], self._mask
        rows = [[column[k] & mask for column in columns] for k in chosen]
        pivots: dict[int, int] = {}
        for j in range(len(terms) + 1):
            odd = [k for k, row in enumerate(rows) if row[j] & 1 and k not in pivots.values()]
            if odd:
                pivots[j], inverse = odd[0], pow(rows[odd[0]][j], -1, mask + 1)
                pivot = [entry * inverse & mask for entry in rows[odd[0]]]
                rows = [[(a - row[j] * b) & mask for a, b in zip(row, pivot, strict=True)] for row in rows]
                rows[odd[0]] = pivot
                work.spend(len(rows) * len(pivot) // 4)
        return linear((self._centred(rows[k][-1]), [*terms, ONE][j]) for j, k in pivots.items())

    def _scalings(self, curve: "_Curve", term: Term) -> Iterator[Term]:
        for polynomial in (LINEAR, SQUARE, PRONIC, CUBE) if curve.points[0][1] >= 0 else (LINEAR,):
            if fitted := list(curve.roots(self._table, term, ONE, polynomial)):
                yield from fitted
                return

    def _offsets(self, term: Term, ts: Sequence[int]) -> Iterator[Term]:
        """Fits of the form ±term + b, if they serve clearly more samples than a constant output would."""
        least = self._commonest + max(2, (len(ts) - self._commonest) // 6)
        for combine in (sub, add):
            offsets = [each & self._mask for each in map(combine, self._ys, ts)]
            if len(set(offsets)) <= len(ts) - least + 1:
                for offset, count in Counter(offsets).most_common(2):
                    if count >= least and combine is add and offset == self._mask:
                        yield make("xor", term, negated(ONE))  # -t - 1 needs no adder.
                    elif count >= least:
                        yield linear([(1 if combine is sub else -1, term)], self._centred(offset))

    def _slices(self, term: Term, ts: Sequence[int]) -> Iterator[Term]:
        places: Sequence[int] = range(1, term.width)
        for k in self._telling:
            t, y = ts[k], self._ys[k]
            if not (places := [place for place in places if t >> place & self._mask == y]):
                return
        yield from (make("shr", term, const(place)) for place in places[:1])

    def _remainders(self, term: Term, ts: Sequence[int]) -> Iterator[Term]:
        modulus, most = 0, max(self._ys)
        gaps = (self._ys[k] - ts[k] for k in self._telling)
        offset = next(gaps, 0)
        for gap in gaps:
            if 0 < (modulus := gcd(modulus, gap - offset)) <= most:
                return
        if modulus.bit_count() > 1:
            yield make(
                "rest", plus(term, (offset + term.low) % modulus - term.low), const(modulus), data=LINEAR
            )

    def _centred(self, value: int) -> int:
        return value - self._mask - 1 if value > self._mask // 2 else value


class _Curve:
    """The output's allowed values in ascending order, divided by the step that they have in common."""

    def __init__(self, points: list[_Point], is_magnitude: bool) -> None:
        self.is_magnitude = is_magnitude
        self._step = gcd(*(value - points[0][1] for _, *values in points for value in values)) or 1
        if any(low < high for _, low, high in points):
            self._step = 1
        self._phase = points[0][1] % self._step
        scaled = ((k, low // self._step, high // self._step) for k, low, high in points)
        self.points = sorted(scaled, key=lambda point: point[1])
        chain = self.points[:1]
        for point in self.points:
            if point[1] > chain[-1][2]:
                chain.append(point)
        self._rises = [(a[0], b[0]) for a, b in pairwise(chain)]

    def directions(self, ts: Sequence[int]) -> list[int]:
        """[1] if the output grows with the term, [-1] if it falls, and else nothing, as for most terms."""
        if not self._rises:
            return []
        sign = 1 if ts[self._rises[0][0]] < ts[self._rises[0][1]] else -1
        return [sign] if all((ts[j] - ts[i]) * sign > 0 for i, j in self._rises) else []

    def roots(self, table: TermValues, term: Term, divisor: Term, polynomial: Polynomial) -> Iterator[Term]:
        ts, ds = table.values(term), table.values(divisor)
        bands = [
            (ts[k], ds[k] * evaluated(polynomial, low), ds[k] * evaluated(polynomial, high + 1))
            for k, low, high in self.points
            if ds[k]
        ]
        work.spend(2 * len(bands))
        for chooser in (_simplest, _dyadic):
            if not bands or not (line := _line(bands, chooser)):
                return
            slope, offsets = line
            for offset in _plain_numbers(offsets):
                scaled = _divided(linear([(slope.numerator, term)], offset), slope.denominator)
                if (divisor, polynomial) != (ONE, LINEAR):
                    scaled = make("root", within(scaled, 0, abs(scaled.high)), divisor, data=polynomial)
                yield plus(times(scaled, self._step), self._phase)


def _line(bands: Sequence[tuple[int, int, int]], choose: _Chooser) -> tuple[Fraction, range] | None:
    """A slope p/c and the offsets b with low ≤ (p·t + b)/c < high in each band, by cutting planes."""
    least, most = Fraction(0), Fraction(2 * max(abs(high) + abs(low) for _, low, high in bands))
    for _ in range(_MOST_CUTS):
        slope = choose(least, most)
        p, c = slope.numerator, slope.denominator
        start, t_low, low = max((c * low - p * t, t, low) for t, low, _ in bands)
        stop, t_high, high = min((c * high - p * t, t, high) for t, _, high in bands)
        work.spend(30 + len(bands) // 2)
        if start < stop:
            return slope, range(start, stop)
        if t_low > t_high:
            least = Fraction(low - high, t_low - t_high)
        elif t_low < t_high:
            most = Fraction(low - high, t_low - t_high)
        if t_low == t_high or least >= most:
            break
    return None


def _simplest(least: Fraction, most: Fraction) -> Fraction:
    """The fraction with the smallest terms strictly between two others, by continued fractions."""
    whole = floor(least)
    if whole + 1 < most:
        return Fraction(whole + 1)
    if least == whole:
        return whole + Fraction(1, floor(1 / (most - whole)) + 1)
    return whole + 1 / _simplest(1 / (most - whole), 1 / (least - whole))


def _dyadic(least: Fraction, most: Fraction) -> Fraction:
    """Likewise with a power of two as the denominator, which needs no divider."""
    scale = 1
    while (slope := Fraction(floor(least * scale) + 1, scale)) >= most:
        scale *= 2
    return slope


def _plain_numbers(numbers: range) -> list[int]:
    """The cheapest offsets: the one with the most trailing zeros, and the one nearest to 0."""
    if 0 in numbers:
        return [0]
    place = ((numbers.start - 1) ^ numbers[-1]).bit_length() - 1
    return list(dict.fromkeys([numbers[-1] >> place << place, min(numbers[0], numbers[-1], key=abs)]))


def _divided(term: Term, divisor: int) -> Term:
    """The quotient, rounded down. Adding a multiple of the divisor keeps the dividend from being negative."""
    if divisor.bit_count() == 1:
        return make("shr", term, const(divisor.bit_length() - 1)) if divisor > 1 else term
    lift = max(0, -(term.low // divisor))
    return plus(make("root", plus(term, lift * divisor), const(divisor), data=LINEAR), -lift)
