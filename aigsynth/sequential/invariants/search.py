"""Find and prove invariants of a set of flip-flops, from the cheapest kind of claim to the dearest.

With a reset there are two sets of invariants: those that follow from the initial values and always hold,
and those that hold once the reset has acted. Until then, registers must still take the values that they
took, since some may have no reset. So the new design goes through the very same states as the old.

The search has a seed of its own and counts work, so a design always gets the same invariants.
"""

import random
from collections.abc import Container, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeVar

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.interface import base_name
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register
from aigsynth.prove import pdr
from aigsynth.prove.induction import prove_invariant
from aigsynth.sat.solver import Solver
from aigsynth.sequential.clocking import machines_of
from aigsynth.sequential.invariants import candidates
from aigsynth.sequential.invariants.claims import Claim, Codes, Equal, Fact
from aigsynth.sequential.invariants.houdini import inductive, weakened
from aigsynth.sequential.invariants.wording import sentences
from aigsynth.sequential.simulation import Runs, Visits

T = TypeVar("T")

_RUNS, _CYCLES, _MOST_SIMULATED = 256, 256, 1 << 21
"""The first simulation. A large machine gets fewer cycles, to keep gates times cycles within the last."""
_STAGE_TICKS, _ASSERT_TICKS = 8 * work.SECOND, 2 * work.SECOND
"""The work for each stage, and for all the asserts that need PDR. A stage that runs out adds nothing."""
_CONFLICTS = 200
"""For the question whether a claim follows from others. If that stays open, the claim is kept."""
_EXAMPLE_RUNS, _EXAMPLE_CYCLES = 64, 64
"""The last simulation, which tries the invariants once more and gives examples of reachable states."""
_MOST_SENTENCES = 100
"""The plainest invariants come first. A large netlist has thousands more, which would bury the log."""


@dataclass(frozen=True, eq=False)
class Invariants:
    """What is proved of a set of flip-flops."""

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

    @property
    def wants_reset(self) -> bool:
        """Whether some register may start anywhere, and no reset was given that could settle it."""
        return self.reset == FALSE and any(lit > TRUE for lit in self.powered.initial)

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
    """The invariants of `flops`, each proved by induction. `gated` and `reset` are as for `machines_of`.

    `roots` is the logic to shrink, and `asserts` are hints, by their titles. The `deadline` is on the clock
    `time.monotonic`.
    """
    powered, running = machines_of(aig, flops, gated, reset)
    first = InvariantSearch(powered, (), deadline)
    if any(value in (FALSE, TRUE) for value in powered.initial):
        first.run(roots, asserts)
    always, after_reset = first.essential(), []
    if reset is not None and flops:
        second = InvariantSearch(running, [claim.lit for claim in always], deadline)
        second.run(roots, {title: lit for title, lit in asserts.items() if lit not in first.lits})
        after_reset = second.essential()
    visits = Runs(running, _EXAMPLE_RUNS, random.Random(1)).advance(_EXAMPLE_CYCLES)
    if visits.signatures(aig, [aig.all_(claim.lit for claim in (*always, *after_reset))]) != [visits.mask]:
        raise InternalError("a bug in aigsynth made a wrong invariant, which a simulation breaks")
    return Invariants(powered, running, reset or FALSE, always, after_reset, visits)


