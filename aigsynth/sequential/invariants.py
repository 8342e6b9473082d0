"""What is proved of a set of flip-flops. The command and the Yosys pass both start here.

With a reset there are two sets of invariants: those that follow from the initial values and always hold,
and those that hold once the reset has acted. Until then, registers must still take the values that they
took, since some may have no reset. So the new design goes through the very same states as the old.
"""

import random
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass

from aigsynth.errors import InternalError
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register
from aigsynth.sequential.claims import Claim
from aigsynth.sequential.clocking import machines_of
from aigsynth.sequential.search import InvariantSearch
from aigsynth.sequential.simulation import Runs, Visits
from aigsynth.sequential.wording import sentences

_RUNS, _CYCLES = 64, 64
"""The simulation that gives examples of reachable states."""
_MOST_SENTENCES = 100
"""The plainest invariants come first. A large netlist has thousands more, which would bury the log."""


@dataclass(frozen=True, eq=False)
class Invariants:
    powered: Machine
    """The machine from its initial values."""
    running: Machine
    """The machine from the reset on, or the same if there is none."""
    reset: int
    """The literal that is 1 during the reset, or FALSE."""
    always: Sequence[Claim]
    after_reset: Sequence[Claim]
    visits: Visits
    """Some states of the running machine, found by simulation alone."""

    @property
    def claims(self) -> list[Claim]:
        return [*self.always, *self.after_reset]

    def sentences(self) -> list[str]:
        later = (f"after the reset, {text}" for text in sentences(self.running, self.after_reset))
        lines = [*sentences(self.powered, self.always), *later]
        rest = len(lines) - _MOST_SENTENCES
        return [*lines[:_MOST_SENTENCES], f"and {rest:,} more"] if rest > 1 else lines


def find_invariants(
    aig: Aig,
    flops: Sequence[Register[int]],
    gated: Container[int | None],
    roots: Sequence[int],
    asserts: Mapping[str, int],
    reset: int | None = None,
    deadline: float | None = None,
) -> Invariants:
    """Each is proved by induction. `roots` is the logic to shrink, and `asserts` are titled hints."""
    powered, running = machines_of(aig, flops, gated, reset)
    first = InvariantSearch(powered, (), deadline)
    if any(value in (FALSE, TRUE) for value in powered.initial):
        first.run(roots, asserts)
    always, after_reset = first.essential(), []
    if reset is not None and flops:
        second = InvariantSearch(running, [claim.lit for claim in always], deadline)
        second.run(roots, {title: lit for title, lit in asserts.items() if lit not in first.lits})
        after_reset = second.essential()
    visits = Runs(running, _RUNS, random.Random(1)).advance(_CYCLES)
    values, (holds,) = visits.simulate(aig, [aig.all_(claim.lit for claim in (*always, *after_reset))])
    if values[holds ^ 1]:
        raise InternalError("a bug in aigsynth made a wrong invariant, which a simulation breaks")
    return Invariants(powered, running, reset or FALSE, always, after_reset, visits)
