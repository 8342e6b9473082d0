"""Proofs by induction over the steps of a machine.

`k_induction` shows that bad states are never reached, or finds a shortest run to one. `prove_invariant`
checks an invariant that a search has found. Each has graphs and solvers of its own, so that it owes nothing
to whoever asks.
"""

from collections.abc import Sequence
from typing import NamedTuple

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.machine import Machine
from aigsynth.sat.solver import Solver

_CLAIMS_PER_CALL = 64
"""SAT does better on a few claims at a time than on all at once, or on thousands of single ones."""


class Unproved(NamedTuple):
    """What k-induction has left open."""

    places: list[int]
    """The positions of the bad literals that are not proved."""
    cycles: list[list[bool]]
    """The watched values in each cycle of a run that ends with one of them true. Empty if SAT found none."""
    is_reached: bool
    """Whether the run starts in an initial state. If not, it is the last induction step that failed."""


class Unrolling:
    """Questions to SAT about the newest of a growing number of cycles. `held` is true in all earlier ones."""

    def __init__(
        self, machine: Machine, bads: Sequence[int], held: int, watched: Sequence[int], from_start: bool
    ) -> None:
        self.aig = Aig()
        self._solver, self._count = Solver(self.aig), len(bads)
        self._cycles = machine.unroll(self.aig, [held, *bads, *watched], from_start)
        self._held, self._bads = TRUE, list[int]()
        self._watched: list[list[int]] = []

    def add_cycle(self) -> None:
        self._solver.add([self._held])
        self._held, *rest = next(self._cycles)
        self._bads = rest[: self._count]
        self._watched.append(rest[self._count :])
        self._solver.encode(self._watched[-1])

    def can_fail(self, place: int, conflicts: int | None = None) -> work.Steps[bool | None]:
        """Whether this bad literal can be true in the newest cycle, or None if `conflicts` do not suffice."""
        yield
        if conflicts is None:
            return (yield from self._solver.decide([self._bads[place]]))
        return self._solver.solve([self._bads[place]], conflicts)

    def run(self) -> list[list[bool]]:
        """The watched values in each cycle, after `can_fail` has said True."""
        return [self._solver.values(lits) for lits in self._watched]


def k_induction(
    machine: Machine,
    bads: Sequence[int],
    held: int,
    depth: int,
    watched: Sequence[int] = (),
    conflicts: int | None = None,
    most_gates: int | None = None,
) -> work.Steps[Unproved | None]:
    """Prove that no bad literal is true in a cycle of a run in which `held` was true in all earlier cycles.

    None is a proof of them all. `held` is the only hypothesis, so it should include that the bad literals
    are false. Up to `depth` earlier cycles are assumed, or fewer once their graph has passed `most_gates`.
    `conflicts` limits each question to SAT.
    """
    base, step = (Unrolling(machine, bads, held, watched, from_start) for from_start in (True, False))
    pending, given_up, cycles = list(range(len(bads))), list[int](), list[list[bool]]()
    for _ in range(depth + 1):
        step.add_cycle()
        for place in list(pending):
            answer = yield from step.can_fail(place, conflicts)
            if answer:
                cycles = step.run()
            elif answer is False:
                pending.remove(place)
        if not pending:
            break
        # A step over one more cycle needs the base case for this one.
        base.add_cycle()
        for place in list(pending):
            answer = yield from base.can_fail(place, conflicts)
            if answer:
                return Unproved(sorted(pending + given_up), base.run(), is_reached=True)
            if answer is None:
                pending.remove(place)
                given_up.append(place)
        if not pending or (most_gates is not None and len(step.aig) > most_gates):
            break
    return Unproved(sorted(pending + given_up), cycles, is_reached=False) if pending or given_up else None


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
