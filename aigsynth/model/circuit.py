"""What comes out: an and-inverter graph with named, ordered ports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from aigsynth.logic.graph import Aig
from aigsynth.logic.words import Words
from aigsynth.model.interface import Interface
from aigsynth.model.mapped import Mapped

Role = Literal["bad", "constraint", "clock"]


@dataclass(frozen=True)
class Latch:
    """How a register behaves, as BLIF states it. `init` is 0, 1, 2 (don't-care) or 3 (unknown)."""

    init: int = 3
    kind: str | None = None
    control: str | None = None
    net: str | None = None
    """What the file called the next state."""


@dataclass(frozen=True, eq=False, repr=False)
class Circuit:
    """A circuit in normal form: node k + 1 of `aig` is input k, and every gate feeds an output.

    Registers are cut. The last `len(latches)` inputs are their present states, and the last
    `len(latches)` outputs their next states.
    """

    aig: Aig
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    roots: tuple[int, ...]
    latches: tuple[Latch, ...] = ()
    name: str = "top"
    roles: Mapping[str, Role] = field(default_factory=dict)
    """The outputs that are not plain ports: AIGER's properties, and clocks that logic makes."""
    interface: Interface = field(default_factory=Interface, kw_only=True)
    """How Verilog declares it. The pipeline copies this from the specification to the result."""
    words: Words | None = None
    """The same function as word operators, where it was found as such. New logic starts without it."""
    mapped: Mapped | None = None
    """The same function as LUTs or cells, where the cost counts those. New logic starts without it."""

    def __repr__(self) -> str:
        ports = f"{len(self.primary_inputs)} inputs, {len(self.primary_outputs)} outputs"
        latches = f", {len(self.latches)} latches" if self.latches else ""
        return f"<Circuit {self.name!r}: {ports}{latches}, {self.ands} ANDs, depth {self.depth}>"

    @classmethod
    def extract(
        cls,
        aig: Aig,
        inputs: Sequence[tuple[str, int]],
        outputs: Sequence[tuple[str, int]],
        latches: Sequence[Latch] = (),
        name: str = "top",
    ) -> "Circuit":
        """Copy the logic between the named literals of any graph."""
        compact = Aig()
        leaves = {lit: compact.add_input() for _, lit in inputs}
        roots = compact.copy_from(aig, [lit for _, lit in outputs], leaves)
        ins, outs = tuple(name for name, _ in inputs), tuple(name for name, _ in outputs)
        return cls(compact, ins, outs, tuple(roots), tuple(latches), name)

    def with_logic(self, aig: Aig, inputs: Sequence[int], roots: Sequence[int]) -> "Circuit":
        """A circuit with these ports and registers, and the logic from `inputs` to `roots`."""
        ins, outs = zip(self.inputs, inputs, strict=True), zip(self.outputs, roots, strict=True)
        return replace(Circuit.extract(aig, list(ins), list(outs), self.latches, self.name), roles=self.roles)

    def with_mapping(self, mapped: Mapped) -> "Circuit":
        """A circuit with these ports and registers, whose ANDs are those of the LUTs or cells."""
        aig = Aig()
        inputs = [aig.add_input() for _ in self.inputs]
        return replace(self.with_logic(aig, inputs, mapped.instantiate(aig, inputs)), mapped=mapped)

    def with_words(self, words: Words) -> "Circuit":
        """This circuit with a word form of its function, unless that has no wide operator."""
        return replace(self, words=words if any(each.is_wide for each in words.operations) else None)

    def instantiate(self, aig: Aig, inputs: Sequence[int]) -> list[int]:
        """Build this circuit in `aig` over `inputs`, and return its outputs there."""
        return aig.copy_from(self.aig, self.roots, dict(zip(self.input_lits, inputs, strict=True)))

    @property
    def input_lits(self) -> range:
        return range(2, 2 * len(self.inputs) + 2, 2)

    @property
    def gates(self) -> range:
        """The nodes that are gates, in topological order."""
        return range(len(self.inputs) + 1, len(self.aig))

    @property
    def primary_inputs(self) -> list[tuple[str, int]]:
        return list(zip(self.inputs, self.input_lits, strict=True))[: len(self.inputs) - len(self.latches)]

    @property
    def primary_outputs(self) -> list[tuple[str, int]]:
        return list(zip(self.outputs, self.roots, strict=True))[: len(self.outputs) - len(self.latches)]

    @property
    def states(self) -> list[tuple[str, int]]:
        return list(zip(self.inputs, self.input_lits, strict=True))[len(self.inputs) - len(self.latches) :]

    @property
    def next_states(self) -> tuple[int, ...]:
        return self.roots[len(self.roots) - len(self.latches) :]

    @property
    def ands(self) -> int:
        return len(self.gates)

    @cached_property
    def depth(self) -> int:
        return self.aig.depth(self.roots)
