"""The truth table of a Liberty `function`.

From the tightest binding: NOT is `!a` or `a'`, then XOR is `^`, AND is `*`, `&` or just a space, and OR is
`+` or `|`. Unlike in C, XOR binds tighter than AND.
"""

import re
from collections.abc import Sequence

from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.logic.simulate import small_tables

_TOKEN = re.compile(r"\\\"[^\\]*\\\"|[^\s!'^*&+|()]+|\S")
_MOST_TOKENS, _MOST_NESTING = 5000, 100
"""Every minterm of six inputs takes a fifth of the first. Each parenthesis takes a few of Python's frames."""


def truth_table(text: str, pins: Sequence[str]) -> int:
    """Raises ValueError, with a cause that a user can read."""
    tokens = _TOKEN.findall(text)
    if len(tokens) > _MOST_TOKENS:
        raise ValueError(f"it passes the limit of {_MOST_TOKENS:,} names and operators")
    parser = _Parser(tokens, pins)
    table = parser.disjunction(0)
    if parser.next:
        raise ValueError(f"expected an operator, found {quoted(parser.next)}")
    return table


class _Parser:
    def __init__(self, tokens: list[str], pins: Sequence[str]) -> None:
        self._tokens, self._pins = ["", *reversed(tokens)], pins
        self._full = (1 << (1 << len(pins))) - 1
        self._leaves = {"0": 0, "1": self._full, **dict(zip(pins, small_tables(len(pins)), strict=True))}

    @property
    def next(self) -> str:
        return self._tokens[-1]

    def disjunction(self, nesting: int) -> int:
        if nesting > _MOST_NESTING:
            raise ValueError(f"its parentheses nest past the limit of {_MOST_NESTING}")
        table = self._conjunction(nesting)
        while self._accept("+", "|"):
            table |= self._conjunction(nesting)
        return table

    def _accept(self, *tokens: str) -> bool:
        return self.next in tokens and bool(self._tokens.pop())

    def _conjunction(self, nesting: int) -> int:
        table = self._parity(nesting)
        while self._accept("*", "&") or self.next not in ("", "+", "|", ")"):
            table &= self._parity(nesting)
        return table

    def _parity(self, nesting: int) -> int:
        table = self._factor(nesting)
        while self._accept("^"):
            table ^= self._factor(nesting)
        return table

    def _factor(self, nesting: int) -> int:
        flip = 0
        while self._accept("!"):
            flip ^= self._full
        if self._accept("("):
            table = self.disjunction(nesting + 1)
            if not self._accept(")"):
                raise ValueError("a parenthesis is never closed")
        else:
            table = self._leaf()
        while self._accept("'"):
            flip ^= self._full
        return table ^ flip

    def _leaf(self) -> int:
        if self.next in ("", *"'^*&+|)"):
            raise ValueError(f"expected a pin, found {quoted(self.next) if self.next else 'its end'}")
        # A name that begins with a digit stands in escaped quotes.
        name = self._tokens.pop().removeprefix('\\"').removesuffix('\\"')
        if name not in self._leaves:
            raise ValueError(f"the cell has no input {quoted(name)}; {near(name, self._pins)}")
        return self._leaves[name]
