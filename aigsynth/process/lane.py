"""The supervisor's handle on one keeper and its worker: start them, hear them, stop them.

They are fresh interpreters, not forks of the caller, so threads, notebooks and scripts without a
`__main__` guard are all safe.
"""

import contextlib
import fcntl
import os
import pickle
import re
import resource
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence

from aigsynth.errors import Error, InputError, InternalError, LimitError
from aigsynth.job import Ended, Job, Message, Sealed, Started
from aigsynth.process import wire

_MEMORY_VARIABLE = "AIGSYNTH_MEMORY_MIB"
_MEMORY_MIB = 4000
_THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)
_OUT_OF_MEMORY = re.compile(r"bad_alloc|MemoryError|out.?of.?memory|memory alloc|allocate memory", re.I)


class Lane:
    """`files` are descriptors that the worker needs, as for a path that a shell made with `<(...)`."""

    def __init__(self, job: Sealed[Job], number: int, files: Sequence[int] = ()) -> None:
        self.number = number
        self.finished = False
        self._memory = _memory_limit()
        self._worker: int | None = None
        self._ended: Ended | None = None
        self._order = memoryview(wire.frame(pickle.dumps((job, number, self._memory))))
        with contextlib.ExitStack() as mine, contextlib.ExitStack() as theirs:
            self._control, control = _socket_pair(mine, theirs)
            self._channel, channel = _socket_pair(mine, theirs)
            self._noise, noise = _socket_pair(mine, theirs)
            scratch = _scratch_directory(mine)
            passed = (control.fileno(), channel.fileno())
            self._keeper = subprocess.Popen(
                [sys.executable, "-P", "-m", "aigsynth.process.keeper", *map(str, passed), *scratch],
                stdout=noise.fileno(),
                stderr=noise.fileno(),
                pass_fds=(*passed, *files),
                env=_environment(scratch),
                start_new_session=True,
            )
            self._resources = mine.pop_all()
        self._buffers = {each: bytearray() for each in (self._control, self._noise, self._channel)}
        self.readable = list(self._buffers)

    @property
    def writable(self) -> list[socket.socket]:
        return [self._control] if self._order else []

    def exchange(self) -> Iterator[Message]:
        """Send what can be sent and yield what has arrived, without waiting."""
        if self._order:
            try:
                self._order = self._order[self._control.send(self._order) :]
            except BlockingIOError:
                pass
            except ConnectionError:
                self._order = memoryview(b"")
        self._receive()
        for data in wire.take_frames(self._buffers[self._channel]):
            yield pickle.loads(data)
        self.finished = self._control not in self.readable

    def _receive(self) -> None:
        """The control socket is read first: once it has ended, all that the worker said is there."""
        for each in list(self.readable):
            with contextlib.suppress(BlockingIOError):
                with contextlib.suppress(ConnectionError):
                    while chunk := each.recv(1 << 20):
                        self._buffers[each] += chunk
                self.readable.remove(each)
        del self._buffers[self._noise][:-4000]
        for news in map(pickle.loads, wire.take_frames(self._buffers[self._control])):
            if isinstance(news, Started):
                self._worker = news.pid
            else:
                self._ended = news

    def hang_up(self) -> None:
        """Tell the keeper to kill the worker."""
        with contextlib.suppress(OSError):
            self._control.shutdown(socket.SHUT_WR)

    def close(self) -> None:
        """Leave no process and no file behind."""
        with self._resources:
            self.hang_up()
            if self._order:
                self._keeper.kill()
            self._keeper.wait()
            self._receive()
            if self._worker is not None and self._ended is None:
                with contextlib.suppress(OSError):
                    os.killpg(self._worker, signal.SIGKILL)

    def cause_of_death(self) -> Error | None:
        """After `close`: why a worker that finished by itself did not finish its job."""
        code, peak = self._ended or (self._keeper.returncode or 1, 0)
        if code == 0:
            return None
        noise = self._buffers[self._noise].decode(errors="replace").strip()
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


def _socket_pair(
    mine: contextlib.ExitStack, theirs: contextlib.ExitStack
) -> tuple[socket.socket, socket.socket]:
    """Their end is moved clear of 0 to 2, which are free if the caller has closed a standard stream."""
    near, low = socket.socketpair()
    mine.enter_context(near).setblocking(False)
    with low:
        far = theirs.enter_context(socket.socket(fileno=fcntl.fcntl(low, fcntl.F_DUPFD_CLOEXEC, 3)))
    far.setblocking(True)
    return near, far


def _scratch_directory(owner: contextlib.ExitStack) -> list[str]:
    """One new directory, or none on a full disk: only ABC needs it, and the run can do without."""
    try:
        path = tempfile.mkdtemp(prefix="aigsynth-")
    except OSError:
        return []
    owner.callback(shutil.rmtree, path, ignore_errors=True)
    return [path]


def _environment(scratch: Sequence[str]) -> dict[str, str]:
    """One core, fixed hashing, and the caller's import path less its current directory."""
    home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    here = os.path.abspath("")
    path = [entry for entry in map(os.path.abspath, sys.path) if entry != here or entry == home]
    return {
        **os.environ,
        **dict.fromkeys(_THREAD_VARIABLES, "1"),
        **({"TMPDIR": scratch[0]} if scratch else {}),
        "PYTHONHASHSEED": "0",
        "PYTHONPATH": os.pathsep.join(path),
    }
