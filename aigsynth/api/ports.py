"""Speak of ports as a designer does: bits that are named like `a[3]` make up a word."""

from collections.abc import Iterable
from itertools import groupby

_MOST_DIGITS = 9


def words(names: Iterable[str]) -> dict[str, list[int]]:
    """The positions in `names` of each word's bits. A word is spelled with its range, as in `a[7:0]`."""
    found: dict[str, list[tuple[int | None, int]]] = {}
    for position, name in enumerate(names):
        stem, _, rest = name.rpartition("[")
        digits = rest.removesuffix("]")
        if stem and rest.endswith("]") and digits.isdecimal() and len(digits) <= _MOST_DIGITS:
            found.setdefault(f"{stem}[", []).append((int(digits), position))
        else:
            found.setdefault(f"{name} ", []).append((None, position))
    return {
        _spelled(key[:-1], [index for index, _ in bits]): [k for _, k in bits] for key, bits in found.items()
    }


def _spelled(stem: str, indices: list[int | None]) -> str:
    descending = sorted((index for index in indices if index is not None), reverse=True)
    # Within a run of neighbours, an index and its place in the list have the same sum.
    runs = [[index for _, index in run] for _, run in groupby(enumerate(descending), key=sum)]
    ranges = [f"{run[0]}:{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
    return f"{stem}[{','.join(ranges)}]" if ranges else stem
