"""Input patterns for simulation, as one signature for each input."""

import random
from collections.abc import Sequence

from aigsynth import kernel


def random_patterns(inputs: int, count: int, rng: random.Random) -> list[int]:
    """Half of the patterns are uniform. The rest lean to 0 or to 1, which wakes up wide gates."""
    return kernel.random_patterns(inputs, count, rng.getrandbits(64))


def neighbours(rows: Sequence[Sequence[bool]], wanted: int, rng: random.Random) -> tuple[list[int], int]:
    """About `wanted` patterns, and how many: each row, followed by copies with one input flipped.

    A pattern that was hard to find is often next to others that are.
    """
    copies = max(1, wanted // len(rows))
    return kernel.with_neighbours(rows, copies, rng.getrandbits(64)), copies * len(rows)
