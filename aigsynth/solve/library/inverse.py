"""Undo a stack of invertible layers, of which some are not linear, from the last to the first."""

from aigsynth.kernel import Supports
from aigsynth.logic import work
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.inversion import equations_of, invert
from aigsynth.prove.solution import Solution


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None unless the relation is such a stack.

    A triangular system such as a + y = b is declined too, since forced outputs solve it with fewer gates.
    """
    equations = equations_of(relation.aig, relation.root)
    if len(equations) < len(relation.outputs):
        return None
    supports = Supports(relation.aig, [relation.root], relation.ys)
    solved = 0
    for mask in sorted((supports[a >> 1] | supports[b >> 1] for _, a, b in equations), key=int.bit_count):
        if (mask & ~solved).bit_count() == 1:
            solved |= mask
    yield
    return invert(relation) if solved.bit_count() < len(relation.outputs) else None
