"""Arithmetic for stating rules in tests, and a way to run a circuit on whole numbers."""

from bit_rules import over_words

from aigsynth.logic import arithmetic
from aigsynth.logic.simulate import evaluate


class Number:
    """A word of a graph, with the operators of Python's integers. Every result has the width of its left."""

    def __init__(self, aig, bits):
        self.aig, self.bits = aig, list(bits)

    def _bits_of(self, other):
        return [other >> k & 1 for k in range(len(self.bits))] if isinstance(other, int) else other.bits

    def _apply(self, build, other):
        return Number(self.aig, build(self.aig, self.bits, self._bits_of(other)))

    def __add__(self, other):
        return self._apply(arithmetic.add, other)

    def __sub__(self, other):
        return self._apply(arithmetic.subtract, other)

    def __mul__(self, other):
        return self._apply(arithmetic.multiply, other)

    def __rshift__(self, other):
        return self._apply(arithmetic.shift_right, other)

    def __getitem__(self, places):
        part = self.bits[places]
        return Number(self.aig, part + [0] * (len(self.bits) - len(part)))

    def signed(self, width):
        return Number(self.aig, self.bits[:width] + [self.bits[width - 1]] * (len(self.bits) - width))

    def __eq__(self, other):
        return Truth(self.aig, arithmetic.equal(self.aig, self.bits, self._bits_of(other)))

    def __lt__(self, other):
        return Truth(self.aig, (self - other).bits[-1])

    def __gt__(self, other):
        return ~(self < other) & ~(self == other)

    def __le__(self, other):
        return ~(self > other)

    def __ge__(self, other):
        return ~(self < other)


class Truth:
    def __init__(self, aig, lit):
        self.aig, self.lit = aig, lit

    def __and__(self, other):
        return Truth(self.aig, self.aig.and_(self.lit, other.lit))

    def __or__(self, other):
        return Truth(self.aig, self.aig.or_(self.lit, other.lit))

    def __invert__(self):
        return Truth(self.aig, self.lit ^ 1)


def rules(inputs, outputs, formula):
    """The relation `formula(word, ...)`, computed with bits to spare so that nothing wraps around."""
    width = 2 * max((inputs | outputs).values()) + 4

    def root(aig, *words):
        return formula(*(Number(aig, word + [0] * (width - len(word))) for word in words)).lit

    return over_words(inputs, outputs, root)


def run(circuit, inputs, outputs, *numbers):
    """The circuit's output words for these input words. `inputs` and `outputs` give the widths."""
    row = [bool(n >> k & 1) for n, width in zip(numbers, inputs.values(), strict=True) for k in range(width)]
    bits = iter(evaluate(circuit.aig, circuit.roots, row))
    return tuple(sum(next(bits) << k for k in range(width)) for width in outputs.values())
