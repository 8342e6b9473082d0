"""A clock that counts work instead of seconds.

Budgets and schedules read this clock, so that a run gives the same bytes on a busy machine as on
an idle one. A tick is meant to be about a microsecond. The kernel holds the count, and charges for
its own work.
"""

import time
from collections.abc import Generator, Sequence
from typing import Any, Generic, TypeVar, cast

from aigsynth import kernel

now, spend, unmetered = kernel.now, kernel.spend, kernel.unmetered

SECOND = 1_000_000

T = TypeVar("T")

Steps = Generator[None, None, T]
"""A computation that yields often, so that it can be paused or dropped, and then returns a T."""


def finish(steps: Steps[T]) -> T:
    """Run `steps` to the end."""
    return cast(T, finish_by(None, steps))


def finish_by(deadline: float | None, steps: Steps[T]) -> T | None:
    """Run `steps` to the end, but give up with None at `deadline`, which is on `time.monotonic`."""
    try:
        while deadline is None or time.monotonic() < deadline:
            next(steps)
    except StopIteration as stop:
        result: T = stop.value
        return result
    return None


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


class Contender(Generic[T]):
    """A computation that shares the clock with others. It waits until they have spent its first `debt`."""

    result: T
    """What it returned, once it `is_done`."""

    def __init__(self, steps: Steps[T], debt: float = 0) -> None:
        self.steps, self.spent, self.is_done = steps, 0, False
        self.debt = debt
        """Its work so far, with each step divided by its share at the time."""

    def share(self) -> float:
        return 1


AnyContender = TypeVar("AnyContender", bound=Contender[Any])


def take_turn(contenders: Sequence[AnyContender]) -> AnyContender:
    """Run one step of the contender with the least debt, and return that contender."""
    contender, start = min(contenders, key=lambda each: each.debt), now()
    try:
        next(contender.steps)
    except StopIteration as stop:
        contender.result, contender.is_done = stop.value, True
    ticks = now() - start + 1
    contender.spent += ticks
    contender.debt += ticks / contender.share()
    return contender


def first_to_end(contenders: Sequence[Contender[T]]) -> Steps[T]:
    """Run the contenders by turns, and return the result of the first that ends."""
    while not (contender := take_turn(contenders)).is_done:
        yield
    return contender.result
