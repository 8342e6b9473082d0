"""A circuit as look-up tables or as the cells of a library."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple


@dataclass(frozen=True)
class Cell:
    """A kind of gate. Bit m of `table` is its output where each input k has the value of bit k of m.

    A look-up table has no name and no pins.
    """

    table: int
    area: float = 1
    name: str = ""
    pins: tuple[str, ...] = ()
    output_pin: str = ""


@dataclass(frozen=True)
class Library:
    """The combinational cells with one output that a Liberty file offers."""

    name: str
    cells: tuple[Cell, ...]


class Gate(NamedTuple):
    """One use of a cell, and the nets at its inputs."""

    cell: Cell
    fanins: tuple[int, ...]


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
