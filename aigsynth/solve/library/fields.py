"""Reciprocals and quotients in a binary field, by way of its subfields (Paar's composite fields).

The reciprocal of the polynomial x spells the field's modulus, so one solution of the relation tells
which field it would be. An element of GF(2^2m) is then a pair over GF(2^m), and is inverted by one
inversion there and three products. Words must be in a polynomial basis, lowest power first.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.tables import PartialTable
from aigsynth.logic.tables.decisions import diagrams
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.certify import certify
from aigsynth.prove.parities import Span, build, compose, parity
from aigsynth.prove.solution import Solution
from aigsynth.sat.solver import Solver
from aigsynth.solve.library.rows import cube_of
from aigsynth.solve.library.xor_networks import plan

_WIDTHS = frozenset([*range(3, 9), 10, 12, 14, 16])
"""Each of these widths can be halved until a table suffices, and lets the proof try every input."""
_MOST_TABLE_WIDTH = 4
"""An even width beyond this takes fewer gates as a pair than as a table."""
_MOST_BASES = 128
"""At most so many bases are compared, to bound the time. That is all 64 of a field of eight bits."""
_TRIALS = range(3, 8)
"""Divisors on which the relation must agree with the field, before any gate is made."""


class Field:
    """Polynomials over GF(2) as integers, modulo an irreducible one."""

    def __init__(self, modulus: int) -> None:
        self.modulus, self.width = modulus, modulus.bit_length() - 1

    def times(self, a: int, b: int) -> int:
        product = 0
        for place in reversed(range(self.width)):
            product = _remainder(product << 1, self.modulus) ^ (a * ((b >> place) & 1))
        work.spend(self.width // 2)
        return product

    def power(self, a: int, exponent: int) -> int:
        result = 1
        for digit in f"{exponent:b}":
            result = self.times(self.times(result, result), a if digit == "1" else 1)
        return result

    def reciprocal(self, a: int) -> int:
        return self.power(a, (1 << self.width) - 2)


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None unless one output word is the reciprocal of one input word, or the quotient of two."""
    ins, outs = ([word.ordered for word in side] for side in (relation.input_words, relation.output_words))
    widths = {len(word) for word in ins + outs}
    if len(outs) != 1 or len(ins) not in (1, 2) or len(widths) > 1 or not widths <= _WIDTHS:
        return None
    solver = Solver(relation.aig, relation.root, light=True)
    for divisor, *dividends in permutations(ins):
        one = [lit for word in dividends for lit in cube_of(word, 1)]
        if not solver.solve([*one, *cube_of(divisor, 2)]):
            continue
        field = Field(1 + 2 * solver.number(outs[0]))
        trials = ([*one, *cube_of(divisor, a), *cube_of(outs[0], field.reciprocal(a))] for a in _TRIALS)
        if field.width == len(divisor) and _is_irreducible(field.modulus) and all(map(solver.solve, trials)):
            aig = relation.aig.clone()
            result = _reciprocal(aig, field, divisor)
            for word in dividends:
                result = _product(aig, field, word, result)
            functions = dict(zip(outs[0], result, strict=True))
            circuit = relation.implementation(aig, relation.xs, [functions[y] for y in relation.ys])
            proved = yield from certify(relation, circuit, "field")
            return proved if isinstance(proved, Solution) else None
    return None


def _remainder(a: int, modulus: int) -> int:
    while a.bit_length() >= modulus.bit_length():
        a ^= modulus << (a.bit_length() - modulus.bit_length())
    return a


def _is_irreducible(polynomial: int) -> bool:
    return all(
        _remainder(polynomial, factor) for factor in range(2, 1 << ((polynomial.bit_length() + 1) // 2))
    )


def _product(aig: Aig, field: Field, a: Sequence[int], b: Sequence[int]) -> list[int]:
    """The sum of the multiples of `a` that `b` picks. Products with the same `a` share the multiples."""
    rows = []
    for bit in b:
        rows.append([aig.and_(bit, lit) for lit in a])
        a = [aig.xor(lit, a[-1] * ((field.modulus >> place) & 1)) for place, lit in enumerate([0, *a[:-1]])]
    return [parity(aig, column) for column in zip(*rows, strict=True)]


def _reciprocal(aig: Aig, field: Field, a: Sequence[int]) -> list[int]:
    """With conjugates t + u = 1, the reciprocal of ht + lu is (lt + hu) / (hl + (h + l)^2 tu). 0 gives 0."""
    width, half = field.width, field.width // 2
    if width % 2 or width <= _MOST_TABLE_WIDTH:
        table = [field.reciprocal(row) for row in range(1 << width)]
        ones = [{row for row, value in enumerate(table) if (value >> place) & 1} for place in range(width)]
        return diagrams(aig, a, [PartialTable.of_rows(set(range(len(table))) - on, on) for on in ones])
    subfield = Field(next(filter(_is_irreducible, range(1 << half, 2 << half))))
    bases = islice(_bases(field, subfield), _MOST_BASES)
    there, back = min(bases, key=lambda maps: sum(image.bit_count() for each in maps for image in each))
    parts = _mapped(aig, there, a, 3 * half)
    high, low, square = parts[:half], parts[half:width], parts[width:]
    scale = _reciprocal(aig, subfield, list(map(aig.xor, _product(aig, subfield, high, low), square)))
    # The scale comes last, so it picks among multiples that are ready early.
    return _mapped(
        aig, back, [*_product(aig, subfield, low, scale), *_product(aig, subfield, high, scale)], width
    )


def _bases(field: Field, subfield: Field) -> Iterator[tuple[list[int], list[int]]]:
    """Pairs of linear maps, as the images of single bits: to h, l and (h + l)^2 tu, and back from h and l."""
    half, order = subfield.width, 1 << subfield.width
    for norm in (field.power(element, order + 1) for element in range(2, 1 << field.width)):
        powers = [field.power(norm, exponent) for exponent in range(half + 1)]
        if not compose(subfield.modulus, powers):
            break
    # The elements of trace 1 are x over its own trace, plus any element of the subfield.
    first = field.times(2, field.reciprocal(2 ^ field.power(2, order)))
    for offset in range(order):
        for twist in range(half):
            embedded = [field.power(power, 1 << twist) for power in powers[:half]]
            t = first ^ compose(offset, embedded)
            back = [field.times(element, unit) for unit in (t, t ^ 1) for element in embedded]
            span = Span()
            for place, image in enumerate(back):
                span.add(image, 1 << place)
            constant = span.reduce(field.times(t, t ^ 1))[1] % order  # In the subfield, h = l.
            there = []
            for place in range(field.width):
                pair = span.reduce(1 << place)[1]
                total = (pair ^ (pair >> half)) % order
                there.append(pair | (subfield.times(subfield.times(total, total), constant) << field.width))
            yield there, back


def _mapped(aig: Aig, images: Sequence[int], lits: Sequence[int], width: int) -> list[int]:
    forms = [
        sum(((image >> bit) & 1) << place for place, image in enumerate(images, 1)) for bit in range(width)
    ]
    return build(aig, forms, lits, plan(forms, ()))
