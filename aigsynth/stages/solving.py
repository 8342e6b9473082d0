"""Find a first circuit that obeys the problem's rules."""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from aigsynth.errors import LimitError
from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.cost import Cost
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.draft import Draft, Totality
from aigsynth.prove.solution import Solution
from aigsynth.prove.totality import decide_totality
from aigsynth.stages import optimizing
from aigsynth.stages.choosing import Chooser
from aigsynth.stages.results import Run

if TYPE_CHECKING:
    from aigsynth.sequential.rules.logic import Logic

T = TypeVar("T")

_SHARE_OF_AN_ATTEMPT = 0.5
"""Of the time that is left, for a step that the run can do without."""
_SEARCH_SHARE, _SEARCH_SHARE_AT_MAX = 0.8, 0.5
"""Of the time that is left, to look for better logic. The rest is for the steps that must follow."""


def solve(run: Run) -> Draft:
    """The draft has been handed over already, in case time runs out."""
    run.channel.enter("solve")
    return _solve_relation(run) if run.problem.is_relation else _solve_rules(run)


def _solve_relation(run: Run) -> Draft:
    relation = at_ports(run.problem, run.context).relation()

    def offer(solution: Solution) -> Draft:
        totality = Totality() if solution.total else None
        run.put(draft := Draft(relation, solution.circuit, solution.methods, totality, solution))
        return draft

    from aigsynth.solve import solver

    draft = offer(work.finish(solver.solve(relation, run.context, run.job.engine, offer)))
    return optimizing.with_totality(draft, run, insist=run.job.decide_totality)


def _solve_rules(run: Run) -> Draft:
    """Rules with registers or covers, or on signals inside a module, take several relations to solve."""
    from aigsynth.sequential.rules.synthesis import implement

    for logic in implement(run.problem, _Engines(run), run.job.strict):
        run.put(draft := _draft_of(logic, run))
        if draft.solution is not None:
            break  # Any circuit that obeys this relation will do, so the optimizer can take over.
    return draft


def _draft_of(logic: "Logic", run: Run) -> Draft:
    """The logic alone if the problem has no output ports, and otherwise the module with the logic in it."""
    circuit, methods, totality = logic.circuit, logic.solution.methods, logic.totality()
    alone = Draft(logic.formulation.relation, circuit, methods, totality, warnings=logic.warnings())
    if run.problem.outputs:
        design = module_with(run.problem, circuit, totality)
        methods = ("rules",) * len(design.outputs)
        return alone._replace(goal=design, circuit=design.circuit, methods=methods, logic=alone)
    if logic.is_replaceable:
        return alone._replace(solution=logic.solution)
    return alone._replace(goal=Design.exact(circuit), logic=alone)


def at_ports(problem: Problem, context: Context) -> Problem:
    """The rules in terms of the ports alone. Most are that already."""
    if problem.is_relation and not problem.hidden:
        return problem
    from aigsynth.sequential.rules import ports

    return ports.at_ports(problem, _skolem_functions(context))


def module_with(problem: Problem, logic: Circuit, totality: Totality) -> Design:
    """The problem's hardware once `logic` makes its choices, without the registers that only rules read."""
    design = problem.with_logic(logic, totality.zeroed)
    registers = design.registers_behind(lit for _, lit in design.outputs)
    return Design.exact(replace(design, registers=registers, care=None).circuit())


def _skolem_functions(context: Context) -> Callable[[Relation], Circuit]:
    """A way to answer the relations that quantification poses. Their answers are not optimized."""

    def solve(relation: Relation) -> Circuit:
        from aigsynth.solve import solver

        return work.finish(solver.solve(relation, Context(context.options, context.seed, "none"))).circuit

    return solve


class _Engines:
    """The solver and the optimizer, as `sequential/rules/` is given them."""

    def __init__(self, run: Run) -> None:
        self._run, self.skolem = run, _skolem_functions(run.context)
        self._context = run.context
        if run.problem.outputs:
            # The user's cost is for the whole module, which is minimized and mapped afterwards.
            self._context = replace(run.context, cost=Cost("depth" if run.job.cost.minds_depth else "area"))

    def solve(self, relation: Relation) -> work.Steps[tuple[Solution, Totality]]:
        from aigsynth.solve import solver

        self._run.channel.enter("solve")
        offers, last_call = list[Solution](), self._after(_SEARCH_SHARE) or math.inf
        search = work.Contender(solver.solve(relation, self._context, self._run.job.engine, offers.append))
        # When time runs short, the answer in hand will do, so that there is time to decide its totality.
        while not work.take_turn([search]).is_done and not (offers and time.monotonic() > last_call):
            yield
        solution = search.result if search.is_done else offers[-1]
        if solution.total:
            return solution, Totality()
        self._run.channel.enter("totality")
        totality = yield from decide_totality(relation, solution.circuit, insist=True)
        assert totality is not None
        return solution, totality

    def optimize(self, relation: Relation, solution: Solution) -> Circuit:
        """It is mapped here too if the cost asks for that, since later it may only keep its function."""
        deadline = self._after(_SEARCH_SHARE_AT_MAX if self._context.effort == "max" else _SEARCH_SHARE)
        context = replace(self._context, deadline=deadline, elsewhere=lambda _: None)
        drafts: list[Draft] = []
        chooser, first = Chooser(context, drafts.append), Draft(relation, solution.circuit, solution.methods)
        chooser.put(first)
        for circuit in optimizing.improved(relation, solution, context.for_ands(), self._run):
            chooser.put(first.with_circuit(circuit))
            if deadline is not None and time.monotonic() > deadline:
                return drafts[-1].circuit
        if context.cost.is_mapped:
            chooser.improve_mapping(relation)
        return drafts[-1].circuit

    def attempt(self, steps: work.Steps[T], name: str | None = None) -> T | None:
        if name is not None:
            self._run.channel.enter("verify", name)
        with suppress(LimitError):
            return work.finish_by(self._after(_SHARE_OF_AN_ATTEMPT), steps)
        return None

    def _after(self, share: float) -> float | None:
        """The moment when this share of the remaining time is up."""
        now, deadline = time.monotonic(), self._context.deadline
        return deadline and now + share * (deadline - now)
