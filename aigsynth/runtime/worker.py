"""The process that does the work: it caps its own memory, runs the pipeline and reports to the supervisor."""

import contextlib
import functools
import gc
import resource
import select
import signal
import socket

from aigsynth.errors import Error, InternalError, LimitError
from aigsynth.model.circuit import Circuit
from aigsynth.runtime import log, wire
from aigsynth.runtime.job import Failed, Job, Log, Message, Sealed

_COLLECTOR_THRESHOLDS = 200_000, 50, 1000
"""A worker makes many lists and few cycles, so the collector's usual pace would be wasted."""


def work(channel: socket.socket) -> None:
    """Do the job that arrives. Running out of memory is left to end the process, as it does in C++."""
    sealed: Sealed[Job]
    sealed, lane, memory = wire.receive(channel)
    _limit(resource.RLIMIT_AS, memory)
    _limit(resource.RLIMIT_CORE, 0)
    gc.set_threshold(*_COLLECTOR_THRESHOLDS)
    gc.enable()
    send = functools.partial(_send, channel)
    try:
        from aigsynth import pipeline
        from aigsynth.runtime.reporter import Reporter

        job = sealed.open()
        pipeline.run(job, Reporter(job, lane, send, functools.partial(_passed_on, channel)))
    except Error as error:
        send(Failed(error, is_fatal=not isinstance(error, LimitError)))
    except Exception as error:
        if _is_out_of_memory(error):
            raise MemoryError from None
        import traceback

        send(Log(log.DEBUG, traceback.format_exc().rstrip()))
        place = traceback.extract_tb(error.__traceback__)[-1]
        bug = InternalError(f"internal error at {place.filename}:{place.lineno}: {error!r}")
        send(Failed(bug, is_fatal=isinstance(error, AssertionError)))


def _send(channel: socket.socket, message: Message) -> None:
    """The throttle's timer sends messages too, and must not put one in the middle of another."""
    mask = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGALRM])
    try:
        wire.send(channel, message)
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)


def _passed_on(channel: socket.socket) -> Circuit | None:
    """The last of the circuits that the supervisor has passed on from other lanes since the last call."""
    poll, latest = select.poll(), None
    poll.register(channel, select.POLLIN)
    while poll.poll(0):
        latest = wire.receive(channel)
    return None if latest is None else latest.open()


def _limit(kind: int, value: int) -> None:
    soft, hard = resource.getrlimit(kind)
    if soft == resource.RLIM_INFINITY or value < soft:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (value, hard))


def _is_out_of_memory(error: BaseException | None) -> bool:
    """A library that cannot be loaded for lack of room, or a C extension, hides the cause."""
    while error is not None:
        if isinstance(error, MemoryError) or any(
            words in str(error) for words in ("failed to map segment", "Cannot allocate memory")
        ):
            return True
        error = error.__cause__ or error.__context__
    return False
