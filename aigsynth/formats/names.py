"""Escape port names for a format, keep them unique, and suggest similar ones for a name that is unknown."""

import re
from collections.abc import Collection, Iterable, Mapping
from re import Match, Pattern

from aigsynth.formats.source import listed

ENCODED = "# Names are percent-encoded."
"""The first line of a BLIF, PLA or equation file in which the writer had to escape a name."""

_ESCAPES = re.compile("(?:%[0-9A-Fa-f]{2})+")


def escaped(name: str, forbidden: Pattern[str]) -> str:
    """Write what `forbidden` matches as URLs do: a space becomes `%20`."""
    return forbidden.sub(_percent, name) or "_"


def _percent(found: Match[str]) -> str:
    return "".join(f"%{byte:02X}" for byte in found[0].encode(errors="surrogatepass"))


def unescaped(name: str) -> str:
    """The inverse of `escaped`."""
    return _ESCAPES.sub(lambda found: bytes.fromhex(found[0].replace("%", "")).decode(errors="replace"), name)


def is_spelling(written: str, name: str, suffix: bool = True) -> bool:
    """Whether a writer may have turned `name` into `written`, by escapes and by a `suffix` such as `_1`."""
    stems = (written, re.sub(r"_[0-9]+$", "", written) if suffix else written)
    plain = name.encode(errors="surrogatepass") or b"_"
    return name in stems or plain.decode(errors="replace") in (*stems, *map(unescaped, stems))


def spellings(rules: Mapping[str, str]) -> tuple[dict[str, str], list[str]]:
    """Each name with what its rule matches escaped, and the line `ENCODED` if any name needed that."""
    encoded = any(re.search(rule, name) for name, rule in rules.items())
    spelling = {name: escaped(name, re.compile(rule + "|%" * encoded)) for name, rule in rules.items()}
    return spelling, [ENCODED] * encoded


class Namespace:
    """Hands out each name once, and keeps clear of the `reserved` ones when it has to invent."""

    def __init__(self, reserved: Iterable[str] = ()) -> None:
        self._reserved = set(reserved)
        self._taken: set[str] = set()
        self._suffixes: dict[str, int] = {}

    def claim(self, name: str) -> str:
        """The name itself the first time, even if it is reserved, and after that the name with a suffix."""
        if name in self._taken:
            return self.invent(name)
        self._taken.add(name)
        return name

    def invent(self, stem: str) -> str:
        name = stem
        while name in self._taken or name in self._reserved:
            self._suffixes[stem] = self._suffixes.get(stem, 0) + 1
            name = f"{stem}_{self._suffixes[stem]}"
        self._taken.add(name)
        return name

    def gate_prefix(self) -> str:
        """A prefix for numbered gates, such that none of them can clash with a name in use."""
        stems = {name.rstrip("0123456789") for name in self._reserved | self._taken}
        prefix = "n"
        while prefix in stems:
            prefix += "_"
        return prefix


def near(name: str, names: Collection[str]) -> str:
    """The end of a message about a `name` that is not among `names`."""
    from difflib import get_close_matches

    folded = {other.casefold(): other for other in names}
    wanted = name.casefold()[:100]
    likely = sorted(folded, key=lambda other: len(set(other) ^ set(wanted)))[:2000]
    if close := get_close_matches(wanted, likely, cutoff=0.5):
        return f"did you mean {listed(folded[other] for other in close)}?"
    return f"the names are {listed(names)}" if names else "there are none"


def slip(keyword: str, keywords: Collection[str]) -> str | None:
    """The keyword that was probably meant: one that differs in case, or by a letter or two."""
    from difflib import get_close_matches

    return next(iter(get_close_matches(keyword.lower()[:100], keywords, 1, cutoff=0.78)), None)
