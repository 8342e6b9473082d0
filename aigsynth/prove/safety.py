"""Model checking: can a machine reach a cycle in which a literal is true?

k-induction goes first, and then PDR. A failure always comes from bounded model checking, so it is a shortest
run. PDR only tells whether to go on looking for one, and the invariant that it ends with is proved again.
"""

from collections.abc import Sequence

from aigsynth.errors import InternalError
from aigsynth.logic.work import Steps
from aigsynth.model.machine import Machine
from aigsynth.prove import pdr
from aigsynth.prove.induction import Unrolling, k_induction, prove_invariant
from aigsynth.sat.solver import Solver

_INDUCTION_DEPTH = 5
"""Rules seldom look further back. What is not inductive by then mostly needs an invariant."""


def shortest_failure(machine: Machine, bad: int, watched: Sequence[int]) -> Steps[list[list[bool]] | None]:
    """The values of `watched` in each cycle of a shortest run that ends with `bad` true. None is a proof."""
    unproved = yield from k_induction(machine, [bad], bad ^ 1, _INDUCTION_DEPTH, watched)
    if unproved is None:
        return None
    if unproved.is_reached:
        return unproved.cycles
    if (yield from any_failure(machine, bad)) is None:
        return None
    bounded = Unrolling(machine, [bad], bad ^ 1, watched, from_start=True)
    while True:
        bounded.add_cycle()
        if (yield from bounded.can_fail(0)):
            return bounded.run()


def any_failure(machine: Machine, bad: int, given: Sequence[int] = ()) -> Steps[dict[int, bool] | None]:
    """The values of the states and free inputs in some reachable cycle with `bad` true, found by PDR.

    None is a proof, which is checked apart from PDR. The invariants that are `given` have been proved before.
    """
    answer = yield from pdr.decide(machine, bad, given)
    if isinstance(answer, pdr.Witness):
        return answer.values
    invariant = [machine.aig.all_(cube) ^ 1 for cube in answer]
    prove_invariant(machine, invariant, given)
    if (yield from Solver(machine.aig).decide([*given, *invariant, bad])):
        raise InternalError("a bug in aigsynth made an invariant that does not rule out a failure")
    return None
