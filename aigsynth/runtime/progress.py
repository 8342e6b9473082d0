"""Where a run is, and where its time went."""

import copy
from dataclasses import dataclass

from aigsynth.runtime.job import Status


@dataclass(frozen=True, kw_only=True)
class Progress:
    """A snapshot of a run, as the `progress` callback gets it."""

    phase: str
    """One of start, read, solve, totality, optimize, verify and write."""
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


class Timeline:
    """One lane's latest step, and the seconds that it spent in each phase and step before."""

    def __init__(self, started: float) -> None:
        self.phase, self.step, self.settled, self.repairs = "start", "", 0, 0
        self.unsettled: tuple[str, ...] = ()
        self.phases: dict[str, float] = {}
        self.steps: dict[str, float] = {}
        self._since = started

    def copy(self) -> "Timeline":
        twin = copy.copy(self)
        twin.phases, twin.steps = dict(self.phases), dict(self.steps)
        return twin

    def record(self, step: Status) -> None:
        self.close(step.time)
        self.phase, self.step, self.settled, self.repairs = step.phase, step.step, step.settled, step.repairs

    def close(self, now: float) -> None:
        """Charge the time up to `now` to the current phase and step."""
        seconds, self._since = max(now - self._since, 0), max(now, self._since)
        self.phases[self.phase] = self.phases.get(self.phase, 0) + seconds
        if self.step:
            self.steps[self.step] = self.steps.get(self.step, 0) + seconds
