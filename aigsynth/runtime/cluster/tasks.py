"""What a Dask worker runs. The work is done in child processes, under the limits of a local run.

Dask cannot interrupt a task. So each task looks a few times a second whether it is still wanted,
which it is not once its client has let go of it or has died.
"""

import contextlib
import functools
import pickle
import time
import uuid
from collections.abc import Callable
from typing import Any, NamedTuple

import distributed

from aigsynth.errors import Error
from aigsynth.runtime import keeper, launch
from aigsynth.runtime.cluster.connection import mismatch, open_queue
from aigsynth.runtime.lane import KilledError, Lane, wait
from aigsynth.runtime.messages import Message, Offer, Status, Task
from aigsynth.runtime.outcome import Outcome
from aigsynth.runtime.supervisor import Supervisor
from aigsynth.version import __version__

_TICK_SECONDS = 0.1
"""How often a lane looks whether it is still wanted."""
_POST_SECONDS = 1.0
"""How often a lane sends mere progress and fetches the best result. Hundreds may share one scheduler."""


class Letter(NamedTuple):
    """The messages of a remote lane since its last letter, as one item on the scheduler's queue."""

    key: str
    """The key of the lane's Dask task."""
    attempt: str
    """Changes when Dask starts the task again."""
    messages: list[Message]
    time: float
    """When it was sent, on the worker's clock."""
    is_last: bool
    cause_of_death: Error | None


class _UnwantedError(Exception):
    """Ends a task whose client has cancelled it."""


def _dask_task(work: Callable[..., object]) -> Callable[[str, bytes], object]:
    """Make `work` a task for `Cluster.submit`, which returns its errors so that Dask does not retry it.

    The first argument of `work` is a function to call often, which raises if the task should end.
    """

    @functools.wraps(work)
    def run(version: str, arguments: bytes) -> object:
        worker: Any = distributed.get_worker()
        if version != __version__:
            return mismatch(f"the worker {worker.address}", __version__, version)
        key = worker.get_current_task()

        def check_wanted(*_: object) -> None:
            if worker.status.name in ("closing", "closed"):
                raise distributed.Reschedule
            task = worker.state.tasks.get(key)
            if task is None or task.state == "cancelled":
                raise _UnwantedError

        try:
            with launch.from_threads(worker.state.nthreads):
                return work(check_wanted, *pickle.loads(arguments))
        except _UnwantedError:
            return None
        except KilledError:
            # This is worth a retry. Slurm ends a worker by signalling all its processes, perhaps ours first.
            raise
        except Error as error:
            return error

    return run


@_dask_task
def solve(check_wanted: Callable[..., None], task: Task, seconds: float | None) -> Outcome:
    """Run a whole task. Its time begins now, however long it has been queued."""
    outcome = Supervisor(task.starting_now(seconds), time.monotonic(), check_wanted).run()
    for fault in outcome.faults:
        if isinstance(fault, KilledError) and not outcome.latest:
            raise fault
    return outcome


@_dask_task
def relay(
    check_wanted: Callable[..., None], task: Task, number: int, seconds: float | None, name: str
) -> None:
    """Run one lane. Its messages go to the scheduler's queue `name`, and the best result comes from there."""
    with contextlib.closing(_Post(name)) as post:
        lane = Lane(task.starting_now(seconds), number)
        try:
            while not lane.finished:
                check_wanted()
                wait([lane], _TICK_SECONDS)
                lane.exchange()
                post.serve(lane)
        finally:
            lane.tell(keeper.KILL)
            lane.close()
        if isinstance(cause := lane.cause_of_death(), KilledError):
            raise cause
        post.send(is_last=True, cause_of_death=cause)


class _Post:
    """Sends a lane's letters to the scheduler, and fetches from it the best result of all lanes."""

    def __init__(self, name: str) -> None:
        self._client: Any = distributed.get_client()
        self._name, self._queue = name, open_queue(name, self._client)
        self._sender = str(distributed.get_worker().get_current_task()), uuid.uuid4().hex
        self._unsent: list[Message] = []
        self._best: Offer | None = None
        self._due = 0.0

    def serve(self, lane: Lane) -> None:
        """Results go at once, unless another lane has a better one. Mere progress waits its turn."""
        for message in lane.messages():
            if not (isinstance(message, Offer) and self._best and self._best.rank <= message.rank):
                self._unsent.append(message)
        is_due = time.monotonic() >= self._due
        has_news = not all(isinstance(message, Status) for message in self._unsent)
        if has_news or (is_due and self._unsent):
            self.send()
        if is_due:
            self._due = time.monotonic() + _POST_SECONDS
            if data := self._client.get_metadata([self._name], b""):
                best: Offer = pickle.loads(data)
                if self._best is None or best.rank < self._best.rank:
                    self._best = best
                    lane.pass_on(best)
        if has_news:  # A result is mostly followed by a new phase, which should be shown soon.
            self._due = min(self._due, time.monotonic() + _TICK_SECONDS)

    def send(self, is_last: bool = False, cause_of_death: Error | None = None) -> None:
        letter = Letter(*self._sender, self._unsent, time.monotonic(), is_last, cause_of_death)
        self._queue.put(pickle.dumps(letter, pickle.HIGHEST_PROTOCOL))
        self._unsent = []

    def close(self) -> None:
        self._queue.close()
