"""Decide by one SAT call whether a circuit obeys a relation, knowing nothing of how it was made.

The call is on the error formula: F(X, Y) holds for some outputs Y, but not for those of the circuit.
"""

from collections.abc import Iterable

from aigsynth.errors import InternalError
from aigsynth.logic.graph import Aig
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution, _trusted
from aigsynth.sat.solver import Solver


def counterexample(relation: Relation, circuit: Circuit) -> Steps[tuple[list[bool], list[bool]] | None]:
    """An input on which `circuit` breaks the relation, with outputs that are allowed there.

    None is a proof that there is no such input. Ports correspond by position.
    """
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    ys = [aig.add_input() for _ in relation.outputs]
    broken = relation.holds(aig, xs, circuit.instantiate(aig, xs)) ^ 1
    solver = Solver(aig, broken, relation.holds(aig, xs, ys))
    if (yield from solver.decide()):
        return solver.values(xs), solver.values(ys)
    return None


def confirm(relation: Relation, circuit: Circuit, methods: Iterable[str]) -> Steps[Solution]:
    """Prove a circuit that its engine has already found to be right, so that a failure is a bug."""
    if (yield from counterexample(relation, circuit)):
        raise InternalError("the repaired circuit failed its proof")
    return _trusted(relation, circuit, methods)
