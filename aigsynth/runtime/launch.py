"""Start keepers, and keep one waiting between jobs so that a small job costs only a fork.

For a library call the keeper is a fresh interpreter, so threads, notebooks and scripts without a
`__main__` guard are all safe. Our own programs have one thread, and fork theirs.
"""

import atexit
import contextlib
import os
import resource
import signal
import socket
import sys
from collections.abc import Iterator, Sequence

from aigsynth.runtime import keeper, wire
from aigsynth.runtime.processes import import_path, interpreter

_FIXED_AT_START = ("PYTHON", "LD_", "DYLD_", "LC_", "LANG")
"""The prefixes of the environment variables that an interpreter reads only when it starts."""
_LIMITS = [number for name, number in vars(resource).items() if name.startswith("RLIMIT_")]

_may_fork = False
_threads: list[int] = []
"""For each `from_threads` that is in force, how many of its threads may run a job at once."""
_live: set["Keeper"] = set()
_waiting: list["Keeper"] = []


def own_process() -> None:
    """Declare that this process is one of aigsynth's programs: it has one thread, so it may fork."""
    global _may_fork
    _may_fork = True


@contextlib.contextmanager
def from_threads(count: int) -> Iterator[None]:
    """Let `count` threads run jobs at once. Keepers are then never forked, and one may wait for each."""
    _threads.append(count)
    try:
        yield
    finally:
        _threads.remove(count)
        while len(_waiting) > max(1, sum(_threads)) and (spare := _take_waiting()):
            spare.dismiss()


class Keeper:
    """A keeper's process. Commands and answers use `control`, and `printed` gets its stdout and stderr."""

    def __init__(self) -> None:
        self.inherited_state = _inherited_state()
        with contextlib.ExitStack() as mine, contextlib.ExitStack() as theirs:
            self.control, control = wire.socket_pair()
            mine.enter_context(self.control)
            theirs.enter_context(control)
            self.printed, printed = wire.socket_pair()
            mine.enter_context(self.printed)
            theirs.enter_context(printed)
            self._pid = (_fork if _may_fork and not _threads else _spawn)(control.fileno(), printed.fileno())
            mine.pop_all()
        self._code: int | None = None
        _live.add(self)

    def start(self, channel: socket.socket, scratch: str | None, descriptors: Sequence[int]) -> None:
        """Have a worker forked on `channel`, with the caller's current directory, environment and files."""
        directory = os.open(".", getattr(os, "O_PATH", os.O_RDONLY))
        try:
            socket.send_fds(self.control, [keeper.START], [channel.fileno(), directory, *descriptors])
            wire.send(self.control, keeper.Workplace(dict(os.environ), scratch, descriptors))
        finally:
            os.close(directory)

    def tell(self, command: bytes) -> None:
        with contextlib.suppress(OSError):
            self.control.sendall(command)

    def exit_code(self, wait: bool) -> int | None:
        """None while it runs. If the caller's own code has already waited for the process, this gives 0."""
        if self._code is None:
            try:
                pid, status = os.waitpid(self._pid, 0 if wait else os.WNOHANG)
                self._code = os.waitstatus_to_exitcode(status) if pid else None
            except ChildProcessError:
                self._code = 0
        return self._code

    def forget(self) -> None:
        _live.discard(self)
        self.control.close()
        self.printed.close()

    def dismiss(self) -> None:
        """End it and wait, which is when its workers' CPU time is added to the caller's."""
        with contextlib.suppress(OSError):
            self.control.shutdown(socket.SHUT_RDWR)
        self.forget()
        self.exit_code(wait=True)


def acquire() -> Keeper:
    """A waiting keeper that is alive and has inherited what a new one would, or else a new one."""
    while waiting := _take_waiting():
        if waiting.inherited_state == _inherited_state() and waiting.exit_code(wait=False) is None:
            return waiting
        waiting.dismiss()
    return Keeper()


def release(idle: Keeper) -> None:
    """Let a keeper whose worker has ended wait for the next job, unless enough others do."""
    if len(_waiting) >= max(1, sum(_threads)):
        idle.dismiss()
    else:
        _waiting.append(idle)


@atexit.register
def dismiss_all() -> None:
    while waiting := _take_waiting():
        waiting.dismiss()


def _take_waiting() -> Keeper | None:
    """Test and take in one atomic step, so that two threads cannot get the same keeper."""
    try:
        return _waiting.pop()
    except IndexError:
        return None


def _forget_all() -> None:
    """A forked child must neither use its parent's keepers nor keep them from seeing the parent end."""
    _waiting.clear()
    for each in list(_live):
        each.forget()


os.register_at_fork(after_in_child=_forget_all)


def _inherited_state() -> object:
    """What a keeper got from the caller when it started, and cannot be given later."""
    variables = {name: os.environ[name] for name in os.environ if name.startswith(_FIXED_AT_START)}
    cores = os.sched_getaffinity(0) if hasattr(os, "sched_getaffinity") else None
    rights = os.geteuid(), os.getegid(), os.getgroups(), os.getpriority(os.PRIO_PROCESS, 0)
    return sys.executable, import_path(), variables, cores, rights, list(map(resource.getrlimit, _LIMITS))


def _fork(control: int, printed: int) -> int:
    """Signals are blocked until the child has reset its handlers, or it would run the caller's code."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, keeper.SIGNALS)
    try:
        if pid := os.fork():
            return pid
        try:
            os.setsid()
            sys.path[:] = import_path()
            os.dup2(printed, 1)
            os.dup2(printed, 2)
            os.dup2(control, keeper.CONTROL)
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            keeper.main()
        finally:
            os._exit(1)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _spawn(control: int, printed: int) -> int:
    return os.posix_spawn(
        sys.executable,
        *interpreter(keeper.__name__),
        file_actions=[
            (os.POSIX_SPAWN_DUP2, printed, 1),
            (os.POSIX_SPAWN_DUP2, printed, 2),
            (os.POSIX_SPAWN_DUP2, control, keeper.CONTROL),
            (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
        ],
        setsid=True,
    )
