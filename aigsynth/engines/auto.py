"""The default engine."""

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.context import Context, Solution
from aigsynth.errors import InternalError
from aigsynth.prove.check import counterexample
from aigsynth.relation import Relation
from aigsynth.work import Steps


def solve(relation: Relation, context: Context) -> Steps[Solution]:
    """Eliminate the outputs one by one, by their cofactors."""
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    ys = [aig.add_input() for _ in relation.outputs]
    formula, choices = relation.holds(aig, xs, ys), []
    for y in ys:
        low, high = (aig.substitute([formula], {y: value})[0] for value in (FALSE, TRUE))
        choices.append(high)
        formula = aig.or_(low, high)
        yield
    functions: dict[int, int] = {}
    for y, choice in zip(reversed(ys), reversed(choices), strict=True):
        functions[y] = aig.substitute([choice], functions)[0]
    circuit = relation.implementation(aig, xs, [functions[y] for y in ys])
    if (yield from counterexample(relation, circuit)):
        raise InternalError("the circuit failed its proof")
    return Solution(circuit, ("expansion",) * len(ys))
