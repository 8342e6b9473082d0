"""Where a run is, as the `progress` callback sees it."""

from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A snapshot of a run, as the `progress` callback gets it."""

    phase: str
    """One of start, read, reach, solve, totality, optimize, verify and write."""
    step: str
    """What the engine or optimizer is doing within the phase. For people to read: the words may change."""
    outputs: int
    settled: int
    """How many of the `outputs` have a function so far."""
    repairs: int
    ands: int | None
    """The size of the best proved circuit, once there is one."""
    seconds: float
    seconds_left: float | None


Callback = Callable[[Progress], None]
