"""Views of a formula that its shape alone gives: clauses, polarities and supports."""

from aigsynth.kernel import (
    Supports,
    dependents,
    mux_parts,
    narrowest_first,
    partners,
    reached,
    resolve,
    spend,
)

__all__ = [
    "Clause",
    "Supports",
    "bits",
    "dependents",
    "mux_parts",
    "narrowest_first",
    "partners",
    "reached",
    "resolve",
]

Clause = tuple[int, ...]
"""An OR of literals, in ascending order. A literal may be a gate."""


def bits(mask: int) -> list[int]:
    """The positions of the bits that are set, ascending."""
    positions = []
    while mask:
        positions.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    spend(len(positions) // 3)
    return positions
