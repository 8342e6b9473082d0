"""The parent of one worker, which cleans up after it whatever happens.

A worker inside a solver call holds the interpreter and notices nothing, so it cannot watch over
itself. The keeper forks it and sleeps until it ends, or the supervisor hangs up or is killed. Then
it kills the worker's process group, ABC included, waits for all of it so that its CPU time is
counted, and removes its scratch directory.
"""

import contextlib
import os
import selectors
import shutil
import signal
import socket
import sys

from aigsynth.runtime import wire
from aigsynth.runtime.job import Ended, Started

_PR_SET_CHILD_SUBREAPER = 36


def keep(control: socket.socket, channel: socket.socket) -> None:
    """Run the order that arrives on `control`. The worker speaks on `channel`."""
    order = wire.receive_frame(control)
    if order is None:
        return
    signal.signal(signal.SIGCHLD, signal.SIG_DFL)
    alive, held_by_worker = os.pipe()
    worker = os.fork()
    if worker == 0:
        control.close()
        _work(order, channel)
    os.close(held_by_worker)
    del order
    try:
        with contextlib.suppress(OSError):
            os.setpgid(worker, worker)
        wire.send(control, Started(worker))
        _adopt_orphans()
        with selectors.PollSelector() as selector:
            selector.register(control, selectors.EVENT_READ)
            selector.register(alive, selectors.EVENT_READ)
            selector.select()
    finally:
        ended = _bury(worker)
    wire.send(control, ended)


def _work(order: bytes, channel: socket.socket) -> None:
    """Become the worker. It leaves by `_exit`, since freeing large graphs one by one takes seconds."""
    try:
        os.setpgid(0, 0)
        from aigsynth.runtime import worker

        worker.work(order, channel)
        os._exit(0)
    except BaseException as error:
        sys.excepthook(type(error), error, error.__traceback__)
    finally:
        os._exit(1)


def _adopt_orphans() -> None:
    """Become the parent of an ABC whose worker dies. Only Linux offers this."""
    if sys.platform == "linux":
        with contextlib.suppress(ImportError):
            import ctypes

            ctypes.CDLL(None).prctl(_PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0)


def _bury(worker: int) -> Ended:
    with contextlib.suppress(OSError):
        os.killpg(worker, signal.SIGKILL)
    _, status, usage = os.wait4(worker, 0)
    with contextlib.suppress(ChildProcessError):
        while True:
            os.waitpid(-worker, 0)
    return Ended(
        os.waitstatus_to_exitcode(status), usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    )


def main() -> None:
    control, channel = (socket.socket(fileno=int(number)) for number in sys.argv[1:3])
    for each in (control, channel):
        each.set_inheritable(False)
    try:
        with contextlib.suppress(ConnectionError):
            keep(control, channel)
    finally:
        for scratch in sys.argv[3:]:
            shutil.rmtree(scratch, ignore_errors=True)
    os._exit(0)


if __name__ == "__main__":
    main()
