"""The process that does the work: it caps its own memory, makes the call and reports to the supervisor."""

import contextlib
import functools
import gc
import os
import pickle
import resource
import select
import signal
import socket
from typing import Any

from aigsynth.errors import Error, InternalError, LimitError
from aigsynth.runtime import log, memory, wire
from aigsynth.runtime.channel import Channel
from aigsynth.runtime.messages import Failed, Log, Message

_COLLECTOR_THRESHOLDS = 200_000, 50, 1000
"""A worker makes many lists and few cycles, so it collects garbage far less often than is usual."""


def work(channel: socket.socket) -> None:
    """Do the task that arrives. Errors go back as values, and running out of memory as an exit code."""
    task, lane, most_bytes = wire.receive(channel)
    _limit(resource.RLIMIT_AS, most_bytes)
    _limit(resource.RLIMIT_CORE, 0)
    gc.set_threshold(*_COLLECTOR_THRESHOLDS)
    gc.enable()
    send = functools.partial(_send, channel)
    log.listener = lambda level, text: send(Log(level, text))
    try:
        function, arguments = pickle.loads(task.call)
        function(*arguments, Channel(task, lane, send, functools.partial(_passed_on, channel)))
    except Error as error:
        send(Failed(error, is_fatal=not isinstance(error, LimitError)))
    except Exception as error:
        if memory.is_cause_of(error):
            os._exit(memory.EXIT_CODE)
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


def _passed_on(channel: socket.socket) -> Any:
    """The last of the results that the supervisor has passed on from other lanes since the last call."""
    poll, latest = select.poll(), None
    poll.register(channel, select.POLLIN)
    while poll.poll(0):
        latest = wire.receive(channel)
    return latest


def _limit(kind: int, value: int) -> None:
    soft, hard = resource.getrlimit(kind)
    if soft == resource.RLIM_INFINITY or value < soft:
        with contextlib.suppress(ValueError, OSError):
            resource.setrlimit(kind, (value, hard))
