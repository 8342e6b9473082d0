"""Views of a formula that its shape alone gives: clauses, polarities and supports."""

from collections.abc import Sequence

from aigsynth.aig.graph import Aig
from aigsynth.aig.kernel import Supports, dependents, mux_parts, reached, resolve, spend

__all__ = ["Clause", "Supports", "bits", "dependents", "mux_parts", "narrowest_first", "reached", "resolve"]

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


def narrowest_first(aig: Aig, parts: Sequence[int], variables: Sequence[int]) -> list[int]:
    """The variables in an order that completes the parts with the fewest of them first."""
    masks = Supports(aig, parts, variables)
    order, placed = [], 0
    for mask in sorted({masks[part >> 1] for part in parts} | {(1 << len(variables)) - 1}, key=int.bit_count):
        order += [variables[position] for position in bits(mask & ~placed)]
        placed |= mask
    return order
