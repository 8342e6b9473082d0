"""Logic for a problem's choices, and what is known of the problem's checks under it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from aigsynth.model.check import Check
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.prove.draft import Totality
from aigsynth.prove.solution import Solution
from aigsynth.sequential.rules import covers
from aigsynth.sequential.rules.formulation import Formulation, Values


class Logic(NamedTuple):
    formulation: Formulation
    solution: Solution
    """The solver's answer to the formulation's relation."""
    circuit: Circuit
    """That answer, or what the optimizer has made of it."""
    impossible: Values | None = None
    """Values of readable bits at which the checks cannot all hold, unless they are proved never to occur."""
    complaint: str = ""
    """What the user is told of those values."""
    by_induction: bool = False
    """Whether it took induction to show that the checks hold."""
    zeroed: tuple[int, ...] = ()
    """The states that must start at 0 for that."""
    missed: Sequence[Check] = ()
    """The covers that are not reached."""

    @property
    def is_replaceable(self) -> bool:
        """Whether it is yet to be optimized, and any other answer to the relation would do as well."""
        is_fresh = self.circuit is self.solution.circuit
        return is_fresh and not self.by_induction and not self.formulation.problem.covers

    def in_place(self, zeroed: Collection[int]) -> Problem:
        return self.formulation.problem.with_logic(self.circuit, zeroed)

    def totality(self) -> Totality:
        if self.impossible is None:
            return Totality(None, self.by_induction, self.zeroed)
        problem, values = self.formulation.problem, self.impossible
        inner = values.keys() - {lit for _, lit in problem.inputs}
        inside = [(name, lit) for signal in problem.readable for name, lit in signal.ports if lit in inner]
        return Totality({name: values.get(lit, False) for name, lit in problem.inputs + inside})

    def warnings(self) -> tuple[str, ...]:
        problem = self.formulation.problem
        has_registers = problem.registers_behind(check.met for check in problem.checks)
        within = f" within {covers.DEPTH} cycles" if has_registers else ""
        missed = (f"in {problem.title}, the {cover.title} is not reached{within}" for cover in self.missed)
        return tuple(filter(None, [self.complaint, *missed]))
