"""Start a keeper, which then waits for its order.

It is a fresh interpreter, not a fork of the caller, so threads, notebooks and scripts without a
`__main__` guard are all safe.
"""

import contextlib
import fcntl
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence

_THREAD_VARIABLES = (
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "RAYON_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class Keeper:
    """The keeper speaks on `control` and the worker on `channel`. What either prints goes to `noise`."""

    def __init__(self, files: Sequence[int] = ()) -> None:
        with contextlib.ExitStack() as mine, contextlib.ExitStack() as theirs:
            self.control, control = _socket_pair(mine, theirs)
            self.channel, channel = _socket_pair(mine, theirs)
            self.noise, noise = _socket_pair(mine, theirs)
            scratch = _scratch_directory(mine)
            passed = (control.fileno(), channel.fileno())
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "aigsynth.runtime.keeper", *map(str, passed), *scratch],
                stdout=noise.fileno(),
                stderr=noise.fileno(),
                pass_fds=(*passed, *files),
                env=_environment(scratch),
                start_new_session=True,
            )
            self._resources = mine.pop_all()

    def close(self) -> None:
        """Only for a keeper that has ended or has no worker yet, since it is given no time to clean up."""
        with self._resources:
            self.process.kill()
            self.process.wait()


_waiting: list[Keeper] = []


def keeper(files: Sequence[int]) -> Keeper:
    """`files` are descriptors that the worker needs, as for a path that a shell made with `<(...)`."""
    if files:
        _dismiss()
    return _waiting.pop() if _waiting else Keeper(files)


@contextlib.contextmanager
def early() -> Iterator[None]:
    """Start the first keeper now, so that it loads its modules while the command loads its own."""
    try:
        with contextlib.suppress(OSError):
            _waiting.append(Keeper())
        yield
    finally:
        _dismiss()


def _dismiss() -> None:
    while _waiting:
        _waiting.pop().close()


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
