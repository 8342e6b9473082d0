"""The type of a proved answer to a relation."""

from dataclasses import dataclass

from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Reduction


@dataclass(frozen=True)
class Solution:
    """A circuit that is proved against the relation as it was read."""

    circuit: Circuit
    methods: tuple[str, ...]
    """For each output, a word for how it was settled."""
    reduced: tuple[Reduction, Circuit] | None = None
    """Where the engine knows it: `circuit` is this reduction applied to this answer to its core."""
    total: bool = False
    """True if the proof also shows that every input allows an output. False says nothing."""
