"""The data-driven engine of Golia, Slivovsky, Roy and Meel.

Their paper is "Engineering an Efficient Boolean Functional Synthesis Engine" (2021).
"""

from aigsynth.logic.work import Steps
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution


def solve(relation: Relation, context: Context) -> Steps[Solution]:
    """The engine is imported only now, since the default engine borrows just its repair loop."""
    from aigsynth.solve.search.manthan import engine

    return engine.solve(relation, context)
