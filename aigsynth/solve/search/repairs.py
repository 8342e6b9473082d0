"""The paper's repair loop, started from constants instead of learned trees.

Where most outputs can keep a default and a few cubes mend the rest, this is done before samples
could be drawn, and leaves far smaller circuits than a list of witnesses. The outputs that the most
gates depend on come first, so that the others may read them.
"""

from aigsynth.kernel import Supports, resolve
from aigsynth.logic.graph import FALSE
from aigsynth.logic.work import Steps
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.error_formula import confirm
from aigsynth.prove.solution import Solution
from aigsynth.solve.search.manthan.repair import Repairer


def solve(relation: Relation, context: Context) -> Steps[Solution]:
    aig, xs, ys = relation.aig.clone(), relation.xs, relation.ys
    influence = dict(zip(ys, Supports(aig, [relation.root], ys).gate_counts(), strict=True))
    candidates = dict.fromkeys(sorted(ys, key=lambda y: -influence[y]), FALSE)
    yield
    repairer = Repairer(aig, relation.root, xs, candidates, context, substitute=False)
    functions = yield from repairer.run()
    circuit = relation.implementation(aig, xs, resolve(aig, ys, functions))
    methods = ["repaired" if repairer.repairs[y] else "constant" for y in ys]
    return (yield from confirm(relation, circuit, methods))
