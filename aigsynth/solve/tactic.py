"""Tactics, the solver that they are given, and the ways to combine them, in the style of Z3.

A goal is a relation. A tactic answers a goal or gives up. A *leaf* does so on its own. A *split* makes
smaller goals, has the solver answer them, and has a checked step of `prove/` lift their answers. It does
not know which tactic the solver will use: `strategy.py` says that, with `then`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context, ignore
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution

Attempt = work.Steps[Solution | None]
"""A tactic at work. It ends with a proved answer, or with None if it gives up."""
Tactic = Callable[[Relation, "Solver"], Attempt]

_FAIR = 2
"""Direct logic is seldom larger than its rules, and the optimizer takes about half off a first answer."""
_GATES_PENALTY = 2
"""Plain gates must be clearly better than arithmetic on words, which Yosys maps to carry chains."""


@dataclass(frozen=True)
class Solver(Context):
    """The context of a run, with what a tactic needs to recurse and to take part in a race."""

    for_parts: Tactic | None = None
    offer: Callable[[Solution], object] = ignore
    """Takes a proved answer from a tactic that goes on, in case time runs out before it returns."""
    best: Callable[[], Circuit | None] = ignore
    """Gives the best answer that any tactic has found to the same goal."""
    postpone: Callable[[], None] = ignore
    """Asks the race to pause the tactic at its next `yield`, until the others have had their chance."""

    def solve(self, part: Relation) -> Attempt:
        """Answer a smaller goal. Its progress and its early answers say nothing about the whole."""
        if self.for_parts is None:
            return None
        apart = replace(self, progress=ignore, offer=ignore, best=ignore, postpone=ignore)
        return (yield from self.for_parts(part, apart))

    def wants(self, circuit: Circuit) -> bool:
        """Whether `circuit` would be the best answer so far, by size and depth together."""
        best = self.best()
        return best is None or self._merit(circuit) < self._merit(best)

    def has_fair_answer(self, goal: Relation) -> bool:
        """Whether there is an answer already that is not much larger than the goal."""
        best = self.best()
        return best is not None and best.ands <= _FAIR * len(goal.aig)

    def _merit(self, circuit: Circuit) -> int:
        is_favoured = circuit.words is not None and circuit.words.has_carries and not self.cost.minds_depth
        # At equal merit, any word form is still the easier one to read.
        return self.cost.merit(circuit) * (1 if is_favoured else _GATES_PENALTY) - bool(circuit.words)


def then(split: Tactic, for_parts: Tactic) -> Tactic:
    """Run `split`, and answer the goals that it makes with `for_parts`."""
    return lambda goal, solver: split(goal, replace(solver, for_parts=for_parts))


def first(*tactics: Tactic | Literal[False]) -> Tactic:
    """Try the tactics in order until one has an answer. False stands for one that is switched off."""

    def attempt(goal: Relation, solver: Solver) -> Attempt:
        for tactic in tactics:
            if tactic and (answer := (yield from tactic(goal, solver))):
                return answer
        return None

    return attempt


def limited(tactic: Tactic, ticks: int = 0, ticks_per_gate: int = 0) -> Tactic:
    """Give up after so much work."""
    return lambda goal, solver: work.within(ticks + ticks_per_gate * len(goal.aig), tactic(goal, solver))


def hasty(tactic: Tactic) -> Tactic:
    """Take the first answer, and spend nothing on a smaller one."""
    return lambda goal, solver: tactic(goal, replace(solver, effort="none"))


def on_core(derivation: Derivation, tactic: Tactic) -> Tactic:
    """Answer the goal of `derivation`, by running `tactic` on the outputs that are still open."""

    def attempt(_: Relation, solver: Solver) -> Attempt:
        if not derivation.open:
            return derivation.solution()
        below = replace(solver, offer=lambda answer: solver.offer(derivation.solution(answer)), best=ignore)
        answer = yield from tactic(derivation.reduction().core, below)
        return answer and derivation.solution(answer)

    return attempt
