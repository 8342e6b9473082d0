"""Compressor trees (Wallace, Dadda) for a sum that may be given in redundant form, such as carry-save.

If the relation says that a weighted sum of outputs equals one of inputs, no carry needs to travel:
full adders bring each column down to as many bits as it has outputs, and each output then reads only
a few inputs. The weights are found by trying the relation on a few ones among zeros. They must be
powers of two, and the sums must have no constant term. Inputs may be subtracted if the sum wraps around.
"""

from collections.abc import Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from aigsynth.logic import work
from aigsynth.logic.arithmetic import full_adder, half_adder
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.masks import bits
from aigsynth.logic.simulate import simulate
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.certify import certify
from aigsynth.prove.solution import Solution

_FIRST_COLUMNS = 8
"""A word of carries starts a place or two up, so a sum is plain if none of this many columns is redundant."""


class _Column(NamedTuple):
    """The ports of one weight: inputs that are added, inputs that are subtracted, and outputs."""

    xs: list[int]
    negated: list[int]
    ys: list[int]

    @classmethod
    def of(cls, relation: Relation, ys: list[int]) -> "_Column":
        xs = _balancing(relation, ys[:1], relation.xs)
        others = [x for x in relation.xs if x not in xs]
        return cls(xs, _balancing(relation, xs[:1], others), ys)

    @property
    def is_compressed(self) -> bool:
        return len(self.xs) + len(self.negated) > len(self.ys) > 1


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None unless the relation is such a sum, with several outputs of some weight."""
    groups: list[_Column] = []
    for x in relation.xs:
        if not any(x in (*group.xs, *group.negated) for group in groups):
            ys = _balancing(relation, [x], relation.ys)
            if not ys:  # It may be subtracted, and then cancels an input that is added.
                partners = _balancing(relation, [x], [other for other in relation.xs if other != x])
                ys = _balancing(relation, partners[:1], relation.ys)
            groups.append(_Column.of(relation, ys))
            if not ys or x not in (*groups[-1].xs, *groups[-1].negated):
                return None
            if len(groups) == _FIRST_COLUMNS and not any(group.is_compressed for group in groups):
                return None
            yield
    if not any(group.is_compressed for group in groups):
        return None
    for lowest in groups:
        columns = _ascending(relation, lowest)
        if all(group in columns for group in groups):
            aig = relation.aig.clone()
            made = _compress(aig, columns)
            circuit = relation.implementation(aig, relation.xs, [made.get(y, FALSE) for y in relation.ys])
            order = [port for column in columns for ports in column for port in ports]
            proved = yield from certify(relation, circuit, "compressor", order)
            return proved if isinstance(proved, Solution) else None
        yield
    return None


def _balancing(relation: Relation, ones: Sequence[int], ports: Sequence[int]) -> list[int]:
    """The `ports` that balance the sum when `ones` are 1 and all else is 0. Empty if it balances already."""
    everything = (2 << len(ports)) - 1
    inputs = dict.fromkeys(ones, everything) | {port: 2 << place for place, port in enumerate(ports)}
    holds = simulate(relation.aig, inputs, everything)[relation.root]
    work.spend(10 + len(relation.aig) // 8)
    return [] if holds & 1 else [ports[place] for place in bits(holds >> 1)]


def _ascending(relation: Relation, lowest: _Column) -> list[_Column]:
    """The columns from `lowest` up, for as long as the inputs so far can add up to the next weight."""
    columns = [lowest]
    while True:
        ones, lacking = list[int](), 1
        for column in reversed(columns):
            taken = column.xs[: 2 * lacking]
            ones, lacking = ones + taken, 2 * lacking - len(taken)
        ys = [] if lacking else _balancing(relation, ones, relation.ys)
        if not ys or any(ys == column.ys for column in columns):
            return columns
        columns.append(_Column.of(relation, ys))


def _compress(aig: Aig, columns: Sequence[_Column]) -> dict[int, int]:
    """Add the earliest bits of each column, as long as it has more bits than outputs."""
    functions: dict[int, int] = {}
    carries: list[tuple[int, int]] = []
    constant = -sum(len(column.negated) << place for place, column in enumerate(columns))  # -x is NOT x - 1.
    for place, (xs, negated, ys) in enumerate(columns):
        terms = [*xs, *(x ^ 1 for x in negated), *[TRUE] * ((constant >> place) & 1)]
        heap, carries = sorted([(0, lit) for lit in terms] + carries), []
        while len(heap) > len(ys):
            # A half adder that is needed goes first, where it delays nothing.
            is_odd = (len(heap) - len(ys)) % 2
            arrivals, lits = zip(*(heappop(heap) for _ in range(2 if is_odd else 3)), strict=True)
            carry, total = half_adder(aig, *lits) if is_odd else full_adder(aig, *lits)
            heappush(heap, (arrivals[-1] + 1, total))
            carries.append((arrivals[-1] + 1, carry))
        functions.update(zip(ys, (lit for _, lit in heap), strict=False))
    return functions
