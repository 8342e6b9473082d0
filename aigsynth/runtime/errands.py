"""Run a job in parts: the reading and the last check on this machine, and the rest wherever it suits."""

import time
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from aigsynth.runtime.job import Job
from aigsynth.runtime.progress import Progress
from aigsynth.runtime.supervisor import Outcome, Supervisor

Watch = Callable[[Progress], None] | None


class Runner(NamedTuple):
    """What a batch gives the API in place of a Dask client, so as to decide how each job is run."""

    run: Callable[[Job, float, Watch], Outcome]
    """Takes the job, the time at which it started, and the callback for its progress."""


def read(job: Job, watch: Watch) -> tuple[Job | None, Outcome]:
    """The job with its files read into it, or None if a limit was hit, and how the reading went."""
    outcome = Supervisor(replace(job, only_read=True), time.monotonic(), watch).run()
    return None if outcome.read is None else outcome.read.open(), outcome


def check(job: Job, outcome: Outcome, watch: Watch) -> None:
    """Put the best circuit of a run elsewhere through the last check, and render it anew.

    The check has no deadline, since a circuit that missed it would be lost.
    """
    if outcome.best is None:
        return
    checking = replace(job, to_check=outcome.best, deadline=None)
    checked = Supervisor(checking, time.monotonic(), watch).run()
    outcome.latest = checked.latest
    if not checked.latest:
        outcome.faults, outcome.timed_out = checked.faults, False
    phases = outcome.timeline.phases
    phases["write"] = phases.get("write", 0) + sum(checked.timeline.phases.values())


def joined(reading: Outcome, outcome: Outcome) -> Outcome:
    """`outcome`, with the time, the files and the warnings of the reading that came before it."""
    outcome.sources = reading.sources
    outcome.warnings = list(dict.fromkeys([*reading.warnings, *outcome.warnings]))
    for phase, seconds in reading.timeline.phases.items():
        outcome.timeline.phases[phase] = outcome.timeline.phases.get(phase, 0) + seconds
    return outcome


def seconds_left(job: Job) -> float | None:
    """Clocks differ between machines, so a deadline travels as the time that is left."""
    return None if job.deadline is None else job.deadline - time.monotonic()


def starting_now(job: Job, seconds: float | None) -> Job:
    return replace(job, deadline=None if seconds is None else time.monotonic() + seconds)
