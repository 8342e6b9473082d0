"""Find invariants of a machine, from the cheapest kind to the dearest, and have them proved.

The search has a seed of its own and counts work, so a design always gets the same invariants.
"""

import random
import time
from collections.abc import Mapping, Sequence
from typing import TypeVar

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.interface import base_name
from aigsynth.model.machine import Machine
from aigsynth.prove import pdr
from aigsynth.prove.induction import prove_invariant
from aigsynth.sat.solver import Solver
from aigsynth.sequential import guesses
from aigsynth.sequential.claims import Claim, Codes, Equal, Fact
from aigsynth.sequential.houdini import inductive, weakened
from aigsynth.sequential.simulation import Runs

T = TypeVar("T")

_RUNS, _CYCLES, _MOST_SIMULATED = 256, 256, 1 << 21
"""The first simulation. A large machine gets fewer cycles, to keep gates times cycles within the last."""
_STAGE_TICKS, _ASSERT_TICKS = 8 * work.SECOND, 2 * work.SECOND
"""For each kind of claim, and for all the asserts that need PDR. What is not inductive by then is lost."""
_CONFLICTS = 200
"""For whether a claim follows from others. If that stays open, it is kept."""


class InvariantSearch:
    """`proved` grows with each stage. Past the `deadline`, on `time.monotonic`, no stage goes on."""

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
        """`roots` is the logic that the invariants are for. `asserts` are hints, by their titles."""
        machine, aig = self._machine, self._machine.aig
        cycles = max(16, min(_CYCLES, _MOST_SIMULATED // (1 + aig.count(machine.nexts))))
        visits = Runs(machine, _RUNS, self._rng).advance(cycles)
        states = set(machine.states)
        hints = [Fact(lit, title=title) for title, lit in asserts.items() if lit != TRUE]
        plain = weakened(aig, [hint for hint in hints if states.issuperset(aig.support([hint.lit]))], visits)
        # 1. Constant and equal registers. Those that repeat another take no further part.
        self._keep_inductive([*guesses.equalities(machine, machine.states, visits), *plain])
        repeated = {
            lit & ~1 for claim in self.proved if isinstance(claim, Equal) for lit in claim.members[1:]
        }
        registers = [lit for lit in machine.states if lit not in repeated]
        # 2. Equal gates, and the codes of buses and loops.
        control = guesses.control_registers(machine)
        equal = guesses.equalities(machine, [*control, *guesses.gates_over(machine, control)], visits)
        few: list[Claim] = [*plain, *equal, *guesses.words(machine, registers, visits)]
        self._keep_inductive(few)
        # 3. Pairs and small groups. What has failed may yet hold with their help.
        again = [claim for claim in few if claim not in self.proved]
        control = [lit for lit in control if lit not in repeated]
        self._keep_inductive([*again, *guesses.relations(machine, control, visits, roots)])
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
        solver = Solver(aig, light=True)
        solver.require(aig.all_(self._given))
        for claim in sorted(self.proved, key=self._plainness):
            if isinstance(claim, Equal):
                first, *others = claim.members
                others = [lit for lit in others if _adds(solver, aig.xor(first, lit) ^ 1)]
                kept += [Equal.of(aig, [first, *others])] if others else []
            elif _adds(solver, claim.lit) or (isinstance(claim, Fact) and claim.title):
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
        limited = work.within(ticks, steps)
        try:
            while self._deadline is None or time.monotonic() < self._deadline:
                next(limited)
        except StopIteration as stop:
            result: T | None = stop.value
            return result
        return None


def _adds(solver: Solver, lit: int) -> bool:
    """Whether a literal says more than the solver has been told. If so, it is told."""
    if solver.solve([lit ^ 1], _CONFLICTS) is False:
        return False
    solver.require(lit)
    return True
