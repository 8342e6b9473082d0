"""The stages of the pipeline that make circuits. Each imports its code late, since a run needs only some."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from aigsynth.errors import InputError
from aigsynth.formats.source import quoted
from aigsynth.logic import work
from aigsynth.model.answer import Answer, SolvedRules, Totality
from aigsynth.model.circuit import Circuit
from aigsynth.model.monitor import Monitor
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.solution import Solution
from aigsynth.prove.totality import decide_totality
from aigsynth.runtime.job import Job, Verdict
from aigsynth.runtime.reporter import Reporter

_WORTH_ANOTHER_SEARCH = 0.7
"""Totality that stayed undecided is tried again if the circuit has shrunk to this share."""
_SHARE_FOR_INVARIANTS = 0.4
"""Of a timeout. The rest is for their proof, and for the optimizer that is to use them."""


class Draft(NamedTuple):
    """A proved circuit that has yet to pass the last check."""

    circuit: Circuit
    methods: tuple[str, ...]
    is_total: bool = False
    """Whether it is proved to meet its relation on every input."""

    @classmethod
    def of(cls, answer: Answer) -> "Draft":
        return cls(answer.circuit(), answer.methods, answer.is_total)


Put = Callable[[Draft], None]
"""Makes a draft this lane's result, in place of the one before."""


def solve(relation: Relation, job: Job, out: Reporter, put: Put) -> Answer:
    """Find a first circuit, and look for an input that allows nothing."""
    if out.context.lane == 0:
        out.share(job)
    out.enter("solve")
    from aigsynth.solve import solver

    def offer(solution: Solution) -> Answer:
        answer = Answer(relation, solution, job.valid_output, Totality(None) if solution.total else None)
        put(Draft.of(answer))
        return answer

    answer = offer(work.finish(solver.solve(relation, out.context, job.engine, offer)))
    answer = _examine(answer, out, put, insist=job.decide_totality)
    if job.effort == "max":
        out.share(replace(job, head_start=answer))
    return answer


def optimize(first: Answer, out: Reporter, put: Put) -> None:
    """A flag that needs logic joins in a second round, which then gets the long search."""
    whole = out.context.for_ands()
    if whole.effort == "none" and whole.cost.max_depth is None:
        return
    out.enter("optimize")
    from aigsynth.optimize import improve
    from aigsynth.optimize.words import improve_words

    is_first_of_two = first.flag_needs_logic and whole.effort == "max"
    answer, context = first, replace(whole, effort="normal") if is_first_of_two else whole
    keeps_words = first.solution.circuit.words and not out.context.cost.minds_depth
    improver = improve_words if keeps_words else improve
    for circuit in improver(first.relation, first.solution, context):
        answer = first.with_circuit(circuit)
        put(Draft.of(answer))
    has_shrunk = answer.solution.circuit.ands < _WORTH_ANOTHER_SEARCH * first.solution.circuit.ands
    if answer.totality is None and has_shrunk:
        answer = _examine(answer, out, put)
    if first.flag_needs_logic:
        out.enter("optimize")
        for circuit in improve(*answer.widened(), whole):
            put(Draft(circuit, answer.methods, answer.is_total))


def minimize(design: Design, job: Job, out: Reporter, put: Put) -> None:
    """The design itself is the first result."""
    methods = ("rules" if isinstance(design, SolvedRules) else "design",) * len(design.outputs)
    if out.context.lane == 0:
        put(Draft(design.circuit, methods))
        if job.effort == "max":
            out.share(job)
    if job.effort != "none" or job.cost.max_depth is not None:
        out.enter("optimize")
        from aigsynth import optimize

        for circuit in optimize.minimize(design, out.context.for_ands()):
            put(Draft(circuit, methods))


def reach(design: Design, job: Job, out: Reporter) -> Design:
    """Make don't-cares of the states that are proved unreachable."""
    out.enter("reach")
    from aigsynth.sequential.reachable import Reachable

    now = time.monotonic()
    deadline = job.deadline and now + _SHARE_FOR_INVARIANTS * (job.deadline - now)
    return Reachable(design, job.reset, out.note, deadline).narrowed()


def verify(problem: Relation | Design | Monitor, circuit: Circuit, job: Job, out: Reporter) -> None:
    out.enter("verify")
    if isinstance(problem, Monitor) or (isinstance(problem, Relation) and circuit.latches):
        from aigsynth.prove import runs

        found = work.finish(runs.verify(problem, circuit, _reset(circuit, job.reset, out)))
    elif job.reachable and isinstance(problem, Design):
        from aigsynth.sequential.reachable import Reachable

        found = work.finish(Reachable(problem, job.reset, out.note).verify(circuit, out.warn))
    elif job.reset is not None and isinstance(problem, Design):
        raise InputError("against a design, --reset goes with --reachable")
    else:
        from aigsynth.prove.verify import verify

        found = work.finish(verify(problem, circuit))
    out.send(Verdict(found and replace(found, buses=circuit.interface.buses)))


def _reset(circuit: Circuit, text: str | None, out: Reporter) -> int | None:
    """The literal that is 1 while the reset that the user has named is active."""
    if text is None:
        return None
    from aigsynth.sequential.resets import find_reset

    aig = circuit.aig.clone()
    name, active = find_reset(aig, circuit.registers(aig), dict(circuit.primary_inputs), text)
    out.note(f"the reset is {quoted(name)} = {1 ^ (active & 1)}, applied first")
    return active


def _examine(answer: Answer, out: Reporter, put: Put, insist: bool = False) -> Answer:
    """Decide totality, unless the engine's proof has. A flag needs no logic once the relation is total."""
    out.enter("totality")
    if answer.totality is None:
        answer = replace(answer, totality=decide_totality(answer.relation, answer.solution.circuit, insist))
        if answer.flag is not None and answer.is_total:
            put(Draft.of(answer))
    if answer.totality is not None:
        out.send(answer.totality)
    return answer
