"""Make logic for the choices of a problem that is more than a relation between its ports.

1. The checks of one cycle are solved as a relation. Results that the hardware has already are tried as
   inputs first, so that they are not built again.
2. If the relation allows nothing in some state, induction may show that the state never occurs.
3. If the logic then misses a cover, it is made again, to follow an example of how to reach it.
"""

from collections.abc import Generator, Iterator
from contextlib import suppress
from typing import Protocol

from aigsynth.errors import ImpossibleError, LimitError
from aigsynth.formats.source import counted
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Relation
from aigsynth.prove.draft import Totality
from aigsynth.prove.solution import Solution
from aigsynth.sequential.rules import covers, induction
from aigsynth.sequential.rules.formulation import Formulation, Values
from aigsynth.sequential.rules.logic import Logic
from aigsynth.sequential.rules.quantify import Skolem

_SHARE_OF_A_TRY = 0.5
"""Of the time that is left, for a relation that can be done without."""


class Engines(Protocol):
    skolem: Skolem

    def solve(self, relation: Relation, share: float | None) -> tuple[Solution, Totality]:
        """Raises LimitError if that takes more than this share of the time that is left."""

    def optimize(self, relation: Relation, solution: Solution) -> Circuit: ...


def implement(problem: Problem, engines: Engines, strict: bool) -> Iterator[Logic]:
    """Yield logic that will do if time runs out, and then the best that is found.

    If the rules cannot be shown to hold always, the logic obeys them where they can be met, and has a
    complaint. With `strict`, that complaint is raised as an ImpossibleError.
    """
    logic = _first_logic(problem, engines, strict)
    if logic.impossible is not None and induction.clocks(problem):
        logic = yield from _by_induction(logic, engines, strict)
    else:
        yield _with_missed_covers(_accepted(logic, strict))
        logic = _optimized(logic, engines)
    yield (logic := _with_missed_covers(logic))
    if logic.missed and (again := _toward_covers(logic, engines)):
        yield again


def _first_logic(problem: Problem, engines: Engines, strict: bool) -> Logic:
    if any(problem.aig.is_gate(lit) for signal in problem.readable for lit in signal.lits):
        reusing = Formulation(problem, engines.skolem, reuses=True)
        with suppress(LimitError):
            if reusing.unavoidable_failure() is None:
                logic = _solved(reusing, engines, _SHARE_OF_A_TRY)
                if logic.impossible is None:
                    return logic
    plain = Formulation(problem, engines.skolem)
    failure = plain.unavoidable_failure()
    if failure is not None and strict and not induction.clocks(problem):
        raise ImpossibleError(plain.explain(failure))
    return _solved(plain, engines, None, failure)


def _solved(
    formulation: Formulation, engines: Engines, share: float | None, impossible: Values | None = None
) -> Logic:
    solution, totality = engines.solve(formulation.relation, share)
    if totality.impossible_input is not None:
        impossible = {lit: totality.impossible_input[name] for name, lit in formulation.reads}
    complaint = "" if impossible is None else formulation.explain(impossible)
    return Logic(formulation, solution, solution.circuit, impossible, complaint)


def _optimized(logic: Logic, engines: Engines) -> Logic:
    return logic._replace(circuit=engines.optimize(logic.formulation.relation, logic.solution))


def _accepted(logic: Logic, strict: bool) -> Logic:
    if strict and logic.impossible is not None:
        raise ImpossibleError(logic.complaint)
    return logic


def _by_induction(plain: Logic, engines: Engines, strict: bool) -> Generator[Logic, None, Logic]:
    """The optimizer may change the choices, and so the states that occur. Its result needs a new proof."""
    problem, attempt = plain.formulation.problem, plain
    twins = induction.twins(problem)
    if twins or any(check.sees_choices == "later" for check in problem.requirements):
        with suppress(LimitError):
            attempt = _solved(Formulation(problem, engines.skolem, twins=twins), engines, _SHARE_OF_A_TRY)
    first = _inducted(attempt)
    if isinstance(first, Logic):
        yield _with_missed_covers(first)
    best = _inducted(attempt := _optimized(attempt, engines))
    if isinstance(best, Logic):
        return best
    if isinstance(first, Logic):
        return first
    cause = plain.complaint if best.values is None else attempt.formulation.explain(best.values)
    partial = _accepted(plain._replace(complaint=f"{cause}\n{_why_not_excluded(best)}"), strict)
    if attempt.formulation is plain.formulation:
        return partial._replace(circuit=attempt.circuit)
    return _optimized(partial, engines)


def _inducted(logic: Logic) -> Logic | induction.Failure:
    """Prove the checks from the initial state, if need be with the registers of `$past` starting at 0."""
    zeroed: tuple[int, ...] = ()
    failure = induction.prove(logic.in_place(zeroed), logic.formulation.read_by_checks)
    if failure and (zeroed := tuple(sorted(logic.formulation.problem.past))):
        failure = induction.prove(logic.in_place(zeroed), logic.formulation.read_by_checks)
    return failure or logic._replace(impossible=None, complaint="", zeroed=zeroed)


def _why_not_excluded(failure: induction.Failure) -> str:
    if failure.cycle is None:
        return f"Induction over {induction.DEPTH} cycles did not show that this never happens."
    if failure.cycle == 0:
        return "That can happen in the initial state, where a register with no initial value holds anything."
    return f"That can happen {counted(failure.cycle, 'cycle')} after the initial state."


def _with_missed_covers(logic: Logic) -> Logic:
    problem = logic.formulation.problem
    if not problem.covers:
        return logic
    return logic._replace(missed=covers.missed(logic.in_place(covers.zeroed_states(problem))))


def _toward_covers(logic: Logic, engines: Engines) -> Logic | None:
    """Logic that follows examples of how to reach the covers, if it is as right and misses fewer."""
    examples = covers.examples(logic.formulation, covers.zeroed_states(logic.formulation.problem))
    if not examples:
        return None
    try:
        solved = _solved(logic.formulation.with_examples(examples), engines, _SHARE_OF_A_TRY)
    except LimitError:
        return None
    again: Logic | induction.Failure = _optimized(solved, engines)._replace(
        impossible=logic.impossible, complaint=logic.complaint
    )
    if isinstance(again, Logic) and logic.zeroed is not None:
        again = _inducted(again)
    elif logic.impossible is None and solved.impossible is not None:
        return None
    if isinstance(again, Logic) and len((again := _with_missed_covers(again)).missed) < len(logic.missed):
        return again
    return None
