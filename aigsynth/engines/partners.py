"""For each output, the signals of the inputs that lie next to it in the body.

A relation that compares an output with a signal often allows copying that signal. The partners of
all outputs are listed in the order of the graph, so that in a word-level relation the k-th partners
of a word's bits tend to form a word too.
"""

from collections import defaultdict
from collections.abc import Sequence

from aigsynth import work
from aigsynth.aig.graph import Aig
from aigsynth.aig.structure import dependents

_REACH = 200


def partners(aig: Aig, body: int, ys: Sequence[int], count: int, gates: bool) -> dict[int, list[int]]:
    """Up to `count` positive literals for each of `ys`, nearest first. `gates` admits gates."""
    live = dependents(aig, [body], ys)
    top = set(aig.cone([body], {lit >> 1 for lit in aig.conjuncts(body)}))
    edges: dict[int, list[int]] = defaultdict(list)
    for gate in aig.cone([body]):
        if gate not in top and (gate in live or not gates):
            for fanin in (aig.left[gate] >> 1, aig.right[gate] >> 1):
                edges[gate].append(fanin)
                edges[fanin].append(gate)
    result = {}
    for y in ys:
        found: list[int] = []
        seen, layer = {y >> 1}, [y >> 1]
        while layer and len(found) < count and len(seen) < _REACH:
            fresh = sorted({other for node in layer for other in edges[node][:_REACH]} - seen)
            seen.update(fresh)
            near = [node for node in fresh if node not in live and (gates or not aig.left[node])]
            found += near
            layer = [node for node in fresh if node not in near]
        work.spend(2 * len(seen))
        result[y] = [2 * node for node in found[:count]]
    return result
