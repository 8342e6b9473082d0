"""The process that does the work: it caps its own memory, runs the pipeline and reports to the supervisor."""

import contextlib
import functools
import gc
import pickle
import resource
import socket

from aigsynth.model.errors import Error, InternalError
from aigsynth.runtime import wire
from aigsynth.runtime.job import Failed, Job, Log, Sealed


def work(order: bytes, channel: socket.socket) -> None:
    """Do the job in `order`. Running out of memory is left to end the process, as it does in C++."""
    sealed: Sealed[Job]
    sealed, lane, memory = pickle.loads(order)
    _limit(resource.RLIMIT_AS, memory)
    _limit(resource.RLIMIT_CORE, 0)
    # Graphs are long lists of integers, which the collector would walk again and again for nothing.
    gc.set_threshold(200_000, 50, 1000)
    send = functools.partial(wire.send, channel)
    try:
        from aigsynth import pipeline
        from aigsynth.runtime.reporter import Reporter

        job = sealed.open()
        pipeline.run(job, Reporter(job, lane, send))
    except Error as error:
        send(Failed(error))
    except Exception as error:
        if _is_out_of_memory(error):
            raise MemoryError from None
        import traceback

        send(Log("DEBUG", traceback.format_exc().rstrip()))
        place = traceback.extract_tb(error.__traceback__)[-1]
        send(Failed(InternalError(f"internal error at {place.filename}:{place.lineno}: {error!r}")))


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
