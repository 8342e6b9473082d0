"""What makes one proved circuit better than another."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from aigsynth.model.circuit import Circuit
from aigsynth.model.mapped import Library

Objective = Literal["area", "depth"]
Target = Literal["aig", "lut4", "lut6"] | Library
Rank = tuple[float, float, float]

_AREA_WEIGHT = 3
"""One per cent of the ANDs is worth this many per cent of the depth."""
_SPARE_ANDS, _SPARE_LEVELS = 2, 4
"""Added to each count, so that one gate or level of a tiny circuit does not pass for a large share."""
_EXCESS_WEIGHT = 5
"""Beyond a limit on depth, a level weighs so much more that depth comes before size."""
_LUT_INPUTS = {"lut4": 4, "lut6": 6}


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

    @property
    def is_mapped(self) -> bool:
        """Whether the result is made of LUTs or cells."""
        return self.target != "aig"

    @property
    def minds_depth(self) -> bool:
        return self.objective == "depth" or self.max_depth is not None

    @property
    def library(self) -> Library | None:
        return self.target if isinstance(self.target, Library) else None

    @property
    def lut_inputs(self) -> int:
        """0 unless the target is look-up tables."""
        return _LUT_INPUTS.get(self.target, 0) if isinstance(self.target, str) else 0

    def allows(self, depth: int) -> bool:
        return self.max_depth is None or depth <= self.max_depth

    def rank(self, area: float, depth: int) -> Rank:
        """A key by which the better of two circuits sorts first.

        Of circuits that are too deep, the shallowest is best. All of them come after any that is not.
        """
        excess = 0 if self.max_depth is None else max(0, depth - self.max_depth)
        return (excess, area, depth) if self.objective == "area" else (excess, depth, area)

    def merit(self, circuit: Circuit) -> int:
        """Like `balanced`, for choosing among answers that are yet to be optimized for this cost."""
        if self.objective == "depth":
            return int((circuit.depth + _SPARE_LEVELS) ** _AREA_WEIGHT * (circuit.ands + _SPARE_ANDS))
        if self.max_depth is None:
            return balanced(circuit)
        # A LUT or a cell covers about two levels of ANDs.
        limit = self.max_depth * (2 if self.is_mapped else 1)
        return int(balanced(circuit) * (max(circuit.depth, limit) + _SPARE_LEVELS) ** _EXCESS_WEIGHT)

    def describe(self, price: "Price") -> str:
        """Such as `61 LUTs on 5 levels`."""
        unit = "cell" if self.library else "LUT" if self.is_mapped else "AND"
        gates = f"{price.gates:,} {unit}{'s' * (price.gates != 1)}"
        area = f"area {price.area:,.10g} in " if self.library else ""
        return f"{area}{gates} on {price.levels:,} level{'s' * (price.levels != 1)}"


class Price(NamedTuple):
    """What a circuit costs: in LUTs or cells if it is mapped, and otherwise in ANDs."""

    area: float
    levels: int
    gates: int

    @classmethod
    def of(cls, circuit: Circuit) -> "Price":
        if circuit.mapped is None:
            return cls(circuit.ands, circuit.depth, circuit.ands)
        return cls(circuit.mapped.area, circuit.mapped.depth, len(circuit.mapped.gates))
