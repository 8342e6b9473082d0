"""Integers as sets: bit k of a mask says whether the k-th element is in the set."""

from aigsynth.kernel import spend


def bits(mask: int) -> list[int]:
    """The positions of the bits that are set, ascending."""
    positions = []
    while mask:
        positions.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    spend(len(positions) // 3)
    return positions
