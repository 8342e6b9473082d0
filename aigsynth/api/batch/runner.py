"""Run one job of a batch, here or on a cluster."""

import threading
import time

from aigsynth.api import remote
from aigsynth.api.progress import Callback, Progress
from aigsynth.runtime import log
from aigsynth.runtime.cluster.connection import Cluster
from aigsynth.runtime.messages import Task
from aigsynth.runtime.outcome import Outcome
from aigsynth.runtime.supervisor import HEARTBEAT
from aigsynth.stages.job import Job
from aigsynth.stages.remote import read


class StoppedError(Exception):
    """Ends the thread of a job before it writes anything, because the batch was stopped."""


class Site:
    """Where the jobs of a batch run. Each has a thread, and at most `jobs` have a process here at once."""

    def __init__(self, cluster: Cluster | None, jobs: int) -> None:
        self._cluster, self._cores = cluster, threading.Semaphore(jobs)
        self.stopped = threading.Event()

    def raise_if_stopped(self) -> None:
        if self.stopped.is_set():
            raise StoppedError

    def run(self, command: remote.Command, job: Job, progress: Callback) -> Outcome:
        """The time that a job waits for a core or a worker does not count against its timeout."""
        if self._cluster is None:
            return remote.run_here(command, job, time.monotonic(), progress)
        with self._cores:
            self.raise_if_stopped()
            reading = remote.run_here(read, job, started := time.monotonic(), progress)
        if (loaded := reading.fact(Job)) is None:
            return reading
        progress(_on_the_cluster(reading.timeline.seconds))
        outcome = self._solve_on(self._cluster, loaded.task(command, started))
        for warning in outcome.warnings:
            log.warn(warning)
        with self._cores:
            self.raise_if_stopped()
            return remote.checked(outcome, reading, started, progress)

    def _solve_on(self, cluster: Cluster, task: Task) -> Outcome:
        from aigsynth.runtime.cluster import tasks

        future, done = cluster.submit(tasks.solve, task, task.seconds_left()), threading.Event()
        try:
            future.add_done_callback(lambda _: done.set())
            while not done.wait(HEARTBEAT) and not future.done():
                self.raise_if_stopped()
            outcome: Outcome = cluster.result(future)
            return outcome
        finally:
            cluster.cancel(future)


def _on_the_cluster(seconds: float) -> Progress:
    """All that is known of a job until it comes back."""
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
