"""A single run on a cluster: read here, solve and search there, and check the winner here."""

import contextlib
import time
from dataclasses import replace

from aigsynth.runtime import errands
from aigsynth.runtime.cluster.connection import Cluster, connected
from aigsynth.runtime.job import Job
from aigsynth.runtime.progress import Progress
from aigsynth.runtime.supervisor import Outcome, Supervisor

_WAIT_SECONDS = 0.25
"""How often to ask whether a first worker has joined."""
_TRANSIT_SECONDS = 0.3
"""The lanes stop this much before the supervisor, so that their last circuits arrive."""
_CHECK_SECONDS = 0.2
"""Kept back for the last check, besides the time that the reading took, which grows as the check's does."""
_MOST_KEPT_BACK = 0.1
"""Neither of those takes more than this share of the time that is left."""


def run(client: object, job: Job, started: float, watch: errands.Watch) -> Outcome:
    """`client` is a Dask client or an address, or the runner of a batch."""
    if isinstance(client, errands.Runner):
        return client.run(job, started, watch)

    def show(progress: Progress) -> None:
        if watch is not None:
            watch(replace(progress, seconds=time.monotonic() - started))

    with connected(client) as cluster:
        connecting = time.monotonic() - started
        loaded, reading = errands.read(job, show)
        if loaded is None:
            return reading
        outcome = _search(cluster, loaded, _CHECK_SECONDS + sum(reading.timeline.phases.values()), show)
        errands.check(loaded, outcome, show)
    outcome.timeline.phases["start"] = outcome.timeline.phases.get("start", 0) + connecting
    return errands.joined(reading, outcome)


def _search(cluster: Cluster, job: Job, for_the_check: float, watch: errands.Watch) -> Outcome:
    """At `max` effort there is a lane for each thread of the cluster, unless `--jobs` says how many."""
    from aigsynth.runtime.cluster.lanes import RemoteLanes

    started = time.monotonic()
    if job.effort == "max" and job.lanes == 1:
        while not (slots := cluster.slots()) and (errands.seconds_left(job) or 0) > _WAIT_SECONDS:
            time.sleep(_WAIT_SECONDS)
        job = replace(job, lanes=max(slots, 1))
    job = _sooner(job, for_the_check)
    with contextlib.closing(RemoteLanes(cluster, _sooner(job, _TRANSIT_SECONDS).deadline)) as lanes:
        return Supervisor(job, started, watch, lanes.new_lane).run()


def _sooner(job: Job, seconds: float) -> Job:
    left = errands.seconds_left(job)
    return job if left is None else errands.starting_now(job, left - min(seconds, _MOST_KEPT_BACK * left))
