"""Weaken claims until they are inductive together.

This is the loop known as Houdini, and for equalities as van Eijk's signal correspondence, with one change:
a set of codes grows by the state that breaks it, and so ends as the exact reachable set of its group. The
successors of a state that meets the claims must be allowed too. So each model that SAT finds is simulated for
some cycles, along with random variations of it, which saves most of the calls to SAT.
"""

import random
from collections.abc import Sequence
from functools import reduce
from operator import and_

from aigsynth.logic import work
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.machine import Machine
from aigsynth.sat.solver import Solver
from aigsynth.sequential.invariants.claims import Claim, Codes, Equal, classes, widened
from aigsynth.sequential.simulation import Runs, Visits

_RUNS, _CYCLES, _MOST_SIMULATED = 256, 2, 1 << 15
"""The simulation from each state that SAT finds. The cycles double while claims still break, as long as
gates times cycles stay within `_MOST_SIMULATED`."""
_HALVINGS = 4
"""A variation flips each bit that no claim reads with a chance from 1/2 down to 1/16, to be far or near."""
_CONFLICTS, _CONFLICTS_FOR_ONE = 20_000, 2000
"""For the question about all claims, and then for each alone. A claim that stays open is dropped."""
_SPARE_VARIABLES = 5000
"""The solver starts afresh once it has doubled and grown by this many, as most belong to dropped claims."""


def inductive(
    machine: Machine, claims: Sequence[Claim], given: Sequence[int], rng: random.Random
) -> work.Steps[list[Claim]]:
    """Weaker forms of `claims` that are inductive together. The literals `given` are known invariants."""
    runs = Runs(machine, _RUNS, rng)
    at_start = yield from _Houdini(machine, None, runs, rng).weaken(list(claims))
    return (yield from _Houdini(machine, machine.aig.all_(given), runs, rng).weaken(at_start))


class _Houdini:
    """One half of an induction: the step from states where `given` holds, or with None the base case."""

    def __init__(self, machine: Machine, given: int | None, runs: Runs, rng: random.Random) -> None:
        self._machine, self._aig, self._given, self._runs, self._rng = machine, machine.aig, given, runs, rng
        self._leaves = [*machine.states, *machine.free_inputs()]
        self._images: dict[int, int] = {}
        self._solver, self._most_variables = Solver(machine.aig), 0

    def weaken(self, claims: list[Claim]) -> work.Steps[list[Claim]]:
        while claims:
            lits = [claim.lit for claim in claims]
            assumed, images = [] if self._given is None else lits, self._prepare(lits)
            asking = self._aig.add_input()
            self._solver.add([asking ^ 1, *(image ^ 1 for image in images)])
            answer = self._solver.solve([*assumed, asking], _CONFLICTS)
            hard: set[int] = set()
            if answer is None:
                answer, hard = yield from self._ask_singly(assumed, images)
            if not answer and not hard:
                break
            claims = [claim for claim, image in zip(claims, images, strict=True) if image not in hard]
            if answer:
                self._runs.state = self._successors(assumed)
                claims = yield from self._explore(claims)
            self._solver.add([asking ^ 1])
        return claims

    def _ask_singly(self, assumed: Sequence[int], images: Sequence[int]) -> work.Steps[tuple[bool, set[int]]]:
        """Ask about each claim alone. Returns whether a model breaks one, and the undecided images."""
        hard: set[int] = set()
        for image in images:
            answer = self._solver.solve([*assumed, image ^ 1], _CONFLICTS_FOR_ONE)
            if answer:
                return True, hard
            if answer is None:
                hard.add(image)
            yield
        return False, hard

    def _prepare(self, lits: Sequence[int]) -> list[int]:
        """Encode the claims, and return their images: their values at the start, or after the step."""
        machine, fresh = self._machine, [lit for lit in lits if lit not in self._images]
        moved = machine.at_start(fresh) if self._given is None else machine.after_step(fresh)
        self._images.update(zip(fresh, moved, strict=True))
        images = [self._images[lit] for lit in lits]
        if len(self._solver) > self._most_variables:
            self._solver = Solver(self._aig, self._given or TRUE, light=True)
            self._solver.encode([*lits, *images])
            self._most_variables = 2 * len(self._solver) + _SPARE_VARIABLES
        return images

    def _successors(self, assumed: Sequence[int]) -> list[int]:
        """A state for each run: the one that breaks a claim in SAT's model, or in a variation of it.

        A variation differs freely in what the claims do not read, and in a few of the bits that they do.
        """
        machine, aig, mask = self._machine, self._aig, (1 << _RUNS) - 1
        premises = [self._given or TRUE, *assumed]
        bound = set(aig.support(premises))
        columns = {}
        for lit, value in zip(self._leaves, self._solver.values(self._leaves), strict=True):
            flips = self._rare_flips(len(bound)) if lit in bound else self._common_flips()
            # The first run is the model itself.
            columns[lit] = (flips & ~1) ^ (mask if value else 0)
        work.spend(2 * len(columns))
        targets = machine.initial if self._given is None else machine.nexts
        valid, *states = Visits(columns, _RUNS).signatures(aig, [aig.all_(premises), *targets])
        return [(column & valid) | (mask ^ valid if column & 1 else 0) for column in states]

    def _rare_flips(self, count: int) -> int:
        """The runs in which one of `count` bits is flipped, so that each run flips about one of them."""
        return reduce(and_, (self._rng.getrandbits(_RUNS) for _ in range(count.bit_length())))

    def _common_flips(self) -> int:
        """The runs in which a bit that no claim reads is flipped. Lower runs have a smaller chance."""
        flips = self._rng.getrandbits(_RUNS)
        for halving in range(1, _HALVINGS):
            flips &= self._rng.getrandbits(_RUNS) | (-1 << (_RUNS >> halving))
        return flips

    def _explore(self, claims: list[Claim]) -> work.Steps[list[Claim]]:
        """Simulate onwards for as long as that weakens the claims."""
        cycles, gates = _CYCLES, self._aig.count(self._machine.nexts) + len(self._leaves)
        while cycles == _CYCLES or cycles * gates <= _MOST_SIMULATED:
            before, claims = claims, weakened(self._aig, claims, self._runs.advance(cycles))
            yield
            if claims == before:
                break
            cycles *= 2
        return claims


def weakened(aig: Aig, claims: Sequence[Claim], visits: Visits) -> list[Claim]:
    """The claims, each kept, split, widened or dropped so that it allows the states in `visits`."""
    failures = visits.signatures(aig, [claim.lit ^ 1 for claim in claims])
    left: list[Claim] = []
    split: list[Equal] = []
    for claim, broken in zip(claims, failures, strict=True):
        if not broken:
            left.append(claim)
        elif isinstance(claim, Equal):
            split.append(claim)
        elif isinstance(claim, Codes):
            left += widened(aig, claim, visits.columns, broken)
    members = [lit for claim in split for lit in claim.members]
    signatures = dict(zip(members, visits.signatures(aig, members), strict=True))
    for claim in split:
        left += classes(aig, {lit: signatures[lit] for lit in claim.members})
    return left
