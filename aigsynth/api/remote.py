"""Run a job here, or on a cluster. There it is read here, solved there, and its result checked here."""

import contextlib
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from aigsynth.api.progress import Callback, watcher
from aigsynth.runtime.channel import Channel
from aigsynth.runtime.messages import Task
from aigsynth.runtime.outcome import Outcome
from aigsynth.runtime.supervisor import HEARTBEAT, Supervisor
from aigsynth.stages import remote
from aigsynth.stages.job import Job

if TYPE_CHECKING:
    from aigsynth.runtime.cluster.connection import Cluster

Command = Callable[[Job, Channel], None]
"""One of the functions of `pipeline.py`."""

_TRANSIT_SECONDS = 0.3
"""The lanes stop this much before the supervisor, so that their last circuits arrive."""
_CHECK_SECONDS = 0.2
"""Kept back for the last check, besides the time that the reading took, which grows as the check's does."""
_MOST_KEPT_BACK = 0.1
"""Neither of those takes more than this share of the time that is left."""


def run_here(command: Command, job: Job, started: float, progress: Callback | None) -> Outcome:
    task = job.task(command, started)
    return Supervisor(task, started, watcher(progress, task, started)).run()


def run_on(client: object, command: Command, job: Job, started: float, progress: Callback | None) -> Outcome:
    """`client` is a Dask client, or the address of a scheduler."""
    from aigsynth.runtime.cluster.connection import connected

    with connected(client) as cluster:
        reading = run_here(remote.read, job, started, progress)
        if (loaded := reading.fact(Job)) is None:
            return reading
        task = _sooner(loaded.task(command, started), _CHECK_SECONDS + reading.timeline.phases["read"])
        outcome = _search(cluster, task, job.effort == "max", started, progress)
        return checked(outcome, reading, started, progress)


def checked(outcome: Outcome, reading: Outcome, started: float, progress: Callback | None) -> Outcome:
    """The outcome of a run elsewhere, joined with that of its reading, once its best circuit is checked here.

    The check has no deadline, since a circuit that missed it would be lost.
    """
    outcome.facts = reading.facts + outcome.facts
    outcome.warnings = list(dict.fromkeys([*reading.warnings, *outcome.warnings]))
    for phase, seconds in reading.timeline.phases.items():
        outcome.timeline.charge(phase, seconds)
    if outcome.best is not None and (job := reading.fact(Job)):
        task = job.task(partial(remote.check, outcome.best.value), started).starting_now(None)
        check = Supervisor(task, time.monotonic(), watcher(progress, task, started)).run()
        outcome.latest = check.latest
        outcome.timeline.charge("write", check.timeline.seconds)
        if not check.latest:
            outcome.faults, outcome.timed_out = check.faults, False
    return outcome


def _search(
    cluster: "Cluster", task: Task, widely: bool, started: float, progress: Callback | None
) -> Outcome:
    """A wide search has a lane for each thread of the cluster, unless `--jobs` says how many."""
    from aigsynth.runtime.cluster.lanes import RemoteLanes

    began = time.monotonic()
    if widely and task.lanes == 1:
        while not (slots := cluster.slots()) and (task.seconds_left() or 0) > HEARTBEAT:
            time.sleep(HEARTBEAT)
        task = task._replace(lanes=max(slots, 1))
    with contextlib.closing(RemoteLanes(cluster, _sooner(task, _TRANSIT_SECONDS).deadline)) as lanes:
        return Supervisor(task, began, watcher(progress, task, started), lanes.new_lane).run()


def _sooner(task: Task, seconds: float) -> Task:
    left = task.seconds_left()
    return task if left is None else task.starting_now(left - min(seconds, _MOST_KEPT_BACK * left))
