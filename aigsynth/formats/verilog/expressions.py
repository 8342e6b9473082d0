"""Parse a Verilog expression into a list of terms, each after its operands.

Widths and signs follow IEEE 1364-2005, sections 5.4 and 5.5. Each term gets its own here, and
`operators.evaluate` then widens it to fit its context. Selects take constant indices, and there is
no division, no `x` and no `z`.

A `Subexpression` is syntax, whose width is still open while it is parsed. It is kept apart from the
`Operation` that the writer starts from, so that reading a file back checks the writer.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from aigsynth.formats.names import near
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, quoted
from aigsynth.formats.verilog.tokens import Tokens

COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
SHIFTS = ("<<", ">>", "<<<", ">>>")
ARITHMETIC = ("|", "^", "~^", "^~", "&", "+", "-", "*")
"""The binary operators whose operands are as wide as their result."""

_LEVELS = ("||", "&&", "|", "^ ~^ ^~", "&", "== !=", "< <= > >=", "<< >> <<< >>>", "+ -", "*")
_PRECEDENCE = {operator: level for level, row in enumerate(_LEVELS) for operator in row.split()}
_REDUCTIONS = ("!", "&", "|", "^", "~&", "~|", "~^", "^~")
_NUMBER = re.compile(r"(?:([0-9]{0,7})'(s?)([bodh]))?([0-9a-f]+)")
_BASES = {"b": 2, "o": 8, "d": 10, "h": 16}
_INTEGER_BITS = 32
_MOST_NESTING = 100
"""Each level takes a few of the interpreter's thousand frames."""


@dataclass(frozen=True)
class Net:
    """A declared name. `indices` numbers its bits from the least significant, and is None for a scalar."""

    name: str
    indices: range | None = None
    signed: bool = False

    def bits(self, indices: range | None = None) -> list[str]:
        """A key for each bit, spelled as the Verilog that selects it."""
        if self.indices is None:
            return [self.name]
        stem = self.name + " " * self.name.startswith("\\")
        return [f"{stem}[{index}]" for index in indices or self.indices]


@dataclass
class Subexpression:
    """`operands` are earlier positions in the list. A leaf has `bits`, or else a constant `value`."""

    operator: str
    width: int
    signed: bool = False
    operands: Sequence[int] = ()
    bits: Sequence[str] = ()
    value: int = 0


@dataclass
class ExpressionParser:
    """Parses by recursive descent. The private methods add to `terms`, and return the position there."""

    tokens: Tokens
    nets: Mapping[str, Net]
    terms: list[Subexpression] = field(default_factory=list)
    nesting: int = 0
    selected: int = 0
    """The bits that all selections so far have named."""

    def expression(self) -> list[Subexpression]:
        self.terms = []
        self._conditional()
        return self.terms

    def selection(self) -> Subexpression:
        """A net, one bit of it or a part of it."""
        tokens, start = self.tokens, self.tokens.start
        name = tokens.identifier()
        if name not in self.nets:
            raise tokens.error(f"net {quoted(name)} is not declared; {near(name, self.nets)}", start)
        net, part = self.nets[name], None
        if tokens.accept("["):
            high = tokens.index()
            low = tokens.index() if tokens.accept(":") else high
            tokens.expect("]")
            indices = net.indices or range(0)
            if high in indices and low in indices:
                part = indices[indices.index(low) : indices.index(high) + 1]
            if not part:
                raise tokens.error(f"net {quoted(name)} has no bits [{high}:{low}]", start)
        bits = net.bits(part)
        self.selected += len(bits) - 1
        if self.selected > MAX_GATES:
            raise tokens.error(f"too large: the words pass the limit of {MAX_GATES:,} bits", start)
        return Subexpression("net", len(bits), net.signed and part is None, bits=bits)

    def _add(self, term: Subexpression) -> int:
        if not 0 < term.width <= MAX_PORTS:
            raise self.tokens.error(f"expected a width from 1 to {MAX_PORTS:,}, found {term.width:,}")
        self.terms.append(term)
        return len(self.terms) - 1

    def _joined(self, operator: str, operands: Sequence[int], sized: Sequence[int]) -> int:
        """A term as wide as the widest of `sized`, and signed if they all are."""
        terms = [self.terms[k] for k in sized]
        width, signed = max(term.width for term in terms), all(term.signed for term in terms)
        return self._add(Subexpression(operator, width, signed, operands))

    def _descend(self) -> None:
        self.nesting += 1
        if self.nesting > _MOST_NESTING:
            raise self.tokens.error(f"too large: the expression nests past the limit of {_MOST_NESTING}")

    def _conditional(self) -> int:
        arms = []
        result = self._binary(0)
        while self.tokens.accept("?"):
            self._descend()
            arms.append((result, self._conditional()))
            self.nesting -= 1
            self.tokens.expect(":")
            result = self._binary(0)
        for condition, then in reversed(arms):
            result = self._joined("?", (condition, then, result), (then, result))
        return result

    def _binary(self, lowest: int) -> int:
        self._descend()
        left = self._unary()
        while (level := _PRECEDENCE.get(self.tokens.next, -1)) >= lowest:
            operator = self.tokens.take()
            pair = (left, self._binary(level + 1))
            if operator in ARITHMETIC or operator in SHIFTS:
                left = self._joined(operator, pair, pair[:1] if operator in SHIFTS else pair)
            else:
                left = self._add(Subexpression(operator, 1, False, pair))
        self.nesting -= 1
        return left

    def _unary(self) -> int:
        prefixes = []
        while self.tokens.next in ("~", "-", "+", *_REDUCTIONS):
            prefixes.append(self.tokens.take())
        result = self._primary()
        for operator in reversed(prefixes):
            if operator in _REDUCTIONS:
                result = self._add(Subexpression(f"reduce {operator}", 1, False, [result]))
            else:
                result = self._joined(f"unary {operator}", [result], [result])
        return result

    def _primary(self) -> int:
        tokens = self.tokens
        if tokens.next in ("(", "$signed", "$unsigned"):
            if (opening := tokens.take()) != "(":
                tokens.expect("(")
            inner = self._conditional()
            tokens.expect(")")
            if opening == "(":
                return inner
            return self._add(
                Subexpression("{}", self.terms[inner].width, opening == "$signed", [inner], value=1)
            )
        if tokens.accept("{"):
            return self._concatenation()
        is_number = tokens.next[:1].isdigit() or tokens.next[:1] == "'"
        return self._add(self._number() if is_number else self.selection())

    def _concatenation(self) -> int:
        """The term's `value` says how often its operands are repeated."""
        parts, times = [self._conditional()], 1
        if self.terms[-1].operator == "number" and self.tokens.next == "{":
            times = self.terms.pop().value
            parts = [self._conditional()]
        else:
            while self.tokens.accept(","):
                parts.append(self._conditional())
        self.tokens.expect("}")
        width = min(times, MAX_PORTS + 1) * sum(self.terms[k].width for k in parts)
        return self._add(Subexpression("{}", width, False, parts, value=times))

    def _number(self) -> Subexpression:
        found = _NUMBER.fullmatch(self.tokens.next.lower().replace("_", ""))
        try:
            size, sign, base, digits = found.groups() if found else ()
            value = int(digits, _BASES[base or "d"])
        except ValueError:
            raise self.tokens.unexpected("a number with no x or z") from None
        self.tokens.take()
        width = int(size) if size else max(_INTEGER_BITS, value.bit_length() + 1)
        return Subexpression("number", width, bool(sign) or not base, value=value & ((1 << width) - 1))
