"""A clock that counts work instead of seconds.

Budgets and schedules read this clock, so that a run gives the same bytes on a busy machine as on
an idle one. A tick is meant to be about a microsecond. The kernel holds the count, and charges for
its own work.
"""

from collections.abc import Generator
from typing import TypeVar

from aigsynth.kernel import now, spend, unmetered

__all__ = ["SECOND", "Steps", "finish", "now", "spend", "unmetered", "within"]

SECOND = 1_000_000

T = TypeVar("T")

Steps = Generator[None, None, T]
"""A computation that yields often, so that it can be paused or dropped, and then returns a T."""


def finish(steps: Steps[T]) -> T:
    """Run `steps` to the end."""
    try:
        while True:
            next(steps)
    except StopIteration as stop:
        result: T = stop.value
        return result


def within(ticks: float, steps: Steps[T]) -> Steps[T | None]:
    """Run `steps`, but give up with None once it has itself spent `ticks`."""
    try:
        while ticks > 0:
            start = now()
            next(steps)
            ticks -= now() - start + 1
            yield
    except StopIteration as stop:
        result: T = stop.value
        return result
    steps.close()
    return None
