"""Lanes on a cluster, which the supervisor handles as it does those on this machine.

Each is a Dask task that puts its messages on one queue. One thread here empties that queue and posts
the best result, so the supervisor never waits for the network and its deadline holds.
"""

import contextlib
import pickle
import select
import socket
import threading
import time
import uuid
from collections import deque
from collections.abc import Iterator
from typing import Any

from aigsynth.errors import Error
from aigsynth.runtime import keeper, wire
from aigsynth.runtime.cluster import tasks
from aigsynth.runtime.cluster.connection import Cluster, ClusterError, open_queue
from aigsynth.runtime.messages import Message, Offer, Share, Status, Task

_POLL_SECONDS = 0.05
"""How often the queue is emptied. It is one question to the scheduler, however many lanes there are."""
_CLOSING_SECONDS = 0.5
"""How long to wait for the queue to be taken down. Only a scheduler that has stopped needs longer."""


class RemoteLanes:
    """The lanes of one run, which stop searching at `deadline`."""

    def __init__(self, cluster: Cluster, deadline: float | None) -> None:
        self.cluster, self._deadline = cluster, deadline
        self.best: Offer | None = None
        self.has_result = False
        """Once any lane has offered one, the loss of the cluster only ends the search."""
        self.wakeup, self._waker = wire.socket_pair()
        """The supervisor polls `wakeup`, on which a byte arrives whenever a lane has new letters."""
        self._name = f"aigsynth-{uuid.uuid4().hex}"
        self._lanes: dict[str, RemoteLane] = {}
        self._lock, self._closed = threading.Lock(), threading.Event()
        self._thread = threading.Thread(target=self._deliver, daemon=True)
        self._thread.start()

    def new_lane(self, task: Task, number: int) -> "RemoteLane":
        seconds = None if self._deadline is None else self._deadline - time.monotonic()
        with self._lock:
            future = self.cluster.submit(tasks.relay, task, number, seconds, self._name)
            lane = self._lanes[future.key] = RemoteLane(self, future, number)
        return lane

    def close(self) -> None:
        self._closed.set()
        self._thread.join(_CLOSING_SECONDS)
        self.wakeup.close()
        self._waker.close()

    def _deliver(self) -> None:
        client, posted = self.cluster.client, None
        try:
            with contextlib.closing(open_queue(self._name, client)) as queue:
                while not self._closed.wait(_POLL_SECONDS):
                    if self.best is not posted:
                        client.set_metadata([self._name], pickle.dumps(posted := self.best))
                    self._distribute([pickle.loads(data) for data in queue.get(batch=True)])
                if posted is not None:
                    client.set_metadata([self._name], b"")
        except Exception as error:
            with self._lock:
                for lane in self._lanes.values():
                    lane.inbox.append(self.cluster.lost(error))
            self._wake_supervisor()

    def _distribute(self, letters: list[tasks.Letter]) -> None:
        with self._lock:
            lanes = self._lanes.copy()
        for letter in letters:
            lanes[letter.key].inbox.append(letter)
        for lane in lanes.values():
            lane.check_task()
        if any(lane.inbox and not lane.finished for lane in lanes.values()):
            self._wake_supervisor()

    def _wake_supervisor(self) -> None:
        with contextlib.suppress(OSError):
            self._waker.send(b"!", socket.MSG_DONTWAIT)


class RemoteLane:
    """An `AnyLane`. If its worker is lost, Dask starts it again, and repeated messages are dropped."""

    def __init__(self, lanes: RemoteLanes, future: Any, number: int) -> None:
        self.number, self.finished = number, False
        self.inbox: deque[tasks.Letter | Error] = deque()
        self._lanes, self._future, self._is_checked = lanes, future, False
        self._messages: deque[Message] = deque()
        self._cause: Error | None = None
        self._attempts: list[str] = []
        self._shares = self._shares_passed = 0
        self._latest: Offer | None = None

    def check_task(self) -> None:
        """Fetch the error of a failed task, which sends no last letter. This may wait for the network."""
        if self._future.done() and not self._is_checked and not self.finished:
            self._is_checked = True
            try:
                self._lanes.cluster.result(self._future)
            except Error as error:
                self.inbox.append(error)

    def register(self, poll: "select.poll") -> None:
        poll.register(self._lanes.wakeup, select.POLLIN)

    def exchange(self) -> None:
        with contextlib.suppress(BlockingIOError):
            self._lanes.wakeup.recv(1 << 16, socket.MSG_DONTWAIT)
        while self.inbox and not self.finished:
            letter = self.inbox.popleft()
            if isinstance(letter, ClusterError) and not self._lanes.has_result:
                raise letter
            if isinstance(letter, Error):
                self.finished, self._cause = True, letter
            else:
                self._open(letter)

    def _open(self, letter: tasks.Letter) -> None:
        if letter.attempt not in self._attempts:
            self._attempts.append(letter.attempt)
            self._shares = 0
        for message in letter.messages:
            if isinstance(message, Status):
                message = message._replace(time=message.time - letter.time + time.monotonic())
            elif isinstance(message, Share):
                self._shares += 1
                if self._shares <= self._shares_passed:
                    continue
                self._shares_passed = self._shares
            elif isinstance(message, Offer):
                if len(self._attempts) > 1 and self._latest and self._latest.rank < message.rank:
                    continue
                self._latest, self._lanes.has_result = message, True
            self._messages.append(message)
        self.finished, self._cause = letter.is_last, letter.cause_of_death

    def messages(self) -> Iterator[Message]:
        while self._messages:
            yield self._messages.popleft()

    def pass_on(self, best: Offer) -> None:
        self._lanes.best = best

    def tell(self, command: bytes) -> None:
        """A lane on another machine does not pause."""
        if command == keeper.KILL:
            self._is_checked = True
            self._lanes.cluster.cancel(self._future)

    def close(self) -> None:
        self.finished = True

    def cause_of_death(self) -> Error | None:
        return self._cause
