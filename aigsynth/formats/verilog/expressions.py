"""Parse a Verilog expression, and build its gates on the way.

Verilog widens an operand to fit its context, by rules that are easy to get wrong. Netlists never rely on
them, so an expression in which anything would have to be widened is refused. Each part then has the value
that it has alone.
"""

import re
from typing import NamedTuple

from aigsynth.formats.source import counted
from aigsynth.formats.verilog.nets import Nets
from aigsynth.formats.verilog.operators import Word, binary, inverse

_LEVELS = ("|", "^", "&", "==", "<", "<< >>", "+ -", "*")
_PRECEDENCE = {operator: level for level, row in enumerate(_LEVELS) for operator in row.split()}
_NUMBER = re.compile(r"([1-9][0-9]{0,6})'([bodh])([0-9a-f]+)")
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_COUNT = re.compile(r"[1-9][0-9]{0,8}\s*\{")
_BARE_BIT = re.compile(r"[01]\s*[;,)]")
_MOST_NESTING = 100
"""Each level takes a few of the interpreter's thousand frames."""


class Value(NamedTuple):
    word: Word
    signed: bool = False


def assigned(nets: Nets, width: int) -> Word:
    """The value for a target of `width` bits. It may be wider, or be a bare 0 or 1."""
    if _BARE_BIT.match(nets.source.text, nets.start):
        return [bit(nets)] + [0] * (width - 1)
    return _sized(nets, _expression(nets, 0).word[:width], width)


def bit(nets: Nets) -> int:
    if _BARE_BIT.match(nets.source.text, nets.start):
        return int(nets.take())
    return _sized(nets, _expression(nets, 0).word, 1)[0]


def condition(nets: Nets) -> tuple[int, bool]:
    """The bit that an `if` tests, and the level that it asks for."""
    return (_sized(nets, _operand(nets, 0).word, 1)[0], False) if nets.accept("!") else (bit(nets), True)


def _sized(nets: Nets, word: Word, width: int) -> Word:
    if len(word) != width:
        raise nets.error(f"expected {counted(width, 'bit')}, found {len(word):,}{nets.advice}", nets.end)
    return word


def _expression(nets: Nets, nesting: int) -> Value:
    arms = []
    result = _chain(nets, nesting, 0)
    while nets.accept("?"):
        arms.append((_sized(nets, result.word, 1)[0], _expression(nets, nesting + 1)))
        nets.expect(":")
        result = _chain(nets, nesting, 0)
    for select, then in reversed(arms):
        pairs = zip(then.word, _sized(nets, result.word, len(then.word)), strict=True)
        result = Value([nets.aig.mux(select, a, b) for a, b in pairs], then.signed and result.signed)
    return result


def _chain(nets: Nets, nesting: int, lowest: int) -> Value:
    """Operands, and between them the binary operators whose precedence is at least `lowest`."""
    a, signed = _operand(nets, nesting)
    while (level := _PRECEDENCE.get(nets.next, -1)) >= lowest:
        operator = nets.take()
        b, also_signed = _chain(nets, nesting + 1, level + 1)
        if operator in ("<<", ">>"):
            nets.grow(len(a), len(a).bit_length())
        else:
            nets.grow(len(a), len(a) if operator == "*" else 1)
            b, signed = _sized(nets, b, len(a)), signed and also_signed
        a, signed = binary(nets.aig, operator, a, b, signed), signed and operator not in ("==", "<")
    return Value(a, signed)


def _operand(nets: Nets, nesting: int) -> Value:
    if nesting > _MOST_NESTING:
        raise nets.error(f"too large: the expression nests past the limit of {_MOST_NESTING}")
    if nets.accept("~"):
        word, signed = _operand(nets, nesting + 1)
        nets.grow(len(word))
        return Value(inverse(word), signed)
    if nets.accept("!"):
        return Value(inverse(_sized(nets, _operand(nets, nesting + 1).word, 1)))
    if nets.next in ("(", "$signed"):
        is_cast = nets.accept("$signed")
        nets.expect("(")
        word, signed = _expression(nets, nesting + 1)
        nets.expect(")")
        return Value(word, signed or is_cast)
    if nets.accept("{"):
        return Value(_concatenation(nets, nesting + 1))
    if nets.next[:1].isdigit() or nets.next[:1] == "'":
        return Value(_number(nets))
    bus = nets.selection()
    return Value(list(map(nets.read, bus.bits)), bus.signed)


def _concatenation(nets: Nets, nesting: int) -> Word:
    """What follows a `{`: a list of words, or a count and the list that it repeats."""
    if _COUNT.match(nets.source.text, nets.start):
        times, word = int(nets.take()), _operand(nets, nesting).word
        nets.expect("}")
        nets.grow(times * len(word))
        return word * times
    parts = [_expression(nets, nesting).word]
    while nets.expect(",", "}") == ",":
        parts.append(_expression(nets, nesting).word)
    return [lit for part in reversed(parts) for lit in part]


def _number(nets: Nets) -> Word:
    found = _NUMBER.fullmatch(nets.next.lower().replace("_", ""))
    try:
        size, base, digits = found.groups() if found else ()
        value = int(digits, _BASES[base])
    except ValueError:
        raise nets.unexpected("an unsigned number with a size, and with no x or z") from None
    nets.take()
    nets.grow(width := int(size))
    return [int(digit) for digit in reversed(f"{value:0{width}b}"[-width:])]
