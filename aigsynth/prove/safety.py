"""Can a machine's first output ever be 1? Bounded model checking and k-induction, and then PDR.

A failure always comes from bounded model checking, so it is a shortest run. PDR only tells whether to
go on looking for one, and the invariant that it ends with is proved apart from it.
"""

from collections.abc import Iterator

from aigsynth.errors import InternalError
from aigsynth.logic.graph import Aig
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.machine import Machine
from aigsynth.prove import pdr
from aigsynth.prove.induction import prove_invariant
from aigsynth.sat.solver import Solver

_INDUCTION_DEPTH = 6
"""Rules seldom look further back. What is not inductive by then mostly needs an invariant."""

Run = list[list[bool]]
"""For each cycle, the values of all inputs of the machine: the primary ones, and then the states."""


def shortest_failure(machine: Circuit) -> Steps[Run | None]:
    """None is a proof. A latch with no initial value may start anywhere."""
    base, step = Aig(), Aig()
    base_solver, step_solver = Solver(base), Solver(step)
    cycles: list[list[int]] = []
    windows = _unrolled(machine, step, from_start=False)
    for leaves, bad in _unrolled(machine, base, from_start=True):
        cycles.append(leaves)
        base_solver.encode(leaves)
        if (yield from base_solver.decide([bad])):
            return [base_solver.values(leaves) for leaves in cycles]
        base_solver.add([bad ^ 1])
        if len(cycles) <= _INDUCTION_DEPTH:
            _, later = next(windows)
            if not (yield from step_solver.decide([later])):
                break
            step_solver.add([later ^ 1])
        if len(cycles) == _INDUCTION_DEPTH and (yield from _is_safe(machine)):
            break
    return None


def _unrolled(machine: Circuit, aig: Aig, from_start: bool) -> Iterator[tuple[list[int], int]]:
    """For each cycle, the literals of the machine's inputs and of its first output."""
    state = [latch.init if from_start and latch.init < 2 else aig.add_input() for latch in machine.latches]
    while True:
        leaves = [*(aig.add_input() for _ in machine.primary_inputs), *state]
        roots = machine.instantiate(aig, leaves)
        yield leaves, roots[0]
        state = roots[len(roots) - len(state) :]


def _is_safe(circuit: Circuit) -> Steps[bool]:
    aig, bad = circuit.aig.clone(), circuit.roots[0]
    names, states = zip(*circuit.states, strict=True)
    initial = [latch.init if latch.init < 2 else aig.add_input() for latch in circuit.latches]
    machine = Machine(aig, states, initial, circuit.next_states, names)
    cubes = yield from pdr.decide(machine, bad, [])
    if isinstance(cubes, pdr.Witness):
        return False
    invariant = [aig.all_(cube) ^ 1 for cube in cubes]
    prove_invariant(machine, invariant)
    if (yield from Solver(aig).decide([*invariant, bad])):
        raise InternalError("a bug in aigsynth made an invariant that does not rule out a failure")
    return True
