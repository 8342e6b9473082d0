"""Input patterns for simulation, as one signature for each input."""

import random
from collections.abc import Sequence


def random_patterns(inputs: int, count: int, rng: random.Random) -> list[int]:
    """Half of the patterns are uniform. The rest lean to 0 or to 1, which wakes up wide gates."""
    bits = rng.getrandbits
    leaning, upward = bits(count), bits(count)
    strongly = leaning & bits(count)
    columns = []
    for _ in range(inputs):
        forced = leaning & (bits(count) | bits(count)) | strongly & (bits(count) | bits(count))
        columns.append(bits(count) & ~forced | upward & forced)
    return columns


def neighbours(columns: Sequence[int], count: int, wanted: int, rng: random.Random) -> tuple[list[int], int]:
    """The `count` patterns, then copies with about one input flipped, and how many that makes.

    A pattern that was hard to find is often next to others that are.
    """
    copies = max(1, wanted // count)
    total = copies * count
    repeat = ((1 << total) - 1) // ((1 << count) - 1)
    result = [column * repeat for column in columns]
    if result:
        for position in range(count, total):
            result[rng.randrange(len(result))] ^= 1 << position
    return result, total
