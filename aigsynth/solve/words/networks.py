"""Sorting networks, by Batcher's odd-even merge. The part that feeds the first place is a tournament."""

from collections.abc import Collection, Sequence
from functools import cache

from aigsynth.logic.simulate import exhaustive

Exchange = tuple[int, int]
"""Two places, whose entries are swapped if the second should come strictly before the first."""

_MOST_PRUNED = 12
"""Pruning tries every input of zeros and ones, for each exchange."""


@cache
def exchanges(count: int) -> tuple[Exchange, ...]:
    """The network for the next power of two, without the places that are not there."""

    def merge(places: range) -> list[Exchange]:
        if len(places) == 2:
            return [(places[0], places[1])]
        return [*merge(places[::2]), *merge(places[1::2]), *zip(places[1:-1:2], places[2::2], strict=True)]

    def sort(places: range) -> list[Exchange]:
        half = len(places) // 2
        return [*sort(places[:half]), *sort(places[half:]), *merge(places)] if half else []

    return tuple(pair for pair in sort(range(1 << (count - 1).bit_length())) if pair[1] < count)


def run(keys: Sequence[int], descending: bool) -> list[tuple[int, int]]:
    """Each key and the place that it came from, as the network leaves them."""
    entries = [(key, place) for place, key in enumerate(keys)]
    for i, j in exchanges(len(keys)):
        if entries[i][0] < entries[j][0] if descending else entries[j][0] < entries[i][0]:
            entries[i], entries[j] = entries[j], entries[i]
    return entries


def selection(count: int, wanted: Collection[int]) -> Sequence[Exchange]:
    """A part of the network that gives the same keys at the `wanted` places, by the zero-one principle."""
    if count > _MOST_PRUNED:
        return exchanges(count)

    def outcome(network: Sequence[Exchange]) -> list[int]:
        tables = exhaustive(count)
        for i, j in network:
            tables[i], tables[j] = tables[i] & tables[j], tables[i] | tables[j]
        return [tables[place] for place in wanted]

    network = exchanges(count)
    goal = outcome(network)
    for position in reversed(range(len(network))):
        shorter = network[:position] + network[position + 1 :]
        if outcome(shorter) == goal:
            network = shorter
    return network
