"""Simulated annealing of LUTs or cells in the kernel, with all the freedom that the goal leaves."""

import random

from aigsynth import kernel
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Cost
from aigsynth.model.mapped import Gate, GateType, Mapped
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.sample import SampledGoal

_LUT = -1
"""The kernel's number for a cell that is not the library's."""
_LEAST_REACH, _MOST_REACH, _REACH_PER_TICK = 10, 1000, 0.1
"""How far above a gate its don't-cares are looked for: as far as leaves each gate some dozen visits."""


class Annealing:
    """What the annealings of one goal share: the recipes for gates, and the counterexamples so far."""

    def __init__(self, goal: Relation | Design, like: Circuit, cost: Cost, rng: random.Random) -> None:
        self.goal, self._rng = SampledGoal(goal, like, rng), rng
        self._cells = cost.library.cheapest if cost.library else ()
        self._numbers = {cell: number for number, cell in enumerate(self._cells)}
        unit = cost.library.unit if cost.library else 1
        shapes = [(cell.table, len(cell.pins), cell.area / unit) for cell in self._cells]
        self._catalog = kernel.Catalog(cost.lut_inputs, shapes)

    def run(self, start: Mapped, ticks: float, hot: float, levels: int, cold: float = 0.0) -> Mapped:
        """The best circuit on the way from `start`, which meets the goal. Each of its edits is proved.

        Paths that are longer than `levels` are shortened if they can be. A temperature of 1 is about the
        area of one small gate.
        """
        gates = [(self._numbers.get(cell, _LUT), cell.table, fanins) for cell, fanins in start.gates]
        seed = self._rng.getrandbits(64)
        annealer = kernel.Annealer(self._catalog, (gates, start.outputs), *self.goal.for_kernel(), seed)
        annealer.depth = levels
        annealer.reach = int(max(_LEAST_REACH, min(_MOST_REACH, _REACH_PER_TICK * ticks / (1 + len(gates)))))
        found, outputs = annealer.run(ticks, hot, cold)
        made = [
            Gate(GateType(table) if number == _LUT else self._cells[number], tuple(fanins))
            for number, table, fanins in found
        ]
        return Mapped(start.inputs, made, outputs)
