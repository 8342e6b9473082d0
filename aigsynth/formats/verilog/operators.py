"""The gates that Verilog's operators stand for. A word is a list of literals, lowest bit first.

This repeats `logic/arithmetic.py` on purpose. The last check reads our own Verilog back through here, so a
mistake in the adders or shifters that made the logic must not be able to cancel itself out.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import reduce

from aigsynth.formats.verilog.expressions import ARITHMETIC, COMPARISONS, SHIFTS, Subexpression
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.tables import formulas

Word = list[int]


def widen(terms: Sequence[Subexpression], width: int) -> None:
    """Hand the width and the sign of each context down to the operands that take them from it."""
    terms[-1].width = max(terms[-1].width, width)
    for term in reversed(terms):
        operands = [terms[k] for k in term.operands]
        width, signed = term.width, term.signed
        if term.operator in COMPARISONS:
            width, signed = max(each.width for each in operands), all(each.signed for each in operands)
        elif term.operator in SHIFTS:
            operands = operands[:1]
        elif term.operator == "?":
            operands = operands[1:]
        elif term.operator not in ARITHMETIC and not term.operator.startswith("unary"):
            operands = []
        for operand in operands:
            if operand.operator == "number" and signed and operand.value >> (operand.width - 1):
                operand.value += (1 << width) - (1 << operand.width)
            operand.width, operand.signed = width, signed


def cost(terms: Sequence[Subexpression]) -> int:
    """Roughly how many gates `evaluate` will make, so that too many can be refused beforehand."""
    rows: dict[str, Callable[[int], int]] = {"*": int, **dict.fromkeys(SHIFTS, int.bit_length)}
    return sum(
        term.width * (rows[term.operator](term.width) if term.operator in rows else 1) for term in terms
    )


def evaluate(aig: Aig, terms: Sequence[Subexpression], values: Mapping[str, int]) -> Word:
    """The value of the last of `terms`, which have been through `widen`."""
    words: list[Word] = []
    for term in terms:
        operands = [words[k] for k in term.operands]
        if term.operator == "net":
            word = [values[bit] for bit in term.bits]
        elif term.operator == "number":
            word = [int(digit) for digit in reversed(f"{term.value:b}".zfill(term.width))]
        elif term.operator == "{}":
            word = [lit for part in reversed(operands) for lit in part] * term.value
        elif term.operator == "cell":
            word = [formulas.build(aig, term.value, [operand[0] for operand in operands])]
        elif term.operator == "?":
            select = aig.any_(operands[0])
            word = [aig.mux(select, a, b) for a, b in zip(*operands[1:], strict=True)]
        elif len(operands) == 1:
            word = _unary(aig, term.operator, operands[0])
        else:
            word = _binary(aig, term.operator, operands[0], operands[1], terms[term.operands[0]].signed)
        words.append(word + [word[-1] if term.signed else FALSE] * (term.width - len(word)))
    return words[-1]


def _unary(aig: Aig, operator: str, word: Word) -> Word:
    kind, sign = operator.split()
    if kind == "unary":
        if sign == "-":
            return _sum(aig, [FALSE] * len(word), _inverse(word), TRUE)[:-1]
        return _inverse(word) if sign == "~" else word
    if "^" in sign:
        return [reduce(aig.xor, word) ^ ("~" in sign)]
    lit = aig.all_(word) if "&" in sign else aig.any_(word)
    return [lit ^ ("~" in sign or sign == "!")]


def _binary(aig: Aig, operator: str, a: Word, b: Word, signed: bool) -> Word:
    match operator:
        case "&" | "|" | "^":
            return list(map({"&": aig.and_, "|": aig.or_, "^": aig.xor}[operator], a, b))
        case "~^" | "^~":
            return _inverse(list(map(aig.xor, a, b)))
        case "&&" | "||":
            return [(aig.and_ if operator == "&&" else aig.or_)(aig.any_(a), aig.any_(b))]
        case "==" | "!=":
            return [aig.any_(map(aig.xor, a, b)) ^ (operator == "==")]
        case "+":
            return _sum(aig, a, b, FALSE)[:-1]
        case "-":
            return _sum(aig, a, _inverse(b), TRUE)[:-1]
        case "*":
            return _product(aig, a, b)
        case "<<" | "<<<":
            return _shifted_down(aig, a[::-1], b, FALSE)[::-1]
        case ">>" | ">>>":
            return _shifted_down(aig, a, b, a[-1] if signed and operator == ">>>" else FALSE)
    if operator in (">", "<="):
        a, b = b, a
    a, b = ([*word[:-1], word[-1] ^ signed] for word in (a, b))
    at_least = _sum(aig, a, _inverse(b), TRUE)[-1]
    return [at_least ^ (operator in ("<", ">"))]


def _inverse(word: Word) -> Word:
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


def _shifted_down(aig: Aig, word: Word, amount: Word, fill: int) -> Word:
    stages = len(word).bit_length()
    for stage, select in enumerate([*amount[:stages], aig.any_(amount[stages:])]):
        distance = min(1 << stage, len(word))
        moved = word[distance:] + [fill] * distance
        word = [aig.mux(select, a, b) for a, b in zip(moved, word, strict=True)]
    return word
