"""Satisfiability by a binary decision diagram (Bryant), with complemented edges and a fixed order.

This decides what passes little from one column of its words to the next, however many columns there are:
counts, comparisons, and division by a small constant. It fails on products of two words.
"""

from collections.abc import Sequence

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.model import work

_MOST_STEPS = 4_000_000
"""Each keeps about 200 bytes."""
_EDGE_BITS = 26


class TooLargeError(Exception):
    """The diagram has outgrown its limit."""


def satisfy_by_diagram(aig: Aig, root: int, order: Sequence[int]) -> work.Steps[list[bool] | None]:
    """Values for `order`, which holds every input below `root`, that make it true. None if there are none."""
    diagram = _Diagram(len(order))
    edges = {0: FALSE} | {lit >> 1: diagram.node(level, FALSE, TRUE) for level, lit in enumerate(order)}
    for gate in aig.cone([root]):
        a, b, before = aig.left[gate], aig.right[gate], len(diagram.conjunctions)
        edges[gate] = diagram.and_(edges[a >> 1] ^ (a & 1), edges[b >> 1] ^ (b & 1))
        work.spend(2 + 2 * (len(diagram.conjunctions) - before))
        yield
    edge, values = edges[root >> 1] ^ (root & 1), [False] * len(order)
    while edge > TRUE:
        level, low, high = diagram.nodes[edge >> 1]
        values[level] = low ^ (edge & 1) == FALSE
        edge = (high if values[level] else low) ^ (edge & 1)
    return values if edge == TRUE else None


class _Diagram:
    """An edge is a literal, as in a graph. No node has a complemented low edge."""

    def __init__(self, levels: int) -> None:
        self.nodes = [(levels, FALSE, FALSE)]
        self.conjunctions: dict[int, int] = {}
        self._edges: dict[tuple[int, int, int], int] = {}

    def node(self, level: int, low: int, high: int) -> int:
        if low == high:
            return low
        flip = low & 1
        node = level, low ^ flip, high ^ flip
        edge = self._edges.get(node)
        if edge is None:
            edge = self._edges[node] = 2 * len(self.nodes)
            self.nodes.append(node)
        return edge ^ flip

    def and_(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a <= TRUE:
            return b if a else FALSE
        if a ^ b <= 1:
            return a if a == b else FALSE
        key = (a << _EDGE_BITS) | b
        edge = self.conjunctions.get(key)
        if edge is None:
            if len(self.conjunctions) > _MOST_STEPS:
                raise TooLargeError
            level_a, low_a, high_a = self.nodes[a >> 1]
            level_b, low_b, high_b = self.nodes[b >> 1]
            low_a, high_a = (low_a ^ (a & 1), high_a ^ (a & 1)) if level_a <= level_b else (a, a)
            low_b, high_b = (low_b ^ (b & 1), high_b ^ (b & 1)) if level_b <= level_a else (b, b)
            edge = self.node(min(level_a, level_b), self.and_(low_a, low_b), self.and_(high_a, high_b))
            self.conjunctions[key] = edge
        return edge
