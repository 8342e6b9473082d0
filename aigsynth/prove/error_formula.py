"""Decide whether any circuit obeys a relation, knowing nothing of how it was made."""

from aigsynth.logic.graph import Aig
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.sat.solver import Solver


def counterexample(relation: Relation, circuit: Circuit) -> Steps[tuple[list[bool], list[bool]] | None]:
    """An input on which `circuit` breaks the relation, with outputs that are allowed there.

    None is a proof that there is no such input. Ports correspond by position.
    """
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    ys = [aig.add_input() for _ in relation.outputs]
    solver = Solver(aig)
    solver.require(relation.holds(aig, xs, circuit.instantiate(aig, xs)) ^ 1)
    solver.require(relation.holds(aig, xs, ys))
    if (yield from solver.decide()):
        return solver.values(xs), solver.values(ys)
    return None
