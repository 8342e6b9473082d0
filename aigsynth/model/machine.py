"""A transition system: where registers start, and what one step makes of them."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from aigsynth.logic.graph import Aig


@dataclass(frozen=True, eq=False)
class Machine:
    """All literals are of `aig`, which may grow. An input that is not in `states` is free in each step."""

    aig: Aig
    states: Sequence[int]
    initial: Sequence[int]
    """Functions of the free inputs alone, so that there may be many initial states."""
    nexts: Sequence[int]
    names: Sequence[str]

    def free_inputs(self, roots: Iterable[int] = ()) -> list[int]:
        """Those that the machine or `roots` read."""
        states = set(self.states)
        return [lit for lit in self.aig.support([*self.initial, *self.nexts, *roots]) if lit not in states]

    def at_start(self, roots: Iterable[int]) -> list[int]:
        """What functions of the state are in an initial state."""
        return self.aig.substitute(roots, dict(zip(self.states, self.initial, strict=True)))

    def after_step(self, roots: Iterable[int]) -> list[int]:
        """What functions of the state are one step later."""
        return self.aig.substitute(roots, dict(zip(self.states, self.nexts, strict=True)))

    def holding(self, values: Mapping[int, int]) -> "Machine":
        """The machine in which some inputs have these values in every step."""
        return replace(self, nexts=self.aig.substitute(self.nexts, values))

    def started_by(self, values: Mapping[int, int]) -> "Machine":
        """The machine that starts where this one is after a first step with these values of some inputs."""
        return replace(self, initial=self.at_start(self.holding(values).nexts))
