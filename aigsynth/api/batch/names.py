"""Name each result after its specification, so that no two share a name and none replaces a specification."""

import hashlib
import os
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath

_LONGEST_STEM = 40
"""In characters of up to four bytes. With a digest after it, a name still fits any file system."""


def identity(spec: str) -> str:
    """One spelling for all paths to a file. A link to the file stays apart, since it has its own name."""
    folder, name = os.path.split(spec)
    return os.path.join(os.path.realpath(folder), name)


def assign(specs: Sequence[str], folder: str, extension: str, owners: Mapping[str, str]) -> dict[str, str]:
    """For each of `specs`, which are identities, the name of its output in `folder`.

    `owners` has the specification that each earlier output was made from. A name stays with its owner
    for as long as that exists. Where several want one name, none gets it, so their order does not matter.
    """
    inputs = {_folded(os.path.realpath(spec)) for spec in specs}

    def is_input(name: str) -> bool:
        return _folded(os.path.realpath(os.path.join(folder, name))) in inputs

    kept = {
        spec: name
        for name, spec in owners.items()
        if name.endswith(extension) and os.path.lexists(spec) and not is_input(name)
    }
    taken = set(map(_folded, kept.values()))
    names = {spec: kept[spec] for spec in specs if spec in kept}
    waiting = {spec: _stems(spec) for spec in specs if spec not in kept}
    while waiting:
        wishes = {spec: next(stems) + extension for spec, stems in waiting.items()}
        demand = Counter(map(_folded, wishes.values()))
        for spec, name in wishes.items():
            if demand[_folded(name)] == 1 and _folded(name) not in taken and not is_input(name):
                names[spec] = name
                taken.add(_folded(name))
                del waiting[spec]
    return names


def _stems(spec: str) -> Iterator[str]:
    """Names to try in turn. For `a/x.blif` they are `x`, `x.blif`, `a-x`, `a-x.blif`, and then digests."""
    path = PurePath(spec)
    stem = PurePath(path.name.removesuffix(".gz")).stem
    yield from (stem, path.name, f"{path.parent.name}-{stem}", f"{path.parent.name}-{path.name}")
    digest = os.fsencode(spec)
    while True:
        digest = hashlib.sha256(digest).digest()
        yield f"{stem[:_LONGEST_STEM]}-{digest[:4].hex()}"


def _folded(name: str) -> str:
    """Some file systems tell neither cases nor the encodings of an accent apart."""
    return unicodedata.normalize("NFD", name).casefold()
