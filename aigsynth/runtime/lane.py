"""A lane is one worker and its keeper, as the supervisor sees them. A run has up to `--jobs` lanes."""

import contextlib
import os
import select
import signal
import socket
import time
from collections.abc import Iterable, Iterator
from typing import Protocol

from aigsynth.errors import Error, InternalError, LimitError
from aigsynth.runtime import keeper, launch, memory, wire
from aigsynth.runtime.messages import Message, Offer, Task

_PRINTED_BYTES = 4000
"""The end of what a worker prints is enough to tell why it died."""
_SHORT_JOB_SECONDS = 2.0
"""After a longer task the keeper is dismissed, so that its CPU time is counted. A new one costs little."""


class KilledError(LimitError):
    """A signal from outside ended the worker. Callers know this only as a `LimitError`."""


class AnyLane(Protocol):
    """What the supervisor needs of a lane, on this machine or on another. `Lane` explains each method."""

    number: int

    @property
    def finished(self) -> bool: ...
    def register(self, poll: "select.poll") -> None: ...
    def exchange(self) -> None: ...
    def messages(self) -> Iterator[Message]: ...
    def pass_on(self, best: Offer) -> None: ...
    def tell(self, command: bytes) -> None: ...
    def close(self) -> None: ...
    def cause_of_death(self) -> Error | None: ...


def wait(lanes: Iterable[AnyLane], seconds: float | None = None) -> None:
    """Sleep until one of the lanes has something to exchange, or until the time is up."""
    poll = select.poll()
    for lane in lanes:
        lane.register(poll)
    poll.poll(None if seconds is None else 1000 * seconds)


class Lane:
    """Starts a worker on this machine, and gives it the task. Only `close` ever waits."""

    def __init__(self, task: Task, number: int) -> None:
        self.number = number
        self._memory = memory.limit()
        self._unsent = memoryview(wire.frame((task, number, self._memory)))
        self._best: Offer | None = None
        self._worker: int | None = None
        self._ended: keeper.Ended | None = None
        self._started = time.monotonic()
        self._keeper = launch.acquire()
        with contextlib.ExitStack() as undo:
            self._scratch = _scratch_directory()
            undo.callback(keeper.remove, self._scratch)
            undo.callback(self._keeper.dismiss)
            self._channel, far = wire.socket_pair()
            undo.enter_context(self._channel)
            with far, contextlib.suppress(ConnectionError):
                self._keeper.start(far, self._scratch, task.descriptors)
            undo.pop_all()
        self._buffers = {
            each: bytearray() for each in (self._keeper.control, self._keeper.printed, self._channel)
        }
        self._open = list(self._buffers)

    @property
    def finished(self) -> bool:
        return self._ended is not None or self._keeper.control not in self._open

    def register(self, poll: "select.poll") -> None:
        """Have `poll` wake when there is something to exchange."""
        for each in self._open:
            poll.register(
                each, select.POLLIN | (select.POLLOUT if each is self._channel and self._unsent else 0)
            )

    def exchange(self) -> None:
        """Send what can be sent and take in what has arrived, without waiting."""
        if self._best is not None and not self._unsent:
            self._unsent, self._best = memoryview(wire.frame(self._best.value)), None
        if self._unsent:
            try:
                self._unsent = self._unsent[self._channel.send(self._unsent, socket.MSG_DONTWAIT) :]
            except BlockingIOError:
                pass
            except ConnectionError:
                self._unsent = memoryview(b"")
        # The keeper is read first, so that all the worker's messages are in once its end is reported.
        for each in list(self._open):
            with contextlib.suppress(BlockingIOError):
                with contextlib.suppress(ConnectionError):
                    while chunk := each.recv(1 << 16, socket.MSG_DONTWAIT):
                        self._buffers[each] += chunk
                self._open.remove(each)
        del self._buffers[self._keeper.printed][:-_PRINTED_BYTES]
        for news in wire.take_messages(self._buffers[self._keeper.control]):
            if isinstance(news, keeper.Ended):
                self._ended = news
            else:
                self._worker = news

    def messages(self) -> Iterator[Message]:
        """What the worker has said since the last call."""
        return wire.take_messages(self._buffers[self._channel])

    def pass_on(self, best: Offer) -> None:
        """Offer the worker another lane's result, in place of any that has yet to be sent."""
        self._best = best

    def tell(self, command: bytes) -> None:
        """Have the keeper pause, resume or kill the worker."""
        if not self.finished:
            self._keeper.tell(command)

    def close(self) -> None:
        """Wait for a worker that has ended or was told to, and leave no process or file behind."""
        try:
            while not self.finished:
                wait([self])
                self.exchange()
        finally:
            self._channel.close()
            is_short = time.monotonic() < self._started + _SHORT_JOB_SECONDS
            if is_short and self._ended is not None and self._ended.code == 0:
                launch.release(self._keeper)
            else:
                self._keeper.dismiss()
            if self._ended is None:
                self._clean_up_for_keeper()

    def _clean_up_for_keeper(self) -> None:
        """Do what the keeper would have done, had it not died."""
        if self._worker is not None:
            with contextlib.suppress(OSError):
                os.killpg(self._worker, signal.SIGKILL)
        keeper.remove(self._scratch)

    def cause_of_death(self) -> Error | None:
        """After `close`, the error that explains a worker's exit code, or None if it ended normally."""
        code, peak = self._ended or (self._keeper.exit_code(wait=True) or 1, 0)
        if code == 0:
            return None
        printed = self._buffers[self._keeper.printed].decode(errors="replace").strip()
        if code == -signal.SIGXCPU:
            return LimitError("the limit on CPU time was reached")
        if code in (-signal.SIGKILL, -signal.SIGTERM, -signal.SIGHUP):
            return KilledError(f"a worker was killed by {signal.Signals(-code).name}, perhaps for its memory")
        # A crash close to the limit is most likely an allocation that failed.
        was_near_the_cap = peak > self._memory * 3 // 4
        if code == memory.EXIT_CODE or memory.is_complaint(printed) or was_near_the_cap:
            return memory.exhausted(self._memory)
        how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        return InternalError(": ".join([f"a worker crashed ({how})", *printed.splitlines()[-1:]]))


def _scratch_directory() -> str | None:
    """A new directory, or none on a full disk: only ABC needs it, and the run can do without.

    This looks where `tempfile` does, which takes longer to import than a small job takes to run.
    """
    for parent in filter(None, [*map(os.environ.get, ("TMPDIR", "TEMP", "TMP")), "/tmp", "/var/tmp"]):
        with contextlib.suppress(OSError):
            path = os.path.abspath(os.path.join(parent, f"aigsynth-{os.urandom(8).hex()}"))
            os.mkdir(path, 0o700)
            return path
    return None
