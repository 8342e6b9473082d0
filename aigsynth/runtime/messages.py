"""What a worker is asked to do, and the messages that it sends back."""

import pickle
import time
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

from aigsynth.errors import Error


class Task(NamedTuple):
    """A call to make in a worker, and the limits that it runs under."""

    call: bytes
    """The result of `pickled`. Only a worker opens it, since its arguments may be large."""
    lanes: int = 1
    """How many workers may be at work on the task at once."""
    deadline: float | None = None
    """When the workers are killed, on `time.monotonic`."""
    descriptors: Sequence[int] = ()
    """The caller's open files that a worker needs, under the same numbers."""

    def seconds_left(self) -> float | None:
        """Clocks differ between machines, so a deadline travels as the time that is left."""
        return None if self.deadline is None else self.deadline - time.monotonic()

    def starting_now(self, seconds: float | None) -> "Task":
        return self._replace(deadline=None if seconds is None else time.monotonic() + seconds)


def pickled(function: Callable[..., None], *arguments: object) -> bytes:
    """A call of `function`. The worker passes its `Channel` after these arguments."""
    return pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL)


class Status(NamedTuple):
    """The worker's phase and step, and those of its progress figures that have changed."""

    phase: str
    step: str
    figures: Mapping[str, Any]
    time: float


class Log(NamedTuple):
    level: int
    text: str


class Fact(NamedTuple):
    """Something that the caller wants to know, whichever lane wins."""

    value: object


class Share(NamedTuple):
    """Asks the supervisor to start every other lane on this call."""

    call: bytes


class Offer(NamedTuple):
    """The lane's result so far, which replaces its earlier ones. Of two lanes, the lower rank wins."""

    rank: tuple[float, ...]
    value: Any


class Failed(NamedTuple):
    error: Error
    is_fatal: bool
    """Bad input and a failed self-check end the whole run. After other faults, earlier offers stand."""


Message = Status | Log | Fact | Share | Offer | Failed
