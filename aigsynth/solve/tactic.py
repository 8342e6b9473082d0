"""What a tactic is, and what it is given."""

from collections.abc import Callable
from dataclasses import dataclass

from aigsynth.model.context import Context
from aigsynth.prove.solution import Solution


@dataclass(frozen=True)
class Solver(Context):
    """The context of a run, as a tactic sees it."""

    offer: Callable[[Solution], object] = lambda answer: None
    """Takes a proved answer from a tactic that goes on, in case time runs out before it returns."""
