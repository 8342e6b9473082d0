"""The names of a Verilog module that is being read, and the literal that each of its bits has so far.

A bit that is read before it is driven gets a new input of the graph to stand in for it, so that every
statement can be built at once. `resolved` replaces those at the end.
"""

import re
from collections.abc import Sequence

from aigsynth.formats.names import near
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, quoted
from aigsynth.formats.tokens import Tokens
from aigsynth.kernel import resolve
from aigsynth.logic.dependencies import CycleError, in_order
from aigsynth.logic.graph import Aig
from aigsynth.model.interface import Bus

PLAIN = r"[A-Za-z_][A-Za-z0-9_$]*+"
_IS_PLAIN = re.compile(PLAIN).fullmatch


class Nets(Tokens):
    """A bit is spelled as the Verilog that selects it, such as `a[3]`."""

    # White space, comments and attributes, and then a name, a number, an operator or the end.
    pattern = re.compile(
        r"(?:\s+|//.*|`timescale.*|/\*(?s:.*?)(?:\*/|\Z)|\(\*(?!\))(?s:.*?)(?:\*\)|\Z))*+"
        rf"(\$?{PLAIN}|\\\S+|[0-9_]*'[sS]?[bodhBODH]\w+|[0-9][0-9_]*|<<<?|>>>?|[<>=!]=|&&|\|\||~[&|^]|\^~|.|\Z)"
    )
    advice = "; only plain netlists are read here"

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.aig = Aig()
        self.buses: dict[str, Bus] = {}
        """All that is declared. What is no port has an empty direction."""
        self.values: dict[str, int] = {}
        self.early: dict[str, tuple[int, int]] = {}
        """The stand-in for each bit that was read before it was driven, and where that first happened."""
        self.reads: list[str] = []
        """The bits that the present statement has read."""
        self._needs: dict[str | int, Sequence[str | int]] = {}
        """The bits that the statement at an offset reads, and the offset of the one that drives a bit."""
        self._size = 0

    def identifier(self) -> str:
        """A name. It keeps its backslash and the space after it only if it needs them."""
        escaped = len(self.next) > 1 and self.next[0] == "\\"
        if not escaped and not _IS_PLAIN(self.next):
            raise self.unexpected("a name")
        name = self.take().removeprefix("\\")
        return f"\\{name} " if escaped and not _IS_PLAIN(name) else name

    def indices(self) -> tuple[int, int] | None:
        """The two ends of a `[high:low]` or an `[index]`, if one comes next."""
        if not self.accept("["):
            return None
        high = self._bit_number()
        low = self._bit_number() if self.accept(":") else high
        self.expect("]")
        return high, low

    def _bit_number(self) -> int:
        sign = -1 if self.accept("-") else 1
        if not (self.next.isascii() and self.next.isdigit() and len(self.next) < 10):
            raise self.unexpected("a bit number")
        return sign * int(self.take())

    def selection(self) -> Bus:
        """A net, one bit of it or a part of it."""
        start, name = self.start, self.identifier()
        if name not in self.buses:
            raise self.error(f"net {quoted(name)} is not declared; {near(name, self.buses)}", start)
        bus = self.buses[name]
        if ends := self.indices():
            (high, low), whole = ends, bus.indices or range(0)
            part = whole[whole.index(low) : whole.index(high) + 1] if high in whole and low in whole else None
            if not part:
                raise self.error(f"net {quoted(name)} has no bits [{high}:{low}]", start)
            bus = Bus(name, "", part)
        self.grow(len(bus.indices or ()))
        return bus

    def grow(self, width: int, rows: int = 1) -> None:
        """Count the bits of a word, or the gates of an operator, before they are made."""
        self._size += width * rows
        if width > MAX_PORTS:
            raise self.error(f"too large: {width:,} bits, and the limit is {MAX_PORTS:,}")
        if self._size > MAX_GATES:
            raise self.error(f"too large: the words pass the limit of {MAX_GATES:,} bits")

    def read(self, bit: str) -> int:
        self.reads.append(bit)
        if bit in self.values:
            return self.values[bit]
        if bit not in self.early:
            self.early[bit] = self.aig.add_input(), self.end
        return self.early[bit][0]

    def drive(self, bits: Sequence[str], lits: Sequence[int], offset: int) -> None:
        for bit, lit in zip(bits, lits, strict=True):
            if bit in self.values:
                raise self.error(f"net {quoted(bit)} is driven twice", offset)
            self.values[bit] = lit
        # No statement before the first stand-in can be on a cycle.
        if self.early:
            self._needs[offset] = self.reads
            self._needs.update(dict.fromkeys(bits, (offset,)))
        self.reads = []

    def resolved(self, lits: Sequence[int]) -> dict[int, int]:
        """What each literal is without stand-ins. Refuses a net with no driver, and a cycle."""
        for bit, (_, offset) in self.early.items():
            if bit not in self.values:
                raise self.error(f"net {quoted(bit)} has no driver", offset)
        try:
            list(in_order(self._needs))
        except CycleError as cycle:
            bit = next(key for key in cycle.args if isinstance(key, str))
            offset = min(key for key in cycle.args if isinstance(key, int))
            raise self.error(f"combinational cycle through {quoted(bit)}", offset) from None
        drivers = {lit: self.values[bit] for bit, (lit, _) in self.early.items()}
        return dict(zip(lits, resolve(self.aig, lits, drivers) if drivers else lits, strict=True))
