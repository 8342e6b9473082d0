"""What makes one proved circuit better than another."""

from dataclasses import dataclass
from typing import Literal

from aigsynth.model.circuit import Circuit
from aigsynth.model.mapped import Library

Objective = Literal["area", "depth"]
Target = Literal["aig", "lut4", "lut6"] | Library
Rank = tuple[float, float, float]

_AREA_WEIGHT = 3
"""One per cent of the ANDs is worth this many per cent of the depth."""
_SPARE_ANDS, _SPARE_LEVELS = 2, 4
"""Added to each count, so that one gate or level of a tiny circuit does not pass for a large share."""


def balanced(circuit: Circuit) -> int:
    """A weighted product of size and depth, of which less is better. Integers compare alike everywhere."""
    cost: int = (circuit.ands + _SPARE_ANDS) ** _AREA_WEIGHT * (circuit.depth + _SPARE_LEVELS)
    return cost


@dataclass(frozen=True)
class Cost:
    """What the user asked to have least of. Area and depth are counted in the unit of `target`."""

    objective: Objective = "area"
    max_depth: int | None = None
    target: Target = "aig"

    def allows(self, depth: int) -> bool:
        return self.max_depth is None or depth <= self.max_depth

    def rank(self, area: float, depth: int) -> Rank:
        """A key by which the better of two circuits sorts first.

        Of circuits that are too deep, the shallowest is best. All of them come after any that is not.
        """
        excess = 0 if self.max_depth is None else max(0, depth - self.max_depth)
        return (excess, area, depth) if self.objective == "area" else (excess, depth, area)
