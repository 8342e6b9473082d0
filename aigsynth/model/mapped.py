"""A circuit as look-up tables or as the cells of a library."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.tables import formulas, support

MOST_PINS = 6
"""The kernel holds a truth table in 64 bits."""


@dataclass(frozen=True)
class GateType:
    """A kind of gate. Bit m of `table` is its output where each input k has the value of bit k of m.

    A look-up table has no name and no pins.
    """

    table: int
    area: float = 1
    name: str = ""
    pins: tuple[str, ...] = ()
    output_pin: str = ""


BUFFER, INVERTER = GateType(0b10), GateType(0b01)


@dataclass(frozen=True)
class Library:
    """The combinational cells with one output that a Liberty file offers."""

    file: str
    cells: tuple[GateType, ...]

    @cached_property
    def by_name(self) -> dict[str, GateType]:
        return {cell.name: cell for cell in self.cells}

    @cached_property
    def unit(self) -> float:
        """The area of the smallest cell with two inputs or more: one gate equivalent."""
        return min((cell.area for cell in self.cheapest if len(cell.pins) > 1 and cell.area), default=1)

    @cached_property
    def cheapest(self) -> tuple[GateType, ...]:
        """The smallest cell for each function that is worth having as a gate. The first is the inverter."""
        best: dict[tuple[int, int], GateType] = {}
        for cell in sorted(self.cells, key=lambda each: each.area):
            pins = len(cell.pins)
            is_buffer = (pins, cell.table) == (1, BUFFER.table)
            if pins and not is_buffer and len(support(cell.table, pins)) == pins:
                best.setdefault((pins, cell.table), cell)
        return tuple(best[key] for key in sorted(best))


class Gate(NamedTuple):
    """One use of a cell, and the nets at its inputs."""

    cell: GateType
    fanins: tuple[int, ...]

    def as_lut(self) -> "Gate":
        """The same function, over only those nets that it depends on, each of them once."""
        nets = [net for net in dict.fromkeys(self.fanins) if net > 1]
        if len(nets) == len(self.fanins) == len(support(self.cell.table, len(nets))):
            return Gate(GateType(self.cell.table), self.fanins)
        while True:
            places = [nets.index(net) if net in nets else None for net in self.fanins]
            table = 0
            for row in range(1 << len(nets)):
                bits = (
                    net == 1 if place is None else (row >> place) & 1
                    for net, place in zip(self.fanins, places, strict=True)
                )
                table |= ((self.cell.table >> sum(bit << k for k, bit in enumerate(bits))) & 1) << row
            needed = [nets[k] for k in support(table, len(nets))]
            if needed == nets:
                return Gate(GateType(table), tuple(nets))
            nets = needed


@dataclass(frozen=True, eq=False, repr=False)
class Mapped:
    """Gates in topological order. Nets 0 and 1 are the constants, the inputs follow, and then the gates."""

    inputs: int
    gates: Sequence[Gate]
    outputs: Sequence[int]

    @property
    def first_gate(self) -> int:
        """The net that the first gate drives."""
        return 2 + self.inputs

    @cached_property
    def area(self) -> float:
        """The sum of the cells' areas, without the noise that adding decimal fractions leaves."""
        return round(sum(gate.cell.area for gate in self.gates), 6)

    @cached_property
    def depth(self) -> int:
        """The most gates on any path."""
        levels = [0] * self.first_gate
        for gate in self.gates:
            levels.append(1 + max((levels[net] for net in gate.fanins), default=0))
        return max((levels[net] for net in self.outputs), default=0)

    def instantiate(self, aig: Aig, inputs: Sequence[int]) -> list[int]:
        """Build ANDs for the gates in `aig` over `inputs`, and return the outputs there."""
        lits = [FALSE, TRUE, *inputs]
        for cell, fanins in self.gates:
            lits.append(formulas.build(aig, cell.table, [lits[net] for net in fanins]))
        return [lits[net] for net in self.outputs]