class InvariantSearch:
    """The stages of the search on one machine. Each adds to `proved`, until the `deadline` has passed."""

    def __init__(self, machine: Machine, given: Sequence[int] = (), deadline: float | None = None) -> None:
        self._machine, self._given, self._deadline = machine, given, deadline
        self._names = dict(zip(machine.states, machine.names, strict=True))
        self._rng = random.Random(0)
        self.proved: list[Claim] = []

    @property
    def lits(self) -> list[int]:
        """All that is known to be invariant."""
        return [*self._given, *(claim.lit for claim in self.proved)]

    def run(self, roots: Sequence[int], asserts: Mapping[str, int]) -> None:
        machine, aig = self._machine, self._machine.aig
        cycles = max(16, min(_CYCLES, _MOST_SIMULATED // (1 + aig.count(machine.nexts))))
        visits = Runs(machine, _RUNS, self._rng).advance(cycles)
        states = set(machine.states)
        hints = [Fact(lit, title=title) for title, lit in asserts.items() if lit != TRUE]
        plain = weakened(aig, [hint for hint in hints if states.issuperset(aig.support([hint.lit]))], visits)
        # 1. Constant and equal registers. Those that repeat another take no further part.
        self._keep_inductive([*candidates.equalities(machine, machine.states, visits), *plain])
        repeated = {
            lit & ~1 for claim in self.proved if isinstance(claim, Equal) for lit in claim.members[1:]
        }
        registers = [lit for lit in machine.states if lit not in repeated]
        # 2. Equal gates, and the codes of buses and loops.
        control = candidates.control_registers(machine)
        equal = candidates.equalities(machine, [*control, *candidates.gates_over(machine, control)], visits)
        few: list[Claim] = [*plain, *equal, *candidates.words(machine, registers, visits)]
        self._keep_inductive(few)
        # 3. Pairs and small groups. Claims that failed above may be inductive together with these.
        again = [claim for claim in few if claim not in self.proved]
        control = [lit for lit in control if lit not in repeated]
        self._keep_inductive([*again, *candidates.relations(machine, control, visits, roots)])
        # 4. Asserts that are not inductive as they stand.
        hints = [hint for hint in hints if hint not in self.proved]
        for hint in hints:
            found = self._within(_ASSERT_TICKS / len(hints), pdr.decide(machine, hint.lit ^ 1, self.lits))
            if isinstance(found, list):
                clauses = [Fact(aig.all_(cube) ^ 1, [lit ^ 1 for lit in cube]) for cube in found]
                self._keep([hint, *clauses] if hint in plain else clauses)

    def essential(self) -> list[Claim]:
        """The proved claims, less those that follow from the plainer ones before them."""
        aig, kept = self._machine.aig, list[Claim]()
        solver = Solver(aig, aig.all_(self._given), light=True)
        for claim in sorted(self.proved, key=self._plainness):
            if isinstance(claim, Equal):
                first, *others = claim.members
                others = [lit for lit in others if _add_if_new(solver, aig.xor(first, lit) ^ 1)]
                kept += [Equal.of(aig, [first, *others])] if others else []
            elif _add_if_new(solver, claim.lit) or (isinstance(claim, Fact) and claim.title):
                kept.append(claim)
        return kept

    def _plainness(self, claim: Claim) -> tuple[int, float]:
        """Sorts claims by how readily a designer would recognize them."""
        if isinstance(claim, Equal):
            has_gates = any(map(self._machine.aig.is_gate, claim.members))
            return (6 if has_gates else 0), claim.members[0] != FALSE
        if isinstance(claim, Codes):
            is_sparse = len(claim.registers) > 2 and len(claim.codes) <= len(claim.registers) + 1
            is_bus = len({base_name(self._names[lit]) for lit in claim.registers}) == 1
            if is_bus or is_sparse:
                return (1 if is_bus else 2), -len(claim.registers)
            return 5, len(claim.registers)
        return (3, 0) if claim.title else (4, len(claim.clause))

    def _keep_inductive(self, claims: Sequence[Claim]) -> None:
        self._keep(self._within(_STAGE_TICKS, inductive(self._machine, claims, self.lits, self._rng)) or [])

    def _keep(self, claims: Sequence[Claim]) -> None:
        prove_invariant(self._machine, [claim.lit for claim in claims], self.lits)
        self.proved = list(dict.fromkeys([*self.proved, *claims]))

    def _within(self, ticks: float, steps: work.Steps[T]) -> T | None:
        return work.finish_by(self._deadline, work.within(ticks, steps))


def _add_if_new(solver: Solver, lit: int) -> bool:
    """Require `lit` in the solver and return True, unless it follows from what the solver has already."""
    if solver.solve([lit ^ 1], _CONFLICTS) is False:
        return False
    solver.require(lit)
    return True
