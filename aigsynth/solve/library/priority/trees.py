"""Build a decision list in logarithmic depth: as a tournament, or on a parallel prefix network.

A tournament suits an index, and a prefix network suits one-hot and thermometer codes. The last
guard of a complete list is never read, since its value is given wherever no other guard holds.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from aigsynth.logic.arithmetic import brent_kung
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.solve.library.priority.lists import Entry


def layouts(aig: Aig, entries: Sequence[Entry], width: int) -> Iterator[list[int]]:
    """Several ways to make the word."""
    yield _tournament(aig, entries, width)[1]
    guards = [entry.guard for entry in entries[:-1]]
    for prefixes in (brent_kung(aig.or_, guards), _sklansky(aig, guards)):
        yield [_by_runs(aig, guards, [FALSE, *prefixes], column) for column in _columns(entries, width)]


def shortcuts(aig: Aig, entries: Sequence[Entry], width: int) -> Iterator[list[int]]:
    """Ways that are right only if the guards exclude one another, or if each implies the next."""
    guards, columns = [entry.guard for entry in entries[:-1]], _columns(entries, width)
    yield [
        aig.any_(guard for guard, bit in zip(guards, column, strict=False) if bit != column[-1]) ^ column[-1]
        for column in columns
    ]
    yield [_by_runs(aig, guards, [FALSE, *guards], column) for column in columns]


def _columns(entries: Sequence[Entry], width: int) -> list[list[int]]:
    return [[(entry.value >> place) & 1 for entry in entries] for place in range(width)]


def _tournament(aig: Aig, entries: Sequence[Entry], width: int) -> tuple[int, list[int]]:
    """Whether any guard holds, and the value of the first that does, or else of the last entry."""
    if len(entries) == 1:
        return entries[0].guard, [TRUE * ((entries[0].value >> place) & 1) for place in range(width)]
    # Where the most bits change at once, an index crosses a power of two, and each side needs the fewest.
    count = len(entries)
    cut = max(
        range((count + 3) // 4, 3 * count // 4 + 1),
        key=lambda k: ((entries[k - 1].value ^ entries[k].value).bit_count(), -abs(2 * k - count)),
    )
    early, winner = _tournament(aig, entries[:cut], width)
    late, loser = _tournament(aig, entries[cut:], width)
    return aig.or_(early, late), [aig.mux(early, a, b) for a, b in zip(winner, loser, strict=True)]


def _by_runs(aig: Aig, guards: Sequence[int], before: Sequence[int], column: Sequence[int]) -> int:
    """One output, whose bit in each entry is `column`. `before[k]` is the OR of the first k guards."""
    terms, start = [], 0
    for bit, run in groupby(column):
        end = start + len(list(run))
        if bit != column[-1]:
            terms.append(aig.and_(before[start] ^ 1, guards[start] if end == start + 1 else before[end]))
        start = end
    return aig.any_(terms) ^ column[-1]


def _sklansky(aig: Aig, lits: Sequence[int]) -> list[int]:
    """For each literal, its OR with all that come before it, in the fewest levels."""
    if len(lits) < 2:
        return list(lits)
    half = 1 << ((len(lits) - 1).bit_length() - 1)
    early = _sklansky(aig, lits[:half])
    return early + [aig.or_(early[-1], lit) for lit in _sklansky(aig, lits[half:])]
