"""Choose among layouts of the same outputs, before any of them is optimized."""

from collections.abc import Sequence

from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import balanced

_MOST_DEPTH = 2.5
"""A layout may be this many times as deep as the shallowest. That admits Brent-Kung, but no chain."""


def best_layout(aig: Aig, layouts: Sequence[Sequence[int]]) -> int:
    """The position of the one with the least balanced cost. A chain loses to a tree, however small it is."""
    inputs = [("", x) for x in aig.support(lit for layout in layouts for lit in layout)]
    circuits = [Circuit.extract(aig, inputs, [("", lit) for lit in layout]) for layout in layouts]
    limit = _MOST_DEPTH * min(circuit.depth for circuit in circuits)
    return min(range(len(layouts)), key=lambda k: (circuits[k].depth > limit, balanced(circuits[k])))
