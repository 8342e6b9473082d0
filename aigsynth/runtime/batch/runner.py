"""Run one job of a batch, here or on a cluster."""

import threading
import time

from aigsynth.runtime import errands, log
from aigsynth.runtime.cluster.connection import Cluster
from aigsynth.runtime.job import Job
from aigsynth.runtime.progress import Progress
from aigsynth.runtime.supervisor import Outcome, Supervisor

_HEARTBEAT = 0.25
"""The most seconds for which a job that waits does not notice that the batch has stopped."""


class StoppedError(Exception):
    """Leaves the API's function before it writes anything, because the job is not wanted."""


class Site:
    """Where the jobs of a batch run. Each has a thread, and at most `jobs` have a process here at once."""

    def __init__(self, cluster: Cluster | None, jobs: int) -> None:
        self._cluster, self._cores = cluster, threading.Semaphore(jobs)
        self.stopped = threading.Event()

    def go_on(self) -> None:
        if self.stopped.is_set():
            raise StoppedError

    def run(self, job: Job, watch: errands.Watch) -> Outcome:
        if self._cluster is None:
            return Supervisor(job, time.monotonic(), watch).run()
        # The time that a job waits for a core or a worker does not count against its timeout.
        seconds = errands.seconds_left(job)
        with self._cores:
            self.go_on()
            loaded, reading = errands.read(errands.starting_now(job, seconds), watch)
        if loaded is None:
            return reading
        if watch is not None:
            watch(_on_the_cluster(reading))
        outcome = self._solve_on(self._cluster, loaded)
        for warning in outcome.warnings:
            log.warn(warning)
        with self._cores:
            self.go_on()
            errands.check(loaded, outcome, watch)
        return errands.joined(reading, outcome)

    def _solve_on(self, cluster: Cluster, job: Job) -> Outcome:
        from aigsynth.runtime.cluster import tasks

        future, done = cluster.submit(tasks.solve, job, errands.seconds_left(job)), threading.Event()
        try:
            future.add_done_callback(lambda _: done.set())
            while not done.wait(_HEARTBEAT) and not future.done():
                self.go_on()
            outcome: Outcome = cluster.result(future)
            return outcome
        finally:
            cluster.cancel(future)


def _on_the_cluster(reading: Outcome) -> Progress:
    """All that is known of a job until it comes back."""
    seconds = sum(reading.timeline.phases.values())
    return Progress(
        phase="solve",
        step="on the cluster",
        outputs=0,
        settled=0,
        repairs=0,
        ands=None,
        seconds=seconds,
        seconds_left=None,
    )
