"""Gates on bits that may be undefined, built in an and-inverter graph."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aigsynth.logic.graph import FALSE, TRUE, Aig


class Bit(NamedTuple):
    """Two literals. Where `known` is 0 the bit is 'x, and `value` is whatever costs least."""

    value: int
    known: int = TRUE

    def __invert__(self) -> "Bit":
        return Bit(self.value ^ 1, self.known)


ZERO, ONE, UNDEFINED = Bit(FALSE), Bit(TRUE), Bit(FALSE, FALSE)


class Logic:
    """Verilog's three-valued operators."""

    def __init__(self, aig: Aig, strict: bool = False) -> None:
        self.aig = aig
        self.strict = strict
        """Versions of Yosys differ on when a $pmux is 'x. True takes it for 'x wherever any of them does."""
        self.thrifty = True
        """If one side of a mux is always 'x, True gives the other side. False builds it as Yosys does."""

    def is_one(self, bit: Bit) -> int:
        return self.aig.and_(bit.value, bit.known)

    def known(self, bits: Iterable[Bit]) -> int:
        return self.aig.all_(bit.known for bit in bits)

    def all_(self, bits: Iterable[Bit]) -> Bit:
        bits, aig = list(bits), self.aig
        known = self.known(bits)
        if known != TRUE:
            known = aig.or_(known, aig.any_(self.is_one(~bit) for bit in bits))
        return Bit(aig.all_(bit.value for bit in bits), known)

    def any_(self, bits: Iterable[Bit]) -> Bit:
        return ~self.all_(~bit for bit in bits)

    def xor(self, a: Bit, b: Bit) -> Bit:
        return Bit(self.aig.xor(a.value, b.value), self.aig.and_(a.known, b.known))

    def mux(self, select: Bit, then: Bit, otherwise: Bit) -> Bit:
        aig = self.aig
        known = aig.mux(select.value, then.known, otherwise.known)
        if select.known != TRUE:
            known = aig.mux(select.known, known, self.is_one(~self.xor(then, otherwise)))
        if self.thrifty and FALSE in (then.known, otherwise.known):
            return Bit(otherwise.value if then.known == FALSE else then.value, known)
        return Bit(aig.mux(select.value, then.value, otherwise.value), known)

    def choose(self, address: Sequence[Bit], table: Sequence[Bit]) -> Bit:
        """The entry of `table` at `address`."""
        for select in address:
            table = [self.mux(select, b, a) for a, b in zip(table[::2], table[1::2], strict=True)]
        return table[0]

    def parallel(self, selects: Sequence[Bit], cases: Sequence[Bit], default: Bit) -> Bit:
        """One bit of a $pmux.

        With several selects high, or one undefined, Yosys 0.23 calls the result defined if all the
        cases in question agree. Later versions never do.
        """
        aig = self.aig
        pairs = list(zip([*selects, ~self.any_(selects)], [*cases, default], strict=True))
        if not self.thrifty and default.known == FALSE and selects:
            # Yosys drops such a default by putting the last case in its place.
            terms = [*pairs[:-2], (~self.any_(selects[:-1]), cases[-1])]
        else:
            terms = pairs
        value = aig.any_(aig.and_(select.value, case.value) for select, case in terms)
        if self.strict:
            seen, known = FALSE, self.known(selects)
            for select, case in pairs:
                known = aig.and_(known, aig.and_(select.value, aig.or_(seen, case.known ^ 1)) ^ 1)
                seen = aig.or_(seen, select.value)
            return Bit(value, known)
        never_one = aig.all_(aig.or_(self.is_one(~select), self.is_one(~case)) for select, case in pairs)
        never_zero = aig.all_(aig.or_(self.is_one(~select), self.is_one(case)) for select, case in pairs)
        return Bit(value, aig.or_(never_one, never_zero))
