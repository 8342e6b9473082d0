"""Reach a Dask scheduler, make sure that its workers fit, and give them tasks."""

import contextlib
import logging
import pickle
import pkgutil
import threading
import uuid
from collections.abc import Callable, Iterator
from concurrent import futures
from typing import Any, TypeVar

from aigsynth.errors import Error, InputError, LimitError
from aigsynth.runtime import launch, log
from aigsynth.version import __version__

T = TypeVar("T")

_CONNECT_SECONDS = 5
"""Long enough for a scheduler that is still starting, and short enough to wait for after a typing error."""
_ANSWER_SECONDS = 20
"""A cluster that is up answers a question within this time, even when it is busy."""
_RETRIES = 2
"""How often Dask runs a task again that has raised. It counts lost workers by its own setting."""
_VERSION = "aigsynth:__version__"


class ClusterError(InputError):
    """The cluster cannot be used, whatever the job. Callers know this only as an `InputError`."""


def open_queue(name: str, client: Any) -> Any:
    """The queue of this name on the scheduler. It is there until all who have opened it close it."""
    import distributed

    new_queue: Any = distributed.Queue
    return new_queue(name, client)


def mismatch(who: str, theirs: object, ours: str) -> ClusterError:
    has = f"has aigsynth {theirs}" if isinstance(theirs, str) else f"cannot import aigsynth ({theirs})"
    return ClusterError(f"{who} {has}; install aigsynth {ours} there, which is the version here")


class Cluster:
    """A Dask client whose failures are turned into our errors."""

    def __init__(self, client: Any) -> None:
        self.client, self.address = client, client.scheduler.address
        self._pending: set[Any] = set()

    def slots(self) -> int:
        """How many tasks the workers can run at once, as of now."""
        threads: dict[str, int] = self._ask(self.client.nthreads)
        return sum(threads.values())

    def compare_versions(self) -> None:
        """Raise unless all have our version. They are asked by way of `pkgutil`, which any of them has."""

        def versions() -> dict[str, object]:
            workers = self.client.run(pkgutil.resolve_name, _VERSION, on_error="return")
            # A worker that cannot be reached is about to be dropped by the scheduler.
            found = {f"the worker {at}": has for at, has in workers.items() if not isinstance(has, OSError)}
            try:
                found["the scheduler"] = self.client.run_on_scheduler(pkgutil.resolve_name, _VERSION)
            except ImportError as error:
                found["the scheduler"] = error
            return found

        found = self._ask(versions)
        for who, version in found.items():
            if version != __version__:
                raise mismatch(who, version, __version__)
        if len(found) == 1:
            log.warn(f"the scheduler {self.address} has no workers yet; waiting for one")

    def submit(self, task: Callable[..., object], *arguments: object) -> Any:
        """Submit one of `tasks.py`. It compares versions before it unpickles, as a worker may join late."""
        key, sealed = f"aigsynth-{uuid.uuid4().hex}", pickle.dumps(arguments, pickle.HIGHEST_PROTOCOL)
        try:
            future = self.client.submit(task, __version__, sealed, key=key, retries=_RETRIES)
        except Exception as error:
            raise self.lost(error) from None
        self._pending.add(future)
        return future

    def cancel(self, future: Any) -> None:
        """Release the task, which makes Dask cancel it. Unlike `Future.cancel`, this waits for no answer."""
        self._pending.discard(future)
        future.release()

    def cancel_all(self) -> None:
        for future in list(self._pending):
            self.cancel(future)

    def result(self, future: Any) -> Any:
        """What a task returned. Tasks return their errors, so that Dask does not try a bad job again."""
        from distributed import KilledWorker

        try:
            value = future.result()
        except Error:
            raise
        except KilledWorker:
            raise LimitError("every worker that took this job was lost") from None
        except (futures.CancelledError, OSError) as error:
            raise self.lost(error) from None
        except Exception as error:
            advice = f"does each have aigsynth {__version__}?"
            raise ClusterError(f"a worker could not run its task ({error!r}); {advice}") from None
        if isinstance(value, Error):
            raise value
        return value

    def lost(self, cause: object) -> ClusterError:
        is_closed = isinstance(cause, futures.CancelledError | OSError) and not isinstance(
            cause, TimeoutError
        )
        how = "the connection was closed, or the work was cancelled" if is_closed else _first_line(cause)
        return ClusterError(f"lost the scheduler {self.address}: {how}")

    def _ask(self, question: Callable[[], T]) -> T:
        try:
            return _within(_ANSWER_SECONDS, question)
        except Exception as error:
            raise self.lost(error) from None


@contextlib.contextmanager
def connected(client: object) -> Iterator[Cluster]:
    """`client` is a Dask client, which is left open, or the address of a scheduler."""
    try:
        from distributed import Client
    except ImportError:
        raise ClusterError("a cluster needs Dask: pip install 'aigsynth[cluster]'") from None
    with contextlib.ExitStack() as undo:
        undo.enter_context(launch.from_threads(1))
        if log.listener is not None:  # The command says what went wrong, without Dask's tracebacks.
            logging.disable()
            undo.callback(logging.disable, logging.NOTSET)
        if isinstance(client, str):
            client = _connect(client)
            undo.callback(_close, client)
        if not isinstance(client, Client) or client.asynchronous or client.status != "running":
            raise ClusterError(f"expected an address, or an open and blocking Dask client, not {client!r}")
        cluster = Cluster(client)
        undo.callback(cluster.cancel_all)
        cluster.compare_versions()
        yield cluster


def _connect(address: str) -> Any:
    import distributed

    new_client: Any = distributed.Client
    if not address.strip():  # Dask would start a cluster of its own.
        raise ClusterError("the scheduler's address is empty")
    try:
        return _within(
            2 * _CONNECT_SECONDS, lambda: new_client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        )
    except Exception as error:
        cause = _first_line(error.__cause__ or error).rpartition(">: ")[2]
        raise ClusterError(f"cannot reach the scheduler {address!r}: {cause}") from None


def _close(client: Any) -> None:
    with contextlib.suppress(Exception):
        _within(1, client.close)


def _within(seconds: float, call: Callable[[], T]) -> T:
    """Dask waits for ever on a peer that has stopped, so the call gets a thread that can be left behind."""
    answer: futures.Future[T] = futures.Future()

    def ask() -> None:
        try:
            answer.set_result(call())
        except BaseException as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    if not futures.wait([answer], seconds).done:
        raise TimeoutError(f"no answer in {seconds} s")
    return answer.result()


def _first_line(cause: object) -> str:
    return str(cause).strip().partition("\n")[0] or "no answer"
