"""The kinds of claim about reachable states, and how each is weakened when a state breaks it.

A claim's `lit` is a function of the state that is true where the claim holds.
"""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig

_MOST_GATES = 1000
"""A set of codes with a larger diagram would slow every proof of the optimizer more than it helps."""
_MOST_WIDENINGS = 40
"""A set that has had to grow this often is taken for a long counter's, which would go on and on."""


@dataclass(frozen=True, eq=False)
class Fact:
    """A claim that stands or falls as a whole: a clause over registers, or one of the design's asserts."""

    lit: int
    clause: Sequence[int] = ()
    title: str = ""


@dataclass(frozen=True, eq=False)
class Equal:
    """Signals that have one value. If the first is FALSE, they are constant."""

    lit: int
    members: Sequence[int]

    @classmethod
    def of(cls, aig: Aig, members: Sequence[int]) -> "Equal":
        return cls(aig.all_(aig.xor(members[0], other) ^ 1 for other in members[1:]), members)


@dataclass(frozen=True, eq=False)
class Codes:
    """The values that some registers take together. Bit k of a code is register k."""

    lit: int
    registers: Sequence[int]
    codes: frozenset[int]
    most: int
    """With more codes than this, the claim is given up."""
    widenings: int = 0


Claim = Fact | Equal | Codes


def classes(aig: Aig, signatures: Mapping[int, int]) -> list[Equal]:
    """A claim of equality for each set of two or more signals that have the same signature."""
    parts: dict[int, list[int]] = defaultdict(list)
    for lit, signature in signatures.items():
        parts[signature].append(lit)
    work.spend(len(signatures))
    return [Equal.of(aig, part) for part in parts.values() if len(part) > 1]


def widened(aig: Aig, claim: Codes, columns: Mapping[int, int], patterns: int) -> list[Codes]:
    """Add the codes of the states in the mask `patterns`. A trivial or too large claim is dropped."""
    parts = [(0, patterns)]
    for place, register in enumerate(claim.registers):
        ones = columns[register]
        halves = (((code, where & ~ones), (code | (1 << place), where & ones)) for code, where in parts)
        parts = [half for pair in halves for half in pair if half[1]]
        work.spend(len(parts) * (1 + patterns.bit_length() // 8192))
        if len(parts) > claim.most:
            return []
    codes = claim.codes.union(code for code, _ in parts)
    if len(codes) > claim.most or claim.widenings >= _MOST_WIDENINGS:
        return []
    lit = _diagram(aig, claim.registers, codes)
    if lit == TRUE or aig.count([lit]) > _MOST_GATES:
        return []
    return [Codes(lit, claim.registers, codes, claim.most, claim.widenings + 1)]


def _diagram(aig: Aig, registers: Sequence[int], codes: frozenset[int]) -> int:
    """The set as the multiplexers of its binary decision diagram."""

    @cache
    def build(place: int, rest: frozenset[int]) -> int:
        if len(rest) in (0, 1 << (len(registers) - place)):
            return TRUE if rest else FALSE
        work.spend(3 + len(rest) // 4)
        low, high = (build(place + 1, frozenset([c >> 1 for c in rest if c & 1 == bit])) for bit in (0, 1))
        return low if low == high else aig.mux(registers[place], high, low)

    return build(0, codes)
