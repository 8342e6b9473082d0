"""What a worker does for each of the three commands.

Solving and optimizing give a stream of ever better circuits. `Run` checks each against the problem, writes
it and hands it to the supervisor, which keeps the latest, so a worker can be killed at any moment.
"""

from dataclasses import replace

from aigsynth.runtime.channel import Channel
from aigsynth.stages import loading, optimizing, solving
from aigsynth.stages.job import Job
from aigsynth.stages.results import Run


def synthesize(job: Job, channel: Channel) -> None:
    """Make logic that obeys the problem's rules. A table or a design has none, and is minimized."""
    problem = loading.load(job, channel)
    job = replace(job, problem=problem)
    if problem.is_design:
        return minimize(job, channel)
    if channel.lane == 0:
        channel.share(synthesize, job)
    with Run(problem, job, channel) as run:
        optimizing.optimize(solving.solve(run), run)


def minimize(job: Job, channel: Channel) -> None:
    """Shrink the problem's hardware, wherever its don't-cares allow."""
    problem = loading.load(job, channel)
    with Run(problem, job, channel) as run:
        optimizing.optimize(optimizing.first_draft(run), run)


def verify(job: Job, channel: Channel) -> None:
    """Prove that the job's candidate obeys the problem, or find a counterexample."""
    from aigsynth.stages import pairing, verifying

    channel.enter("read")
    goal, circuit = pairing.load_pair(job)
    channel.enter("verify")
    channel.tell(verifying.verdict(goal, circuit, job))
