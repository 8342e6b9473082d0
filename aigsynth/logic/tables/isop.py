"""Minato and Morreale's irredundant sum of products (ISOP), on truth tables. Its cubes are prime."""

from aigsynth.logic import work
from aigsynth.logic.tables import all_rows


def cubes_between(lower: int, upper: int, inputs: int, most: int) -> list[str] | None:
    """Cubes that cover the truth table `lower` and stay within `upper`, if `most` are enough."""
    masks = [all_rows(count) for count in range(inputs + 1)]
    cubes: list[str] = []

    def cover(lower: int, upper: int, count: int, suffix: str) -> int:
        if not lower or len(cubes) > most:
            return 0
        work.spend(3)
        if upper == masks[count]:
            cubes.append("-" * count + suffix)
            return upper
        half, mask = 1 << (count - 1), masks[count - 1]
        lower0, lower1, upper0, upper1 = lower & mask, lower >> half, upper & mask, upper >> half
        only0 = cover(lower0 & ~upper1, upper0, count - 1, "0" + suffix)
        only1 = cover(lower1 & ~upper0, upper1, count - 1, "1" + suffix)
        both = cover((lower0 & ~only0) | (lower1 & ~only1), upper0 & upper1, count - 1, "-" + suffix)
        return only0 | both | ((only1 | both) << half)

    cover(lower, upper, inputs, "")
    return cubes if len(cubes) <= most else None
