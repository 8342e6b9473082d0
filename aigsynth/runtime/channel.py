"""A worker's end of its connection to the supervisor."""

import contextlib
import time
from collections.abc import Callable, Iterator
from typing import Any

from aigsynth.errors import InputError, InternalError
from aigsynth.runtime.messages import Fact, Failed, Message, Offer, Share, Status, Task, pickled

_FIGURES_INTERVAL = 0.02
"""The least seconds between messages that only update counts, which a search may do thousands of times."""


class Channel:
    """Tells a task which lane it is and when it must end, and carries its progress and results back.

    `passed_on` returns the best result of another lane that has arrived since the last call, or None.
    """

    def __init__(
        self, task: Task, lane: int, send: Callable[[Message], None], passed_on: Callable[[], Any]
    ) -> None:
        self.lane, self.lanes, self.deadline = lane, task.lanes, task.deadline
        self._send, self.passed_on = send, passed_on
        self._phase, self._step, self._sent = "start", "", 0.0
        self._figures: dict[str, Any] = {}

    def tell(self, fact: object) -> None:
        """Send a value that the caller finds by its type, with `Outcome.fact`."""
        self._send(Fact(fact))

    def offer(self, rank: tuple[float, ...], value: object) -> None:
        self._send(Offer(rank, value))

    def share(self, function: Callable[..., None], *arguments: object) -> None:
        """Start the other lanes, if there are any, on this call."""
        if self.lanes > 1:
            self._send(Share(pickled(function, *arguments)))

    def enter(self, phase: str, step: str = "") -> None:
        self._phase, self._step, self._sent = phase, step, time.monotonic()
        figures, self._figures = self._figures, {}
        self._send(Status(phase, step, figures, self._sent))

    def progress(self, step: str | None = None, **figures: Any) -> None:
        """Report a step within the phase, or figures. This is cheap, since few of the counts are sent."""
        self._figures |= figures
        is_news = step not in (None, self._step) or not all(isinstance(v, int) for v in figures.values())
        if is_news or time.monotonic() > self._sent + _FIGURES_INTERVAL:
            self.enter(self._phase, step or self._step)

    @contextlib.contextmanager
    def aside(self, phase: str) -> Iterator[None]:
        """Enter a phase, and afterwards go back to the phase and step before it.

        The block may run in a signal handler, inside code that swallows errors. So a fatal error is
        sent to the supervisor from here.
        """
        before = self._phase, self._step
        self.enter(phase)
        try:
            yield
        except (InputError, InternalError) as error:
            self._send(Failed(error, is_fatal=True))
            raise
        self.enter(*before)
