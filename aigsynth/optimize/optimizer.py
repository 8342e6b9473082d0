"""The one optimizer: a circuit, what it must do, and the moves that take it to another circuit.

Each move is a link in a chain of proofs. Our own edits are proved one by one as they are made, and
whatever comes from elsewhere is proved equal to a circuit that is already proved.
"""

import random
from functools import partial

from aigsynth.aig.graph import Aig
from aigsynth.aig.kernel import Walk
from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InternalError
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.sample import new_sample, signatures
from aigsynth.optimize.scripts import Script
from aigsynth.prove.equivalence import difference
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import sweep

_NO_DEPTH_LIMIT = 2**32 - 1
_PROOF_TICKS_PER_GATE = 600
_MOST_PROOF_TICKS = 20 * work.SECOND


class Optimizer:
    """`current` always meets the goal. It may grow, and `best` is the smallest so far."""

    def __init__(self, goal: Relation | Design, circuit: Circuit, abc: Abc, rng: random.Random) -> None:
        self.goal, self.abc, self.rng = goal, abc, rng
        self.current = self.best = circuit
        self.depth: int | None = None
        """If set, no move gives a deeper circuit."""
        self._sample = new_sample(goal, circuit, rng)
        self._paused: tuple[Circuit, Walk] | None = None

    def rewrite(self, script: Script, growth: float = 1.0) -> None:
        """Run ABC, and go on from its result unless that is more than `growth` times as large."""
        if result := self.abc.rewrite(self.current, script):
            self.adopt(result, growth)

    def adopt(self, candidate: Circuit, growth: float, care: Circuit | None = None) -> bool:
        """Go on from what ABC made, if it is small enough and proved to agree with `current`."""

        def agrees() -> work.Steps[bool]:
            return (yield from difference(self.current, candidate, care)) is None

        too_deep = self.depth is not None and candidate.depth > self.depth
        wanted = candidate.ands <= growth * self.current.ands and not too_deep
        if not wanted and candidate.ands > 100:
            return False
        ticks = min(_MOST_PROOF_TICKS, work.SECOND + _PROOF_TICKS_PER_GATE * self.current.ands)
        right = work.finish(work.within(ticks, agrees()))
        if right is None and ticks == _MOST_PROOF_TICKS:
            self.abc.most_gates = self.current.ands * 3 // 4
        elif right is False:
            self.abc.distrust("returned a wrong circuit")
        elif right and wanted:
            self._move_to(candidate)
        return self.current is candidate

    def sweep(self, ticks: float) -> None:
        """Merge equal gates, such as those that a choice has in common with the definitions that read it."""
        circuit, aig = self.current, self.current.aig.clone()
        if roots := work.finish(work.within(ticks, sweep(aig, circuit.roots))):
            swept = circuit.with_logic(aig, circuit.input_lits, roots)
            if swept.ands < circuit.ands and (self.depth is None or swept.depth <= self.depth):
                self._move_to(swept)

    def merge(self, ticks: float) -> None:
        """Use the inputs on which nothing matters, if any are known."""
        walk = self._walk()
        walk.merge(ticks)
        self._pause(walk)

    def rederive_outputs(self, ticks: float) -> None:
        walk = self._walk()
        walk.rederive_outputs(ticks)
        self._pause(walk)

    def resubstitute(self, ticks: float, patience: int, heat: float = 0.0) -> None:
        """Visit gates until `patience` passes in a row gain nothing. A share `heat` may add a gate."""
        walk = self._walk()
        walk.heat = heat
        walk.resubstitute(ticks, patience)
        self._pause(walk)

    def _walk(self) -> Walk:
        """The walk that ended in `current`, or else a new one."""
        if self._paused and self._paused[0] is self.current:
            walk = self._paused[1]
        else:
            goal, circuit = self.goal, self.current
            rules = (
                (goal.aig, [goal.root]) if isinstance(goal, Relation) else (goal.care.aig, goal.care.roots)
            )
            is_relation, new_solver = isinstance(goal, Relation), partial(Solver, light=True)
            seed = self.rng.getrandbits(64)
            walk = Walk((circuit.aig, circuit.roots), rules, is_relation, self._sample, new_solver, seed)
        walk.depth = _NO_DEPTH_LIMIT if self.depth is None else self.depth
        return walk

    def _pause(self, walk: Walk) -> None:
        if record := walk.take_record():
            self._take(*record)
        self._take(*walk.logic())
        self._paused = self.current, walk

    def _take(self, aig: Aig, roots: list[int]) -> None:
        circuit = self.current.with_logic(aig, self.current.input_lits, roots)
        if (circuit.ands, circuit.depth) < (self.best.ands, self.best.depth) and self._faults(circuit):
            raise InternalError("an optimized circuit failed its check")
        self._move_to(circuit)

    def _faults(self, circuit: Circuit) -> bool:
        """A second opinion that owes nothing to the walk: plain simulation of the whole sample."""
        goal, simulate = self.goal, partial(signatures, self._sample)
        old, new = (simulate(each.aig, each.roots) for each in (self.best, circuit))
        if isinstance(goal, Relation):
            return simulate(goal.aig, [goal.root], old) != simulate(goal.aig, [goal.root], new)
        cares = simulate(goal.care.aig, goal.care.roots)
        return any((a ^ b) & care for a, b, care in zip(old, new, cares, strict=True))

    def _move_to(self, circuit: Circuit) -> None:
        self.current = circuit
        if (circuit.ands, circuit.depth) < (self.best.ands, self.best.depth):
            self.best = circuit
