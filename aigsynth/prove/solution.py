"""A proved answer to a relation. Only the checked steps of this package can make one."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Never

from aigsynth.errors import InternalError
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Reduction, Relation

Reduced = tuple[Reduction, Circuit] | None
"""If it is known: a reduction and an answer to its core, which together make some circuit."""


@dataclass(frozen=True, eq=False, init=False)
class Solution:
    """A circuit that is proved to obey `relation` on every input that allows some output."""

    relation: Relation
    circuit: Circuit
    methods: tuple[str, ...]
    """For each output, a word for how it was settled."""
    reduced: Reduced
    total: bool
    """True if the proof also shows that every input allows an output. False says nothing."""

    def __init__(self, *_: Never, **__: Never) -> None:
        """Refuse. That also stops `dataclasses.replace` from putting another circuit under this proof."""
        raise InternalError("only a checked step can make a solution")

    def is_for(self, goal: Relation) -> bool:
        """Whether `goal` is the relation that was proved, but perhaps for the names of its ports."""
        return goal is self.relation or goal.has_same_logic(self.relation)

    def circuit_for(self, goal: Relation) -> Circuit:
        """The circuit, for a step that relies on its being an answer to `goal`."""
        if not self.is_for(goal):
            raise InternalError("an answer was proved for another goal")
        return self.circuit

    def with_totality_of(self, other: "Solution") -> "Solution":
        """This answer, marked as total if the proof of another answer to the same relation shows that."""
        if self.total or not (other.total and other.is_for(self.relation)):
            return self
        return _trusted(self.relation, self.circuit, self.methods, self.reduced, total=True)


PartSolver = Callable[[Relation], Steps[Solution | None]]
"""Answers a smaller goal that a step has made, or gives up with None."""


def _trusted(
    relation: Relation,
    circuit: Circuit,
    methods: Iterable[str],
    reduced: Reduced = None,
    total: bool = False,
) -> Solution:
    """Make a solution, whose proof the caller has just checked. This is private to `prove/`."""
    solution = object.__new__(Solution)
    vars(solution).update(
        relation=relation, circuit=circuit, methods=tuple(methods), reduced=reduced, total=total
    )
    return solution
