"""Random sequential simulation of many runs side by side."""

import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aigsynth.kernel import Simulation
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import simulate
from aigsynth.model.machine import Machine

_CYCLES_PER_HABIT = 64
"""Half of the runs draw new habits this often. The others keep theirs so that counters get far."""
_FLIP_PATTERNS = 512
"""Flips come from a pool of this size, which is far cheaper than new bits for each input and cycle."""


class Visits(NamedTuple):
    """The states that some runs were in, as a signature of `size` bits for each register's literal."""

    columns: Mapping[int, int]
    size: int

    @property
    def mask(self) -> int:
        return (1 << self.size) - 1

    def signatures(self, aig: Aig, roots: Sequence[int]) -> list[int]:
        """The values of `roots` in these states. Only their cone is simulated, however large the graph."""
        compact = Aig()
        leaves = {lit: compact.add_input() for lit in self.columns}
        copies = compact.copy_from(aig, roots, leaves)
        work.spend(len(roots) + len(leaves))
        values = simulate(compact, {leaves[lit]: self.columns[lit] for lit in leaves}, self.mask)
        return [values[copy] for copy in copies]


class Runs:
    """`width` runs of a machine from its initial states, where `width` is a multiple of 8.

    Uniform inputs would reset a design in every other cycle. So each input has a habit in each run, a value
    that it leaves seldom or never.
    """

    def __init__(self, machine: Machine, width: int, rng: random.Random) -> None:
        self._machine, self._width, self._rng = machine, width, rng
        self._free, self._aig = machine.free_inputs(), Aig()
        self._leaves = leaves = {lit: self._aig.add_input() for lit in (*machine.states, *self._free)}
        initial = self._aig.copy_from(machine.aig, machine.initial, leaves)
        self._nexts = self._aig.copy_from(machine.aig, machine.nexts, leaves)
        self._values = Simulation(self._aig, width)
        self.state: Sequence[int] = [0] * len(machine.states)
        """A signature for each register. Set it to put the runs in other states."""
        self._habits = [rng.getrandbits(width) for _ in self._free]
        self._flips = [_flips(width, rng) for _ in range(_FLIP_PATTERNS)]
        self._cycle = 0
        self.state = self._evaluate(initial)

    def advance(self, cycles: int) -> Visits:
        """Simulate some cycles, and return the states that the runs had at the start of each."""
        history = []
        for _ in range(cycles):
            history.append(self.state)
            self.state = self._evaluate(self._nexts)
        size = self._width // 8
        columns = (
            b"".join([each.to_bytes(size) for each in column]) for column in zip(*history, strict=True)
        )
        signatures = map(int.from_bytes, columns)
        return Visits(dict(zip(self._machine.states, signatures, strict=True)), cycles * self._width)

    def _evaluate(self, roots: Sequence[int]) -> list[int]:
        values, leaves = self._values, self._leaves
        self._cycle += 1
        if self._cycle % _CYCLES_PER_HABIT == 0:
            self._habits = [habit ^ self._rng.getrandbits(self._width // 2) for habit in self._habits]
        flips = self._rng.choices(self._flips, k=len(self._free))
        for lit, habit, flip in zip(self._free, self._habits, flips, strict=True):
            values[leaves[lit]] = habit ^ flip
        for lit, signature in zip(self._machine.states, self.state, strict=True):
            values[leaves[lit]] = signature
        values.run()
        work.spend(len(leaves))
        return [values[root] for root in roots]


def _flips(width: int, rng: random.Random) -> int:
    """The runs in which an input leaves its habit. Of eight, two have a chance of 1/2 and four of 1/16."""
    often, seldom = (int.from_bytes(bytes([runs]) * (width // 8)) for runs in (0b00010001, 0b01100110))
    for _ in range(3):
        seldom &= rng.getrandbits(width)
    return rng.getrandbits(width) & (often | seldom)
