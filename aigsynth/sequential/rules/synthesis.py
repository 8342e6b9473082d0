"""Make logic for the choices of a problem that is more than a relation between its ports.

1. The checks of one cycle are solved as a relation. Results that the hardware has already are tried as
   inputs first, so that they are not built again.
2. If the relation allows nothing in some state, induction may show that the state never occurs.
3. If the logic then misses a cover, it is made again, to follow an example of how to reach it.
"""

from collections.abc import Generator, Iterator
from typing import Protocol, TypeVar

from aigsynth.errors import ImpossibleError
from aigsynth.formats.source import counted
from aigsynth.logic.work import Steps, finish
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Relation
from aigsynth.prove.draft import Totality
from aigsynth.prove.solution import Solution
from aigsynth.sequential.rules import covers, induction
from aigsynth.sequential.rules.formulation import Formulation, Values
from aigsynth.sequential.rules.logic import Logic
from aigsynth.sequential.rules.quantify import Skolem

T = TypeVar("T")


class Engines(Protocol):
    skolem: Skolem

    def solve(self, relation: Relation) -> Steps[tuple[Solution, Totality]]: ...

    def optimize(self, relation: Relation, solution: Solution) -> Circuit: ...

    def attempt(self, steps: Steps[T], name: str | None = None) -> T | None:
        """Run a step that can be done without. None if it takes too much of the time, or hits a limit."""


def implement(problem: Problem, engines: Engines, strict: bool) -> Iterator[Logic]:
    """Yield logic that will do if time runs out, and then the best that is found.

    If the rules cannot be shown to hold always, the logic obeys them where they can be met, and has a
    complaint. With `strict`, that complaint is raised as an ImpossibleError.
    """
    logic = _first_logic(problem, engines, strict)
    if logic.impossible is not None and induction.clocks(problem):
        logic = yield from _by_induction(logic, engines, strict)
    else:
        yield _with_missed_covers(_accepted(logic, strict), engines)
        logic = _optimized(logic, engines)
    yield (logic := _with_missed_covers(logic, engines))
    if logic.missed and (again := _toward_covers(logic, engines)):
        yield again


def _first_logic(problem: Problem, engines: Engines, strict: bool) -> Logic:
    if any(problem.aig.is_gate(lit) for signal in problem.readable for lit in signal.lits):
        reusing = Formulation(problem, engines.skolem, reuses=True)
        logic = (
            None if reusing.unavoidable_failure() is not None else engines.attempt(_solved(reusing, engines))
        )
        if logic and logic.impossible is None:
            return logic
    plain = Formulation(problem, engines.skolem)
    failure = plain.unavoidable_failure()
    if failure is not None and strict and not induction.clocks(problem):
        raise ImpossibleError(plain.explain(failure))
    return finish(_solved(plain, engines, failure))


def _solved(formulation: Formulation, engines: Engines, impossible: Values | None = None) -> Steps[Logic]:
    solution, totality = yield from engines.solve(formulation.relation)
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
        ahead = Formulation(problem, engines.skolem, twins=twins)
        attempt = engines.attempt(_solved(ahead, engines)) or plain
    first = _inducted(attempt, engines)
    if isinstance(first, Logic):
        yield _with_missed_covers(first, engines)
    best = _inducted(attempt := _optimized(attempt, engines), engines)
    if isinstance(best, Logic):
        return best
    if isinstance(first, Logic):
        return first
    cause = plain.complaint if best.values is None else attempt.formulation.explain(best.values)
    partial = _accepted(plain._replace(complaint=f"{cause}\n{_why_not_excluded(best)}"), strict)
    if attempt.formulation is plain.formulation:
        return partial._replace(circuit=attempt.circuit)
    return _optimized(partial, engines)


def _inducted(logic: Logic, engines: Engines) -> Logic | induction.Failure:
    """Prove the checks from the initial state, if need be with the registers of `$past` starting at 0."""

    def steps() -> Steps[Logic | induction.Failure]:
        zeroed: tuple[int, ...] = ()
        failure = yield from induction.prove(logic.in_place(zeroed), logic.formulation.read_by_checks)
        if failure and (zeroed := tuple(sorted(logic.formulation.problem.past))):
            failure = yield from induction.prove(logic.in_place(zeroed), logic.formulation.read_by_checks)
        return failure or logic._replace(impossible=None, complaint="", by_induction=True, zeroed=zeroed)

    return engines.attempt(steps(), "induction") or induction.Failure()


def _why_not_excluded(failure: induction.Failure) -> str:
    if failure.cycle is None:
        return f"Induction over {induction.DEPTH} cycles did not show that this never happens."
    if failure.cycle == 0:
        return "That can happen in the initial state, where a register with no initial value holds anything."
    return f"That can happen {counted(failure.cycle, 'cycle')} after the initial state."


def _with_missed_covers(logic: Logic, engines: Engines) -> Logic:
    problem = logic.formulation.problem
    if not (unreached := set(range(len(problem.covers)))):
        return logic
    engines.attempt(covers.strike_reached(logic.in_place(covers.zeroed_states(problem)), unreached), "covers")
    return logic._replace(missed=[problem.covers[place] for place in sorted(unreached)])


def _toward_covers(logic: Logic, engines: Engines) -> Logic | None:
    """Logic that follows examples of how to reach the covers, if it is as right and misses fewer."""
    formulation = logic.formulation
    examples = engines.attempt(
        covers.examples(formulation, covers.zeroed_states(formulation.problem)), "covers"
    )
    solved = engines.attempt(_solved(formulation.with_examples(examples), engines)) if examples else None
    if solved is None or (
        solved.impossible is not None and logic.impossible is None and not logic.by_induction
    ):
        return None
    again = _optimized(solved, engines)._replace(impossible=logic.impossible, complaint=logic.complaint)
    proved = _inducted(again, engines) if logic.by_induction else again
    if not isinstance(proved, Logic):
        return None
    proved = _with_missed_covers(proved, engines)
    return proved if len(proved.missed) < len(logic.missed) else None
