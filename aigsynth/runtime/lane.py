"""The supervisor's handle on one keeper and its worker: give the order, hear them, stop them."""

import contextlib
import os
import pickle
import re
import resource
import signal
import socket
from collections.abc import Iterator, Sequence

from aigsynth.model.errors import Error, InputError, InternalError, LimitError
from aigsynth.runtime import launch, wire
from aigsynth.runtime.job import Ended, Job, Message, Sealed, Started

_MEMORY_VARIABLE = "AIGSYNTH_MEMORY_MIB"
_MEMORY_MIB = 4000
_OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError|out.?of.?memory|memory alloc|allocate memory", re.I)


class Lane:
    def __init__(self, job: Sealed[Job], number: int, files: Sequence[int] = ()) -> None:
        self.number = number
        self.finished = False
        self._memory = _memory_limit()
        self._worker: int | None = None
        self._ended: Ended | None = None
        self._order = memoryview(wire.frame(pickle.dumps((job, number, self._memory))))
        self._keeper = keeper = launch.keeper(files)
        self._buffers = {each: bytearray() for each in (keeper.control, keeper.noise, keeper.channel)}
        self.readable = list(self._buffers)

    @property
    def writable(self) -> list[socket.socket]:
        return [self._keeper.control] if self._order else []

    def exchange(self) -> Iterator[Message]:
        """Send what can be sent and yield what has arrived, without waiting."""
        if self._order:
            try:
                self._order = self._order[self._keeper.control.send(self._order) :]
            except BlockingIOError:
                pass
            except ConnectionError:
                self._order = memoryview(b"")
        self._receive()
        for data in wire.take_frames(self._buffers[self._keeper.channel]):
            yield pickle.loads(data)
        self.finished = self._keeper.control not in self.readable

    def _receive(self) -> None:
        """The control socket is read first: once it has ended, all that the worker said is there."""
        for each in list(self.readable):
            with contextlib.suppress(BlockingIOError):
                with contextlib.suppress(ConnectionError):
                    while chunk := each.recv(1 << 20):
                        self._buffers[each] += chunk
                self.readable.remove(each)
        del self._buffers[self._keeper.noise][:-4000]
        for news in map(pickle.loads, wire.take_frames(self._buffers[self._keeper.control])):
            if isinstance(news, Started):
                self._worker = news.pid
            else:
                self._ended = news

    def hang_up(self) -> None:
        """Tell the keeper to kill the worker."""
        with contextlib.suppress(OSError):
            self._keeper.control.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        """Leave no process and no file behind."""
        with contextlib.closing(self._keeper):
            self.hang_up()
            if not self._order:
                self._keeper.process.wait()
            self._receive()
            if self._worker is not None and self._ended is None:
                with contextlib.suppress(OSError):
                    os.killpg(self._worker, signal.SIGKILL)

    def cause_of_death(self) -> Error | None:
        """After `close`: why a worker that finished by itself did not finish its job."""
        code, peak = self._ended or (self._keeper.process.returncode or 1, 0)
        if code == 0:
            return None
        noise = self._buffers[self._keeper.noise].decode(errors="replace").strip()
        if code == -signal.SIGXCPU:
            return LimitError("the limit on CPU time was reached")
        if code in (-signal.SIGKILL, -signal.SIGTERM, -signal.SIGHUP):
            return LimitError(f"a worker was killed by {signal.Signals(-code).name}, perhaps for its memory")
        if _OUT_OF_MEMORY.search(noise) or peak > self._memory * 3 // 4:
            return LimitError(
                f"out of memory (the limit is {self._memory >> 20} MiB; see {_MEMORY_VARIABLE})"
            )
        how = signal.strsignal(-code) if code < 0 else f"exit code {code}"
        return InternalError(": ".join([f"a worker crashed ({how})", *noise.splitlines()[-1:]]))


def _memory_limit() -> int:
    text = os.environ.get(_MEMORY_VARIABLE) or str(_MEMORY_MIB)
    if not re.fullmatch(r"[1-9][0-9]{0,8}", text):
        raise InputError(f"{_MEMORY_VARIABLE} is a whole number of MiB, not {text!r}")
    given, _ = resource.getrlimit(resource.RLIMIT_AS)
    return int(text) << 20 if given == resource.RLIM_INFINITY else min(int(text) << 20, given)
