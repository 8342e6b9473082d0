"""The solver's one entry point."""

from collections.abc import Callable
from typing import Literal

from aigsynth.errors import LimitError
from aigsynth.logic.work import Steps
from aigsynth.model.context import Context, ignore
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution
from aigsynth.solve import strategy
from aigsynth.solve.tactic import Solver


def solve(
    relation: Relation,
    context: Context,
    engine: Literal["auto", "manthan"] = "auto",
    offer: Callable[[Solution], object] = ignore,
) -> Steps[Solution]:
    """Find a circuit that is proved to obey `relation`.

    `offer` is given proved answers while the search for a better one goes on, in case time runs out.
    """
    tactic = strategy.auto if engine == "auto" else strategy.manthan
    answer = yield from tactic(relation, Solver(**vars(context), offer=offer))
    if answer is None:
        raise LimitError("every engine that is switched on has given up")
    return answer
