"""For each output, the inputs that lie next to it in the body.

A relation that compares an output with an input often allows copying that input. The partners of
all outputs are listed in the order of the graph, so that in a word-level relation the k-th partners
of a word's bits tend to form a word too.
"""

from collections import defaultdict
from collections.abc import Sequence

from aigsynth.aig.graph import Aig
from aigsynth.model import work

_REACH = 60


def partners(aig: Aig, body: int, ys: Sequence[int], count: int) -> dict[int, list[int]]:
    """Up to `count` inputs for each of `ys`, nearest first."""
    outputs = set(ys)
    top = set(aig.cone([body], {lit >> 1 for lit in aig.conjuncts(body)}))
    edges: dict[int, list[int]] = defaultdict(list)
    for gate in aig.cone([body]):
        if gate not in top:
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
            near = [node for node in fresh if not aig.left[node] and 2 * node not in outputs]
            found += near
            layer = [node for node in fresh if node not in near]
        work.spend(2 * len(seen))
        result[y] = [2 * node for node in found[:count]]
    return result
