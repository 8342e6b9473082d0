"""Group ports into words by names such as `a[3]`."""

import re
from collections.abc import Iterable

_INDEXED = re.compile(r"(.+)\[(-?[0-9]{1,6})\]")


def grouped(ports: Iterable[tuple[str, int]]) -> list[dict[int, int]]:
    """For each word, the literal at each index."""
    words: dict[str | int, dict[int, int]] = {}
    for name, lit in ports:
        indexed = _INDEXED.fullmatch(name)
        if indexed and int(indexed[2]) not in words.get(indexed[1], ()):
            words.setdefault(indexed[1], {})[int(indexed[2])] = lit
        else:
            words[lit] = {0: lit}
    return list(words.values())
