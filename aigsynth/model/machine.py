"""A transition system over the literals of one graph. Every proof over time works on this type."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from aigsynth.logic.graph import Aig
from aigsynth.model.register import Register, fold


@dataclass(frozen=True, eq=False)
class Machine:
    """All literals are of `aig`, which may grow. An input that is not in `states` is free in each step."""

    aig: Aig
    states: Sequence[int]
    initial: Sequence[int]
    """Functions of free inputs alone, so that there may be many initial states. Those inputs are chosen once
    for the start, independently of their values in the first step."""
    nexts: Sequence[int]
    names: Sequence[str]

    @classmethod
    def of(cls, aig: Aig, registers: Sequence[Register[int]]) -> "Machine":
        """The machine in which every register steps at once, whatever its clock.

        All controls act at that step. If asynchronous ones must act sooner, apply `without_controls` first.
        """
        initial = [aig.add_input() if each.initial is None else each.init for each in registers]
        nexts = [fold(aig, each.controls, each.next, each.state) for each in registers]
        return cls(aig, [each.state for each in registers], initial, nexts, [each.name for each in registers])

    def unroll(self, aig: Aig, roots: Sequence[int], from_start: bool = True) -> Iterator[list[int]]:
        """Copy one cycle after another into `aig`, without end, and yield what `roots` are in each.

        The first cycle is in an initial state, or else in any state. Free inputs are new in each cycle.
        """

        def fresh(lits: Iterable[int]) -> dict[int, int]:
            return {lit: aig.add_input() for lit in lits}

        start = self.initial if from_start else self.states
        state = aig.copy_from(self.aig, start, fresh(self.aig.support(start)))
        roots, count = [*roots, *self.nexts], len(roots)
        free = sorted(set(self.aig.support(roots)).difference(self.states))
        while True:
            images = aig.copy_from(self.aig, roots, fresh(free) | dict(zip(self.states, state, strict=True)))
            yield images[:count]
            state = images[count:]

    def free_inputs(self, roots: Iterable[int] = ()) -> list[int]:
        """The inputs besides the states that the machine or `roots` read."""
        states = set(self.states)
        return [lit for lit in self.aig.support([*self.initial, *self.nexts, *roots]) if lit not in states]

    def at_start(self, roots: Iterable[int]) -> list[int]:
        """The values that these functions of the state have in an initial state."""
        return self.aig.substitute(roots, dict(zip(self.states, self.initial, strict=True)))

    def after_step(self, roots: Iterable[int]) -> list[int]:
        """The values that these functions of the state have one step later."""
        return self.aig.substitute(roots, dict(zip(self.states, self.nexts, strict=True)))

    def holding(self, values: Mapping[int, int]) -> "Machine":
        """The machine in which some inputs have these values in every step."""
        return replace(self, nexts=self.aig.substitute(self.nexts, values))

    def started_by(self, values: Mapping[int, int]) -> "Machine":
        """The machine that starts where this one is after a first step with these values of some inputs."""
        return replace(self, initial=self.at_start(self.holding(values).nexts))
