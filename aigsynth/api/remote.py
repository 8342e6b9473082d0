"""Run a job on this machine, or on a cluster.

The cluster only solves. The files are read here beforehand, and the result is checked here afterwards.
"""

import contextlib
import time
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from aigsynth.api.progress import Callback, Progress
from aigsynth.runtime.channel import Channel
from aigsynth.runtime.lane import AnyLane, Lane
from aigsynth.runtime.messages import Task
from aigsynth.runtime.outcome import Outcome
from aigsynth.runtime.supervisor import HEARTBEAT, Supervisor
from aigsynth.stages import remote
from aigsynth.stages.job import Job, Loaded

if TYPE_CHECKING:
    from aigsynth.runtime.cluster.connection import Cluster

Command = Callable[[Job, Channel], None]
"""One of the functions of `pipeline.py`."""

_TRANSIT_SECONDS = 0.3
"""The lanes stop this much before the supervisor, so that their last circuits arrive."""
_CHECK_SECONDS = 0.2
"""Kept back for the last check. The time of the reading is added, since both grow with the problem."""
_MOST_KEPT_BACK = 0.1
"""Neither of those takes more than this share of the time that is left."""


def run_here(command: Command, job: Job, started: float, progress: Callback | None) -> Outcome:
    return _supervise(job.task(command, started), started, started, progress)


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
    """Check the best circuit of a run on a cluster, and join the run's outcome with that of the `reading`.

    The check has no deadline, since a circuit that missed it would be lost.
    """
    outcome.facts = reading.facts + outcome.facts
    outcome.warnings = list(dict.fromkeys([*reading.warnings, *outcome.warnings]))
    for phase, seconds in reading.timeline.phases.items():
        outcome.timeline.charge(phase, seconds)
    if outcome.best is not None and (job := reading.fact(Job)):
        task = job.task(partial(remote.check, outcome.best.value), started).starting_now(None)
        check = _supervise(task, time.monotonic(), started, progress)
        outcome.latest = check.latest
        outcome.timeline.charge("write", check.timeline.seconds)
        if not check.latest:
            outcome.faults, outcome.timed_out = check.faults, False
    return outcome


def _search(
    cluster: "Cluster", task: Task, widely: bool, started: float, progress: Callback | None
) -> Outcome:
    """With `widely`, each thread of the cluster gets a lane, unless `--jobs` sets their number."""
    from aigsynth.runtime.cluster.lanes import RemoteLanes

    began = time.monotonic()
    if widely and task.lanes == 1:
        while not (slots := cluster.slots()) and (task.seconds_left() or 0) > HEARTBEAT:
            time.sleep(HEARTBEAT)
        task = task._replace(lanes=max(slots, 1))
    with contextlib.closing(RemoteLanes(cluster, _sooner(task, _TRANSIT_SECONDS).deadline)) as lanes:
        return _supervise(task, began, started, progress, lanes.new_lane)


def _supervise(
    task: Task,
    began: float,
    started: float,
    progress: Callback | None,
    new_lane: Callable[[Task, int], AnyLane] = Lane,
) -> Outcome:
    """Run a task that `began` then, as part of a job that `started` then, and report its progress."""

    def watch(outcome: Outcome) -> None:
        if progress is None:
            return
        timeline, best, loaded = outcome.timeline, outcome.best, outcome.fact(Loaded)
        left = task.seconds_left()
        snapshot = Progress(
            phase=timeline.phase,
            step=timeline.step,
            outputs=len(loaded.outputs) if loaded else 0,
            settled=len(best.value.outputs) if best else timeline.figures.get("settled", 0),
            repairs=timeline.figures.get("repairs", 0),
            ands=best.value.ands if best else None,
            seconds=time.monotonic() - started,
            seconds_left=left and max(left, 0),
        )
        progress(snapshot)

    return Supervisor(task, began, watch, new_lane).run()


def _sooner(task: Task, seconds: float) -> Task:
    """The task with its deadline brought forward by up to these seconds."""
    left = task.seconds_left()
    return task if left is None else task.starting_now(left - min(seconds, _MOST_KEPT_BACK * left))
