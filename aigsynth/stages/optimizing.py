"""Shrink a draft: first its ANDs, and then its LUTs or cells if the cost counts those."""

from collections.abc import Iterable
from dataclasses import replace

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation
from aigsynth.prove import valid
from aigsynth.prove.draft import Draft
from aigsynth.prove.solution import Solution
from aigsynth.prove.totality import decide_totality
from aigsynth.runtime.channel import Channel
from aigsynth.stages.job import Job
from aigsynth.stages.results import Run

_WORTH_ANOTHER_SEARCH = 0.7
"""Totality that stayed undecided is tried again if the circuit has shrunk to this share."""


def first_draft(run: Run) -> Draft:
    """A design is its own first result."""
    design = run.problem.design()
    run.put(draft := Draft(design, design.circuit, ("design",) * len(design.outputs)))
    return draft


def optimize(draft: Draft, run: Run) -> None:
    """At `max` effort, every lane searches from this draft."""
    if run.job.effort == "max":
        run.channel.share(_join, draft, run.problem, run.job)
    _optimize(draft, run)


def _join(draft: Draft, problem: Problem, job: Job, channel: Channel) -> None:
    with Run(problem, job, channel) as run:
        if job.cost.is_mapped:
            run.put(draft)  # The search for a mapping starts from a first one.
        _optimize(draft, run)


def _optimize(draft: Draft, run: Run) -> None:
    goal = draft.goal
    if draft.circuit.mapped:
        return  # Logic that was mapped as it was made has had all the freedom that there is.
    if isinstance(goal, Design):
        _minimize(goal, draft, run)
    else:
        draft = _improve(goal, draft, run)
    if run.job.cost.is_mapped:
        run.channel.enter("optimize", "mapping")
        if isinstance(goal, Relation) and run.job.valid_output is not None:
            goal, _ = valid.widened(goal, valid.with_flag(draft, run.job.valid_output))
        run.chooser.improve_mapping(goal)


def _minimize(design: Design, draft: Draft, run: Run) -> None:
    """Word operators are left as they are, since new gates would lose them."""
    if _has_work(run.context.for_ands()) and not draft.circuit.words:
        run.channel.enter("optimize")
        from aigsynth import optimize

        for circuit in optimize.minimize(design, run.context.for_ands()):
            run.put(draft.with_circuit(circuit))


def _improve(relation: Relation, draft: Draft, run: Run) -> Draft:
    """A `--valid-output` flag that needs logic joins in a second round, which then gets the long search."""
    assert draft.solution is not None
    context, first = run.context.for_ands(), draft.solution
    has_flag_logic = run.job.valid_output is not None and not draft.is_total
    first_round = replace(context, effort="normal") if has_flag_logic and context.effort == "max" else context
    for circuit in improved(relation, first, first_round, run):
        run.put(draft := draft.with_circuit(circuit))
    if draft.totality is None and draft.circuit.ands < _WORTH_ANOTHER_SEARCH * first.circuit.ands:
        draft = with_totality(draft, run)
    if has_flag_logic:
        flagged = valid.with_flag(draft, run.job.valid_output)
        for circuit in improved(*valid.widened(relation, flagged), context, run):
            run.put(flagged.with_circuit(circuit))
    return draft


def improved(relation: Relation, solution: Solution, context: Context, run: Run) -> Iterable[Circuit]:
    """Ever better circuits that obey the relation. A word form is kept unless the cost minds depth."""
    if not _has_work(context):
        return ()
    run.channel.enter("optimize")
    from aigsynth.optimize import improve
    from aigsynth.optimize.words import improve_words

    keeps_words = solution.circuit.words and not run.job.cost.minds_depth
    return (improve_words if keeps_words else improve)(relation, solution, context)


def _has_work(context: Context) -> bool:
    return context.effort != "none" or context.cost.max_depth is not None


def with_totality(draft: Draft, run: Run, insist: bool = False) -> Draft:
    """Look for an input that allows nothing, unless the solver's proof has shown that there is none."""
    run.channel.enter("totality")
    if draft.totality is None and isinstance(draft.goal, Relation):
        draft = draft._replace(totality=work.finish(decide_totality(draft.goal, draft.circuit, insist)))
        if run.job.valid_output is not None and draft.is_total:
            run.put(draft)  # The flag is now a constant.
    if draft.totality is not None:
        run.channel.tell(draft.totality)
    return draft
