"""The parent of a worker, which cleans up after it whatever happens.

A worker inside a solver call holds the interpreter and notices nothing, so it cannot watch over
itself. The keeper forks it and sleeps until the worker ends, or the supervisor sends KILL or dies.
Then it kills the worker's process group, ABC included, waits for all of it so that its CPU time is
counted, and removes its scratch directory.

After that it waits for another task. It loads the modules that its last worker had to load, so that
the next one starts at once.
"""

import contextlib
import fcntl
import gc
import importlib
import os
import select
import signal
import socket
import sys
from collections.abc import Sequence
from typing import NamedTuple, NoReturn

from aigsynth.runtime import processes, wire, worker

START, PAUSE, RESUME, KILL = b"s", b"p", b"r", b"k"
"""The supervisor's commands. START brings open files with it, and is followed by a `Workplace`."""
CONTROL = 3
"""The descriptor on which a keeper receives them."""
SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGALRM, signal.SIGTSTP, signal.SIGCHLD)
"""The signals for which the caller may have handlers that a keeper must not inherit."""

_MOST_FILES = 16
"""The worker's channel, its directory, standard input, and one for each path that a task can name."""
_ONE_THREAD = {
    "MKL_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "RAYON_NUM_THREADS": "1",
    "VECLIB_MAXIMUM_THREADS": "1",
}


class Workplace(NamedTuple):
    """What the caller may have changed since the keeper started."""

    environment: dict[str, str]
    scratch: str | None
    descriptors: Sequence[int]
    """The caller's numbers for the further files that START brings, after the channel and the directory."""


class Ended(NamedTuple):
    """A keeper answers START with the worker's process number, and later with this."""

    code: int
    """A negative code is the signal that ended the worker."""
    peak_bytes: int


def main() -> NoReturn:
    """Be a keeper, in a process that was just forked or started, until the supervisor hangs up."""
    try:
        _leave_the_caller()
        control = socket.socket(fileno=CONTROL)
        modules: list[str] = []
        with contextlib.suppress(ConnectionError, EOFError):
            while True:
                command, files, _, _ = socket.recv_fds(control, 1, _MOST_FILES)
                if not command:
                    break
                if command == START:
                    modules = _keep(control, wire.receive(control), files, modules)
        os._exit(0)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(1)


def remove(scratch: str | None) -> None:
    """Remove a scratch directory. It is empty unless a worker was killed."""
    if scratch is None:
        return
    try:
        os.rmdir(scratch)
    except FileNotFoundError:
        pass
    except OSError:
        import shutil

        shutil.rmtree(scratch, ignore_errors=True)


def _leave_the_caller() -> None:
    """Let go of the caller's files, directory and signal handlers, since a keeper may stay for long."""
    gc.freeze()
    is_listed = os.path.isdir("/dev/fd")
    os.closerange(
        CONTROL + 1, max(map(int, os.listdir("/dev/fd"))) + 1 if is_listed else os.sysconf("SC_OPEN_MAX")
    )
    os.chdir("/")
    os.environ.update(_ONE_THREAD)
    for number in SIGNALS:
        signal.signal(number, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_SETMASK, ())


def _keep(control: socket.socket, place: Workplace, files: list[int], modules: list[str]) -> list[str]:
    """Fork one worker, watch it and clean up after it. Returns the modules that it had to load."""
    try:
        for name in modules:
            with contextlib.suppress(ImportError):
                importlib.import_module(name)
        alive, held_by_worker = os.pipe()
        pid = os.fork()
        if pid == 0:
            control.close()
            os.close(alive)
            _work(place, [held_by_worker, *files])
        loaded = None
        try:
            for file in (held_by_worker, *files):
                os.close(file)
            with contextlib.suppress(OSError):
                os.setpgid(pid, pid)
            wire.send(control, pid)
            loaded = _watch(control, pid, alive)
        finally:
            ended = _reap(pid, is_alive=loaded is None)
            os.close(alive)
    finally:
        remove(place.scratch)
    wire.send(control, ended)
    return loaded.decode().split("\n")[:-1] if loaded else []


def _watch(control: socket.socket, pid: int, alive: int) -> bytes | None:
    """Obey the supervisor until the worker closes the pipe `alive`, and return what it wrote there.

    Returns None if the worker is still running and must be killed.
    """
    poll, loaded = select.poll(), b""
    poll.register(control, select.POLLIN)
    poll.register(alive, select.POLLIN)
    while True:
        if alive in dict(poll.poll()):
            if not (chunk := os.read(alive, 1 << 16)):
                return loaded
            loaded += chunk
        elif (command := control.recv(1)) in (PAUSE, RESUME):
            with contextlib.suppress(OSError):
                os.killpg(pid, signal.SIGSTOP if command == PAUSE else signal.SIGCONT)
        else:
            return None


def _work(place: Workplace, files: list[int]) -> NoReturn:
    """Become the worker. It leaves by `_exit`, since freeing large graphs one by one takes seconds."""
    try:
        os.setpgid(0, 0)
        alive, channel, directory, *given = _moved_above(max([CONTROL, *place.descriptors]), files)
        os.fchdir(directory)
        for file, number in zip(given, place.descriptors, strict=True):
            os.dup2(file, number, inheritable=False)
        _set_environment(place)
        known = set(sys.modules)
        worker.work(socket.socket(fileno=channel))
        wanted = {"aigsynth", "pysat", *sys.stdlib_module_names}
        loaded = [name for name in sys.modules if name not in known and name.partition(".")[0] in wanted]
        with open(alive, "wb", closefd=False) as stream:
            stream.write("".join(f"{name}\n" for name in loaded).encode())
        os._exit(0)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(1)


def _moved_above(number: int, files: list[int]) -> list[int]:
    """Renumber open files, so that none is in the way of a descriptor up to `number`."""
    moved = [fcntl.fcntl(file, fcntl.F_DUPFD_CLOEXEC, number + 1) for file in files]
    for file in files:
        os.close(file)
    return moved


def _set_environment(place: Workplace) -> None:
    wanted = place.environment | _ONE_THREAD | ({"TMPDIR": place.scratch} if place.scratch else {})
    for name in os.environ.keys() - wanted.keys():
        del os.environ[name]
    os.environ.update(wanted.items() - os.environ.items())
    if "tempfile" in sys.modules:
        import tempfile

        tempfile.tempdir = None


def _reap(pid: int, is_alive: bool) -> Ended:
    """Kill what is left of the worker's process group, and wait for all of it."""
    if is_alive:
        processes.adopt_orphans()
    with contextlib.suppress(OSError):
        os.killpg(pid, signal.SIGKILL)
    _, status, usage = os.wait4(pid, 0)
    with contextlib.suppress(ChildProcessError):
        while True:
            os.waitpid(-pid, 0)
    unit = 1 if sys.platform == "darwin" else 1024
    return Ended(os.waitstatus_to_exitcode(status), usage.ru_maxrss * unit)
