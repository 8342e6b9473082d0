"""The engines that look for one kind of structure in single bits, and soon give up where it is not."""

from dataclasses import replace

from aigsynth.logic import work
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution
from aigsynth.solve.library import compressors, fields
from aigsynth.solve.library import inverse as layers
from aigsynth.solve.library.priority import engine as priority
from aigsynth.solve.library.priority import greedy
from aigsynth.solve.race import Engine
from aigsynth.solve.split import cofactors as controls
from aigsynth.solve.split import linear
from aigsynth.solve.tactic import Solver

_MOST_PORTS, _MOST_GATES = 800, 40_000
"""The size of a large block, such as a CRC over 512 bits. Beyond it, even looking has a cost."""
_BUDGET = 10 * work.SECOND
"""For each engine. The widest blocks tried take half of it."""


def solve(relation: Relation, context: Solver, engine: Engine) -> work.Steps[Solution | None]:
    """The first answer that one of them finds. `engine` solves the cores and cases that they leave."""
    ports = len(relation.inputs) + len(relation.outputs)
    if not relation.outputs or ports > _MOST_PORTS or len(relation.aig) > _MOST_GATES:
        return None

    def solve_core(core: Relation, _: Solver) -> work.Steps[Solution | None]:
        return (yield from _other_than_linear(core, context, engine)) or (yield from engine(core, context))

    answer = yield from _attempt(context.options.linear, linear.solve(relation, context, solve_core))
    return answer or (yield from _other_than_linear(relation, context, engine))


def _other_than_linear(relation: Relation, context: Solver, engine: Engine) -> work.Steps[Solution | None]:
    options = context.options

    def solve_case(case: Relation, _: Solver) -> work.Steps[Solution | None]:
        answer = yield from _attempt(
            options.linear, linear.solve(case, replace(context, effort="none"), engine)
        )
        return answer or (yield from engine(case, context))

    for enabled, steps in (
        (options.linear, layers.solve(relation, context)),
        (options.linear, fields.solve(relation, context)),
        (options.compressors, compressors.solve(relation, context)),
        (options.priorities, priority.solve(relation, context, engine)),
        (options.priorities, greedy.solve(relation, context)),
        (options.controls, controls.solve(relation, context, solve_case)),
    ):
        if answer := (yield from _attempt(enabled, steps)):
            return answer
    return None


def _attempt(enabled: bool, steps: work.Steps[Solution | None]) -> work.Steps[Solution | None]:
    return (yield from work.within(_BUDGET, steps)) if enabled else None
