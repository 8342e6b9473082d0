"""What comes out: an and-inverter graph with named, ordered ports."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from aigsynth.aig.graph import Aig


@dataclass(frozen=True)
class Latch:
    """How a register behaves, as BLIF states it. `init` is 0, 1, 2 (don't-care) or 3 (unknown)."""

    init: int = 3
    kind: str | None = None
    control: str | None = None


@dataclass(frozen=True, eq=False)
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
        return Circuit.extract(aig, list(ins), list(outs), self.latches, self.name)

    def instantiate(self, aig: Aig, inputs: Sequence[int]) -> list[int]:
        """Build this circuit in `aig` over `inputs`, and return its outputs there."""
        return aig.copy_from(self.aig, self.roots, dict(zip(self.input_lits, inputs, strict=True)))

    @property
    def input_lits(self) -> range:
        return range(2, 2 * len(self.inputs) + 2, 2)

    @property
    def ands(self) -> int:
        return len(self.aig) - 1 - len(self.inputs)

    @cached_property
    def depth(self) -> int:
        return self.aig.depth(self.roots)
