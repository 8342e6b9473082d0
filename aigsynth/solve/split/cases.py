"""Solve the alternatives of a large OR apart, and take the first answer that holds.

"Either this equation or that one" hides both equations from simplification. Each alternative on its
own is often solved outright. Only an OR of a few alternatives over most of the outputs is split.
"""

from aigsynth.kernel import Supports
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.solve.tactic import Attempt, Solver

_MOST_CASES = 12
"""The answer holds a circuit and a copy of the relation for each case, so many cases make it too large."""
_LEAST_BREADTH = 4
"""An alternative with fewer constraints than this is a mere cube, and hides no equation."""
_LEAST_SHARE = 0.1
"""A case must add this share of the constraints that are there already, or it is as hard as the whole."""


def solve(relation: Relation, solver: Solver) -> Attempt:
    """None if there is nothing to split."""
    derivation = Derivation(relation)
    derivation.strip()
    aig, ys = derivation.aig, derivation.open
    parts = aig.conjuncts(derivation.body)
    masks = Supports(aig, parts, ys)

    def breadth(part: int) -> int:
        """How many constraints the alternatives of `part` would lay bare."""
        ways = aig.conjuncts(part ^ 1)
        if not 2 <= len(ways) <= _MOST_CASES or 2 * masks[part >> 1].bit_count() < len(ys):
            return 0
        return sum(len(aig.conjuncts(way ^ 1)) - 1 for way in ways) // len(ways)

    best = max(parts, key=breadth, default=None)
    if best is None or breadth(best) < max(_LEAST_BREADTH, _LEAST_SHARE * len(parts)):
        return None
    solved = yield from derivation.split(best, solver.solve)
    return derivation.solution() if solved else None
