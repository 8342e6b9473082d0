"""Prove by induction that claims hold in every state that a machine can reach.

This step owes nothing to the search that found the claims: it has a graph and a solver of its own.
"""

from collections.abc import Sequence

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.machine import Machine
from aigsynth.sat.solver import Solver

_CLAIMS_PER_CALL = 64
"""SAT does better on a few claims at a time than on all at once, or on thousands of single ones."""


def prove_invariant(machine: Machine, claims: Sequence[int], given: Sequence[int] = ()) -> None:
    """Raise InternalError unless the claims hold at the start, and each step keeps them all.

    Claims are functions of the state alone. Those that are `given` have been proved before.
    """
    if not set(machine.states).issuperset(machine.aig.support(claims)):
        raise _refutation("reads more than the state")
    aig = Aig()
    leaves = {lit: aig.add_input() for lit in (*machine.states, *machine.free_inputs())}

    def in_state(values: Sequence[int], roots: Sequence[int]) -> list[int]:
        state = aig.copy_from(machine.aig, values, leaves)
        return aig.copy_from(machine.aig, roots, dict(zip(machine.states, state, strict=True)))

    solver = Solver(aig)
    if not _are_implied(solver, in_state(machine.initial, claims)):
        raise _refutation("does not hold at the start")
    solver.require(aig.all_(in_state(machine.states, [*given, *claims])))
    if not _are_implied(solver, in_state(machine.nexts, claims)):
        raise _refutation("is not kept by every step")


def _are_implied(solver: Solver, lits: Sequence[int]) -> bool:
    for start in range(0, len(lits), _CLAIMS_PER_CALL):
        together = solver.aig.all_(lits[start : start + _CLAIMS_PER_CALL])
        if work.finish(solver.decide([together ^ 1])):
            return False
        solver.add([together])
    return True


def _refutation(cause: str) -> InternalError:
    return InternalError(f"a bug in aigsynth made a wrong invariant, which {cause}")
