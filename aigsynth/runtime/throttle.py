"""Hand over the latest of a stream of results, without spending much of the run on that.

To check and send a result can cost more than it took to find it, and most results are soon replaced.
So the first goes at once, and a later one waits for its turn unless a better one takes its place. A timer
ends the wait, since the search may find nothing more before the deadline.
"""

import math
import signal
import time
from collections.abc import Callable
from typing import Generic, TypeVar

from aigsynth.errors import InternalError
from aigsynth.logic import work

T = TypeVar("T")

_WAIT_PER_COST = 20
"""After a hand-over, the next waits this many times as long, so that they take about 5% of the run."""
_SHORTEST_WAIT = 0.5
"""In seconds. A short run hands over only its first and its last result."""
_SLOW_ITEM = 2.0
"""A result that took this many seconds goes at once, since the next step may be one long solver call."""
_DEADLINE_MARGIN = 0.25
"""Results go at once when the deadline is this many seconds away, plus twice the time of a hand-over."""


class Throttle(Generic[T]):
    """A context manager for the main thread. The last item is handed over when the block ends."""

    def __init__(self, hand_over: Callable[[T], None], deadline: float | None) -> None:
        self._hand_over = hand_over
        self._deadline = math.inf if deadline is None else deadline
        self._waiting: list[T] = []
        self._due = self._latest = -math.inf

    def __enter__(self) -> "Throttle[T]":
        self._handler = signal.signal(signal.SIGALRM, self._flush)
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _traceback: object) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, self._handler)
        # After a failed self-check, no result is to be trusted.
        if not isinstance(error, InternalError | AssertionError):
            self._flush()

    def put(self, item: T) -> None:
        signal.setitimer(signal.ITIMER_REAL, 0)
        self._waiting = [item]
        before, self._latest = self._latest, time.monotonic()
        wait = self._due - self._latest
        if wait > 0 and self._latest - before < _SLOW_ITEM:
            signal.setitimer(signal.ITIMER_REAL, wait)
        else:
            self._flush()

    def _flush(self, *_: object) -> None:
        """When this runs depends on the wall clock, so it must leave the work clock as it was."""
        if self._waiting:
            started = time.monotonic()
            work.unmetered(lambda: self._hand_over(self._waiting.pop()))
            ended = time.monotonic()
            self._latest += ended - started
            cost = ended - started
            last_call = self._deadline - _DEADLINE_MARGIN - 2 * cost
            self._due = min(ended + max(_SHORTEST_WAIT, _WAIT_PER_COST * cost), last_call)
