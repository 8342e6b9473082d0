"""What a Dask worker runs. The work is done in child processes, under the limits of a local run.

Dask cannot interrupt a task. So each task looks a few times a second whether it is still wanted,
which it is not once its client has let go of it or has died.
"""

import contextlib
import pickle
import select
import time
import uuid
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import distributed

from aigsynth.errors import Error
from aigsynth.runtime import keeper, launch
from aigsynth.runtime.cluster.connection import mismatch, open_queue
from aigsynth.runtime.lane import KilledError, Lane
from aigsynth.runtime.messages import Message, Offer, Status
from aigsynth.runtime.outcome import Outcome
from aigsynth.runtime.supervisor import Supervisor
from aigsynth.version import __version__

_TICK_SECONDS = 0.1
"""How often a lane looks whether it is still wanted."""
_POST_SECONDS = 1.0
"""How often a lane sends mere progress and fetches the best result. Hundreds may share one scheduler."""


class Letter(NamedTuple):
    """What a lane has said since its last letter."""

    key: str
    """That of its Dask task."""
    attempt: str
    """Changes when Dask starts the task again."""
    messages: list[Message]
    time: float
    """When it was sent, on the worker's clock."""
    is_last: bool
    cause_of_death: Error | None


class _UnwantedError(Exception):
    pass


def solve(version: str, arguments: bytes) -> Outcome | Error | None:
    """Run a whole task. Its time begins now, however long it has been queued."""
    if version != __version__:
        return mismatch(f"the worker {distributed.get_worker().address}", __version__, version)
    task, seconds = pickle.loads(arguments)
    with _as_task() as go_on:
        try:
            outcome = Supervisor(task.starting_now(seconds), time.monotonic(), go_on).run()
        except Error as error:
            return error
        for fault in () if outcome.latest else outcome.faults:
            _retry_if_killed(fault)
        return outcome
    return None


def relay(version: str, arguments: bytes) -> Error | None:
    """Run one lane. Its messages go to a queue on the scheduler, and the best result comes from there."""
    if version != __version__:
        return mismatch(f"the worker {distributed.get_worker().address}", __version__, version)
    task, number, seconds, name = pickle.loads(arguments)
    with _as_task() as go_on, contextlib.closing(_Post(name)) as post:
        try:
            lane = Lane(task.starting_now(seconds), number)
        except Error as error:
            return error
        try:
            while not lane.finished:
                go_on()
                poll = select.poll()
                lane.register(poll)
                poll.poll(1000 * _TICK_SECONDS)
                lane.exchange()
                post.serve(lane)
        finally:
            lane.tell(keeper.KILL)
            lane.close()
        cause = lane.cause_of_death()
        _retry_if_killed(cause)
        post.send(is_last=True, cause_of_death=cause)
    return None


class _Post:
    """A lane's end of the way through the scheduler."""

    def __init__(self, name: str) -> None:
        self._client: Any = distributed.get_client()
        self._name, self._queue = name, open_queue(name, self._client)
        self._sender = str(distributed.get_worker().get_current_task()), uuid.uuid4().hex
        self._unsent: list[Message] = []
        self._best: Offer | None = None
        self._due = 0.0

    def serve(self, lane: Lane) -> None:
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
        if has_news:  # What the lane turns to next should not wait long either.
            self._due = min(self._due, time.monotonic() + _TICK_SECONDS)

    def send(self, is_last: bool = False, cause_of_death: Error | None = None) -> None:
        letter = Letter(*self._sender, self._unsent, time.monotonic(), is_last, cause_of_death)
        self._queue.put(pickle.dumps(letter, pickle.HIGHEST_PROTOCOL))
        self._unsent = []

    def close(self) -> None:
        self._queue.close()


@contextlib.contextmanager
def _as_task() -> Iterator[Callable[..., None]]:
    """Gives a function to call often, which leaves the block if the task is no longer wanted."""
    worker: Any = distributed.get_worker()
    key = worker.get_current_task()

    def go_on(*_: object) -> None:
        if worker.status.name in ("closing", "closed"):
            raise distributed.Reschedule
        task = worker.state.tasks.get(key)
        if task is None or task.state == "cancelled":
            raise _UnwantedError

    with launch.from_threads(worker.state.nthreads), contextlib.suppress(_UnwantedError):
        yield go_on


def _retry_if_killed(fault: Error | None) -> None:
    """Slurm ends a worker by signalling all its processes, and ours may be the first to go."""
    if isinstance(fault, KilledError):
        raise fault
