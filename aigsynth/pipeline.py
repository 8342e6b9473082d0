"""What a worker does: read, solve, look for an input that allows nothing, optimize.

Every circuit that it reports is proved, so it can be killed at any moment.
"""

import importlib
from dataclasses import replace

from aigsynth import optimize
from aigsynth.model import work
from aigsynth.model.answer import Answer, Totality
from aigsynth.model.context import Solution
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.totality import decide_totality
from aigsynth.prove.verify import verify
from aigsynth.runtime import loading
from aigsynth.runtime.job import Job, Loaded, Verdict
from aigsynth.runtime.reporter import Reporter


def run(job: Job, out: Reporter) -> None:
    out.enter("read")
    if job.candidate is not None:
        problem, circuit = loading.load_pair(job.problem, job.candidate, out.note, out.warn)
        out.enter("verify")
        out.send(Verdict(work.finish(verify(problem, circuit))))
        return
    problem = loading.load(job.problem, out.note, out.warn)
    loading.check_flag_name(job.valid_output, problem)
    job = replace(job, problem=problem)
    out.send(Loaded(isinstance(problem, Design), len(problem.outputs)))
    if isinstance(problem, Design):
        _minimize(problem, job, out)
        return
    answer = job.head_start or _solve(problem, job, out)
    if job.effort != "none":
        _optimize(answer, out)


def _solve(relation: Relation, job: Job, out: Reporter) -> Answer:
    if out.context.lane == 0:
        out.share(job)
    out.enter("solve")
    engine = importlib.import_module(f"aigsynth.engines.{job.engine}")

    def report(solution: Solution) -> Answer:
        answer = Answer(relation, solution, job.valid_output)
        out.proved(answer.circuit(), answer.methods)
        return answer

    answer = report(work.finish(engine.solve(relation, replace(out.context, offer=report))))
    answer = _examine(answer, out, insist=job.decide_totality)
    if job.effort == "max":
        out.share(replace(job, head_start=answer))
    return answer


def _examine(answer: Answer, out: Reporter, insist: bool = False) -> Answer:
    out.enter("totality")
    relation, solution = answer.relation, answer.solution
    totality = Totality(None) if solution.total else decide_totality(relation, solution.circuit, insist)
    answer = replace(answer, totality=totality)
    if answer.totality is not None:
        out.send(answer.totality)
        if answer.flag is not None:
            out.proved(answer.circuit())
    return answer


def _optimize(first: Answer, out: Reporter) -> None:
    """A flag that needs logic joins in a second round, which then gets the long search."""
    out.enter("optimize")
    answer, context = first, replace(out.context, effort="normal") if first.flag_needs_logic else out.context
    for circuit in optimize.improve(first.relation, first.solution, context):
        answer = first.with_circuit(circuit)
        out.proved(answer.circuit())
    if answer.totality is None and answer.solution.circuit.ands < 0.7 * first.solution.circuit.ands:
        answer = _examine(answer, out)
    if first.flag_needs_logic:
        out.enter("optimize")
        for circuit in optimize.improve(*answer.widened(), out.context):
            out.proved(circuit)


def _minimize(design: Design, job: Job, out: Reporter) -> None:
    if out.context.lane == 0:
        out.proved(design.circuit, ["design"] * len(design.outputs))
        if job.effort == "max":
            out.share(job)
    if job.effort != "none":
        out.enter("optimize")
        for circuit in optimize.minimize(design, out.context):
            out.proved(circuit)
