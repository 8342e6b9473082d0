"""All that the supervisor knows of a run: its results, its faults, and where its time went."""

from typing import Any, TypeVar

from aigsynth.errors import Error
from aigsynth.runtime import log
from aigsynth.runtime.messages import Offer, Status

T = TypeVar("T")


class Timeline:
    """One lane's latest status, and the seconds that it spent in each phase and step before."""

    def __init__(self, started: float) -> None:
        self.phase, self.step = "start", ""
        self.figures: dict[str, Any] = {}
        self.phases: dict[str, float] = {}
        self.steps: dict[str, float] = {}
        self._since = started

    def record(self, status: Status) -> None:
        self.close(status.time)
        self.phase, self.step = status.phase, status.step
        self.figures |= status.figures

    def close(self, now: float) -> None:
        """Charge the time up to `now` to the current phase and step."""
        seconds, self._since = max(now - self._since, 0), max(now, self._since)
        self.charge(self.phase, seconds)
        if self.step:
            self.steps[self.step] = self.steps.get(self.step, 0) + seconds

    def charge(self, phase: str, seconds: float) -> None:
        self.phases[phase] = self.phases.get(phase, 0) + seconds

    @property
    def seconds(self) -> float:
        return sum(self.phases.values())


class Outcome:
    """The state of a run so far, and finally what `Supervisor.run` returns."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        """The timeline of the lane that offered the first result, and until then that of lane 0."""
        self.first: Offer | None = None
        self.latest: dict[int, Offer] = {}
        """The last offer of each lane."""
        self.facts: list[object] = []
        self.warnings: list[str] = []
        self.faults: list[Error] = []
        self.timed_out = False

    @property
    def best(self) -> Offer | None:
        return min(self.latest.values(), key=lambda offer: offer.rank, default=None)

    def fact(self, kind: type[T]) -> T | None:
        """The first fact of this type that a worker has told."""
        return next((fact for fact in self.facts if isinstance(fact, kind)), None)

    def warn(self, text: str) -> None:
        """Record and log a warning, but only once, however many lanes give it."""
        if text not in self.warnings:
            self.warnings.append(text)
            log.warn(text)
