"""What makes one proved circuit better than another."""

from aigsynth.model.circuit import Circuit

_AREA_WEIGHT = 3
"""One per cent of the ANDs is worth this many per cent of the depth."""
_SPARE_ANDS, _SPARE_LEVELS = 2, 4
"""Added to each count, so that one gate or level of a tiny circuit does not pass for a large share."""


def balanced(circuit: Circuit) -> int:
    """A weighted product of size and depth, of which less is better. Integers compare alike everywhere."""
    cost: int = (circuit.ands + _SPARE_ANDS) ** _AREA_WEIGHT * (circuit.depth + _SPARE_LEVELS)
    return cost
