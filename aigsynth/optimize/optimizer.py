"""The one optimizer: a circuit, what it must do, and the moves that take it to another circuit.

Each move is a link in a chain of proofs. Our own edits are proved one by one as they are made, and
whatever comes from elsewhere is proved equal to a circuit that is already proved.
"""

import random

from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InternalError
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.network import Network
from aigsynth.optimize.sample import Sample
from aigsynth.optimize.scripts import Script
from aigsynth.optimize.walk import Walk
from aigsynth.prove.equivalence import difference
from aigsynth.sat.sweep import sweep

_PROOF_TICKS_PER_GATE = 600
_MOST_PROOF_TICKS = 20 * work.SECOND


class Optimizer:
    """`current` always meets the goal. It may grow, and `best` is the smallest so far."""

    def __init__(self, goal: Relation | Design, circuit: Circuit, abc: Abc, rng: random.Random) -> None:
        self.goal, self.abc, self.rng = goal, abc, rng
        self.current = self.best = circuit
        self.depth: int | None = None
        """If set, no move gives a deeper circuit."""
        self._sample = Sample(len(circuit.inputs), rng)
        if isinstance(goal, Design):
            self._sample.aim_at(goal.care)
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
        if walk.network.relevant != walk.network.mask:
            work.finish(work.within(ticks, walk.merge()))
            self._pause(walk)
            self._paused = None

    def rederive_outputs(self, ticks: float) -> None:
        walk = self._walk()
        work.finish(work.within(ticks, walk.from_the_top()))
        self._pause(walk)

    def wander(self, ticks: float, passes: int, heat: float = 0.0) -> None:
        walk = self._walk()
        end = work.now() + ticks
        for _ in range(passes):
            work.finish(work.within(end - work.now(), walk.wander(heat)))
            if work.now() >= end:
                break
            if len(walk.network.gates) < self.best.ands:
                self._pause(walk)
        self._pause(walk)

    def _walk(self) -> Walk:
        """The walk that ended in `current`, unless it is full of dead nodes, or else a new one."""
        if self._paused:
            circuit, walk = self._paused
            if circuit is self.current and walk.depth == self.depth and not walk.network.is_cluttered:
                return walk
        self._paused = (
            self.current,
            Walk(Network(self.current, self.goal, self._sample), self.rng, self.depth),
        )
        return self._paused[1]

    def _pause(self, walk: Walk) -> None:
        circuit = walk.network.circuit()
        if (circuit.ands, circuit.depth) < (self.best.ands, self.best.depth) and self._faults(circuit):
            raise InternalError("an optimized circuit failed its check")
        self._move_to(circuit)
        self._paused = circuit, walk

    def _faults(self, circuit: Circuit) -> bool:
        """A second opinion that owes nothing to the network: plain simulation of the whole sample."""
        goal, simulate = self.goal, self._sample.simulate
        old, new = (simulate(each.aig, each.roots) for each in (self.best, circuit))
        if isinstance(goal, Relation):
            return simulate(goal.aig, [goal.root], old) != simulate(goal.aig, [goal.root], new)
        cares = simulate(goal.care.aig, goal.care.roots)
        return any((a ^ b) & care for a, b, care in zip(old, new, cares, strict=True))

    def _move_to(self, circuit: Circuit) -> None:
        self.current = circuit
        if (circuit.ands, circuit.depth) < (self.best.ands, self.best.depth):
            self.best = circuit
