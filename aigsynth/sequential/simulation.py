"""Random sequential simulation of many runs side by side."""

import random
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import Simulation, simulate
from aigsynth.model.machine import Machine

_CYCLES_PER_HABIT = 64
"""So long an input keeps its bias in half of the runs. The others keep theirs, so that counters get far."""
_FLIP_PATTERNS = 512
"""To draw from so many is far cheaper than to make a pattern for each input in each cycle."""


class Visits(NamedTuple):
    """States that runs were in, as a signature for each register."""

    columns: Mapping[int, int]
    size: int

    @property
    def mask(self) -> int:
        return (1 << self.size) - 1

    def simulate(self, aig: Aig, roots: Sequence[int]) -> tuple[Simulation, list[int]]:
        """Signatures, and where those of `roots` are among them. The rest of a large graph costs nothing."""
        compact = Aig()
        leaves = {lit: compact.add_input() for lit in self.columns}
        copies = compact.copy_from(aig, roots, leaves)
        work.spend(len(roots) + len(leaves))
        return simulate(compact, {leaves[lit]: self.columns[lit] for lit in leaves}, self.mask), copies


class Runs:
    """`width` runs, a multiple of 8. Uniform inputs would reset a design in every other cycle, so in most
    runs each input leans to one value, or never leaves it.
    """

    def __init__(self, machine: Machine, width: int, rng: random.Random) -> None:
        self._machine, self._width, self._rng = machine, width, rng
        self._free, self._aig = machine.free_inputs(), Aig()
        self._leaves = leaves = {lit: self._aig.add_input() for lit in (*machine.states, *self._free)}
        self._initial = self._aig.copy_from(machine.aig, machine.initial, leaves)
        self._nexts = self._aig.copy_from(machine.aig, machine.nexts, leaves)
        self._values = Simulation(self._aig, width)
        self._state: Sequence[int] = [0] * len(machine.states)
        self._habits = [rng.getrandbits(width) for _ in self._free]
        self._flips = [_flips(width, rng) for _ in range(_FLIP_PATTERNS)]
        self._cycle = 0
        self.restart()

    def restart(self) -> None:
        """Put each run in some initial state."""
        self._state = self._evaluate(self._initial)

    def jump(self, state: Sequence[int]) -> None:
        """Put the runs in these states, given as a signature for each register."""
        self._state = state

    def advance(self, cycles: int) -> Visits:
        """The present states, and those of the following cycles."""
        history = []
        for _ in range(cycles):
            history.append(self._state)
            self._state = self._evaluate(self._nexts)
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
        for lit, signature in zip(self._machine.states, self._state, strict=True):
            values[leaves[lit]] = signature
        values.run()
        work.spend(len(leaves))
        return [values[root] for root in roots]


def _flips(width: int, rng: random.Random) -> int:
    """Where an input leaves its habit. Of eight runs, two do so in half of the cycles and four in a 16th."""
    often, seldom = (int.from_bytes(bytes([runs]) * (width // 8)) for runs in (0b00010001, 0b01100110))
    for _ in range(3):
        seldom &= rng.getrandbits(width)
    return rng.getrandbits(width) & (often | seldom)
