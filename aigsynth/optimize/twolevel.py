"""Sums of products for a narrow design, as starting points that owe nothing to its structure.

Each output first gets an irredundant cover that uses its don't-cares. Espresso, where pyeda is
installed, then shares and shrinks the cubes. It keeps state between calls, so its result is the same in
every new process but may vary within one.
"""

from collections.abc import Sequence

from aigsynth.logic import work

MOST_INPUTS = 16
"""The covers are made from whole truth tables, whose cost doubles with each input."""

Cover = list[tuple[str, str]]
"""The rows of a PLA: a cube of 0, 1 and -, and a 1 for each output that it turns on."""

_POSITIONAL = {"0": 1, "1": 2, "-": 3}


def as_cover(outputs: Sequence[Sequence[str]]) -> Cover:
    """One table for the cubes of each output."""
    rows: dict[str, list[str]] = {}
    for position, cubes in enumerate(outputs):
        for cube in cubes:
            rows.setdefault(cube, ["0"] * len(outputs))[position] = "1"
    return [(cube, "".join(row)) for cube, row in rows.items()]


def espresso(on: Cover, free: Cover) -> Cover | None:
    """A smaller cover of `on` that may differ from it within `free`. None without pyeda."""
    try:
        from pyeda.boolalg import espresso as library
    except ImportError:
        return None
    rows = [
        (tuple(map(_POSITIONAL.__getitem__, cube)), tuple(mark * int(digit) for digit in row))
        for mark, cover in ((1, on), (2, free))
        for cube, row in cover
    ]
    library.set_config(remove_essential=True, force_irredundant=True, unwrap_onset=True)
    result = library.espresso(len(on[0][0]), len(on[0][1]), rows, intype=library.FTYPE | library.DTYPE)
    work.spend(10_000 + len(rows) ** 2 // 4)
    return [("".join("?01-"[code] for code in cube), "".join(map(str, row))) for cube, row in sorted(result)]
