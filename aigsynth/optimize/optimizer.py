"""The one optimizer: a circuit, what it must do, and the moves that take it to another circuit."""

import random

from aigsynth import work
from aigsynth.circuit import Circuit
from aigsynth.optimize.abc import Abc, Script
from aigsynth.optimize.network import Network, Patterns
from aigsynth.optimize.walk import Walk
from aigsynth.prove.equivalence import difference
from aigsynth.relation import Design, Relation


class Optimizer:
    """`current` is always proved to meet the goal. It may grow, and `best` is the smallest so far."""

    def __init__(self, goal: Relation | Design, circuit: Circuit, abc: Abc, rng: random.Random) -> None:
        self.goal, self.abc, self.rng = goal, abc, rng
        self.current = self.best = circuit
        self.depth: int | None = None
        """If set, no move gives a deeper circuit."""
        self._patterns = Patterns(len(circuit.inputs), rng)
        self._walking: tuple[Circuit, Network, Walk] | None = None

    def move_to(self, circuit: Circuit) -> None:
        self.current = circuit
        if (circuit.ands, circuit.depth) < (self.best.ands, self.best.depth):
            self.best = circuit

    def proves(self, candidate: Circuit, reference: Circuit, care: Circuit | None = None) -> bool:
        """Whether what ABC made of `reference` is within the depth, and proved right in a fair time."""

        def verdict() -> work.Steps[bool]:
            return (yield from difference(reference, candidate, care)) is None

        if self.depth is not None and candidate.depth > self.depth:
            return False
        right = work.finish(work.within(work.SECOND + 300 * reference.ands, verdict()))
        if right is False:
            self.abc.distrust("returned a wrong circuit")
        return bool(right)

    def rewrite(self, script: Script, growth: float = 1.0) -> None:
        """Run ABC, and go on from its result unless that is more than `growth` times as large."""
        result = self.abc.rewrite(self.current, script)
        if result and result.ands <= growth * self.current.ands and self.proves(result, self.current):
            self.move_to(result)

    def rederive_outputs(self, ticks: float) -> None:
        network, walk = self._walk()
        work.finish(work.within(ticks, walk.from_the_top()))
        self._leave(network, walk)

    def wander(self, ticks: float, passes: int = 1, heat: float = 0.0) -> None:
        network, walk = self._walk()
        end = work.now() + ticks
        for _ in range(passes):
            work.finish(work.within(end - work.now(), walk.wander(heat)))
            if len(network.gates) < self.best.ands:
                self._leave(network, walk)
        self._leave(network, walk)

    def _walk(self) -> tuple[Network, Walk]:
        if self._walking and self._walking[0] is self.current and len(self._walking[1].left) < 100_000:
            return self._walking[1:]
        self._walking = None
        network = Network(self.current, self.goal, self._patterns)
        return network, Walk(network, self.rng, self.depth)

    def _leave(self, network: Network, walk: Walk) -> None:
        self.move_to(network.circuit())
        self._walking = self.current, network, walk
