"""The two parts of a job that stay on the user's machine when a cluster does the rest."""

from dataclasses import replace

from aigsynth.model.relation import Design, Relation
from aigsynth.prove.draft import Draft
from aigsynth.prove.proved import Proved
from aigsynth.runtime.channel import Channel
from aigsynth.stages import loading, solving
from aigsynth.stages.job import Job
from aigsynth.stages.results import Run


def read(job: Job, channel: Channel) -> None:
    """Tell the job with its problem read into it. It needs no file any more, so it can run anywhere."""
    channel.tell(replace(job, problem=loading.load(job, channel), reachable=False))


def check(proved: Proved, job: Job, channel: Channel) -> None:
    """Put a circuit from another machine through the last check, and write its bytes anew."""
    problem = loading.read(job.problem)
    goal: Relation | Design
    with Run(problem, job, channel) as run:
        if proved.logic and proved.totality:
            goal = solving.module_with(problem, proved.logic.circuit, proved.totality)
        elif problem.is_design:
            goal = problem.design()
        else:
            goal = solving.at_ports(problem, run.context).relation()
        circuit, methods, totality = proved.circuit(), proved.methods, proved.totality
        run.hand_over(Draft(goal, circuit, methods, totality, logic=proved.logic, warnings=proved.warnings))
