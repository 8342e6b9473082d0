"""The gates that Verilog's operators stand for. A word is a list of literals, lowest bit first.

`logic.arithmetic` is not used on purpose: it made the gates that a written operator is checked against.
"""

from aigsynth.logic.graph import FALSE, TRUE, Aig

Word = list[int]


def binary(aig: Aig, operator: str, a: Word, b: Word, signed: bool) -> Word:
    """Both words have one width, except in a shift. Only `<` depends on whether they are `signed`."""
    match operator:
        case "==":
            return [aig.any_(map(aig.xor, a, b)) ^ 1]
        case "<":
            a, b = ([*word[:-1], word[-1] ^ signed] for word in (a, b))
            return [_sum(aig, a, inverse(b), TRUE)[-1] ^ 1]
        case "+":
            return _sum(aig, a, b, FALSE)[:-1]
        case "-":
            return _sum(aig, a, inverse(b), TRUE)[:-1]
        case "*":
            return _product(aig, a, b)
        case "<<":
            return _shifted_down(aig, a[::-1], b)[::-1]
        case ">>":
            return _shifted_down(aig, a, b)
    return list(map({"&": aig.and_, "|": aig.or_, "^": aig.xor}[operator], a, b))


def inverse(word: Word) -> Word:
    return [lit ^ 1 for lit in word]


def _sum(aig: Aig, a: Word, b: Word, carry: int) -> Word:
    """The sum, and then the carry out."""
    bits = []
    for x, y in zip(a, b, strict=True):
        half = aig.xor(x, y)
        bits.append(aig.xor(half, carry))
        carry = aig.or_(aig.and_(x, y), aig.and_(half, carry))
    return [*bits, carry]


def _product(aig: Aig, a: Word, b: Word) -> Word:
    total = [FALSE] * len(a)
    for k, digit in enumerate(b):
        total[k:] = _sum(aig, total[k:], [aig.and_(lit, digit) for lit in a[: len(a) - k]], FALSE)[:-1]
    return total


def _shifted_down(aig: Aig, word: Word, amount: Word) -> Word:
    stages = len(word).bit_length()
    for stage, select in enumerate([*amount[:stages], aig.any_(amount[stages:])]):
        distance = min(1 << stage, len(word))
        moved = word[distance:] + [FALSE] * distance
        word = [aig.mux(select, a, b) for a, b in zip(moved, word, strict=True)]
    return word
