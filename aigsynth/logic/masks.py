"""Integers as sets: bit k of a mask says whether the k-th element is in the set."""

from collections.abc import Iterable

from aigsynth.kernel import spend

_DIGITS = bytes.maketrans(b"\0\1", b"01")


def mask_of(flags: Iterable[bool]) -> int:
    """The mask whose bit k is the k-th flag. There must be at least one."""
    return int(bytes(flags)[::-1].translate(_DIGITS), 2)


def bits(mask: int) -> list[int]:
    """The positions of the bits that are set, ascending."""
    positions = []
    while mask:
        positions.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    spend(len(positions) // 3)
    return positions
