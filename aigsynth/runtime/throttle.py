"""Hand over the latest of a stream of circuits, without spending much of the run on that.

To render, check and send a circuit can cost more than it took to find it, and most circuits are
soon replaced. So the first goes at once, and a later one waits for its turn unless a better one
takes its place. A timer ends the wait, since the optimizer may be silent until the deadline.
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
"""Handing over takes at most about a twentieth of the time."""
_SHORTEST_WAIT = 0.5
"""In seconds. A short run hands over only its first and its last circuit."""
_SLOW_ITEM = 2.0
"""What took this many seconds to find goes at once. The next step may be as long, and no timer breaks it."""
_DEADLINE_MARGIN = 0.25
"""Nothing waits in the last seconds before the deadline: this many, and twice the cost of handing over."""


class Throttle(Generic[T]):
    """A context for the main thread, at whose end the last item is handed over."""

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
