"""A circuit on its way to the last check, with all that is claimed for it."""

from typing import NamedTuple

from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.solution import Solution


class Totality(NamedTuple):
    """Whether the rules are always met. They are, unless there is an `impossible_input`."""

    impossible_input: dict[str, bool] | None = None
    by_induction: bool = False
    """Whether they are met only in the states that occur, which induction has shown."""
    zeroed: tuple[int, ...] = ()
    """The problem's states that have to start at 0 for that."""


class Draft(NamedTuple):
    """The solver and the optimizer have proved each step to `circuit`. Only the last check releases it."""

    goal: Relation | Design
    """What the circuit obeys: the problem itself, or what its rules have been reduced to."""
    circuit: Circuit
    methods: tuple[str, ...]
    """For each output, a word for how it was settled."""
    totality: Totality | None = None
    """None while that is undecided."""
    solution: Solution | None = None
    """The solver's answer that the circuit began as, if the goal is a relation."""
    logic: "Draft | None" = None
    """If the goal is a design that was made from rules: the logic for their choices, and its relation."""
    warnings: tuple[str, ...] = ()
    """What the user is to be told if this circuit is the result."""

    @property
    def is_total(self) -> bool:
        """Whether the circuit is proved to meet its relation on every input, in every state."""
        return self.totality == Totality()

    def with_circuit(self, circuit: Circuit) -> "Draft":
        return self._replace(circuit=circuit)
