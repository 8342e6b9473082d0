"""Run a job's lanes until they finish or time runs out, and keep the best of what they prove.

The first lane starts alone and reads the input. Whenever a lane shares a job, all the others start
on it. The first to prove a circuit wins, and the others are stopped.
"""

import logging
import selectors
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from aigsynth.model.answer import Totality
from aigsynth.model.errors import Error, InputError, InternalError
from aigsynth.runtime.job import Failed, Job, Loaded, Log, Message, Proved, Sealed, Share, Status, Verdict
from aigsynth.runtime.lane import Lane
from aigsynth.runtime.progress import Progress, Timeline

_log = logging.getLogger("aigsynth")
_HEARTBEAT = 0.25


@dataclass
class Outcome:
    """All that is known of a run so far."""

    timeline: Timeline
    """That of the winning lane, or until there is one, of the first lane."""
    loaded: Loaded | None = None
    first: Proved | None = None
    latest: dict[int, Proved] = field(default_factory=dict)
    totality: Totality | None = None
    verdict: Verdict | None = None
    warnings: list[str] = field(default_factory=list)
    faults: list[Error] = field(default_factory=list)
    timed_out: bool = False

    @property
    def best(self) -> Proved | None:
        return min(self.latest.values(), key=lambda proved: (proved.ands, proved.depth), default=None)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            _log.warning("%s", text)


class Supervisor:
    def __init__(self, job: Job, started: float, watch: Callable[[Progress], None] | None) -> None:
        self._job, self._started, self._watch = job, started, watch
        self._lanes: list[Lane] = []
        self._timelines = {0: Timeline(started)}
        self._outcome = Outcome(self._timelines[0])

    def run(self) -> Outcome:
        """Only bad input is raised. Other faults are recorded, since a proved circuit may outlive them."""
        try:
            self._start(Sealed(self._job), 0)
            while self._lanes and not self._outcome.timed_out:
                self._outcome.timed_out = self._time_left() <= 0
                for lane, message in self._listen():
                    self._handle(lane, message)
                self._show_progress()
            self._outcome.timed_out &= bool(self._lanes)
        finally:
            self._stop(self._lanes)
        self._outcome.timeline.close(time.monotonic())
        for fault in self._outcome.faults if self._outcome.latest else ():
            self._outcome.warn(f"{fault}; the circuit is proved, but may not be the smallest")
        return self._outcome

    def _time_left(self) -> float:
        return float("inf") if self._job.deadline is None else max(self._job.deadline - time.monotonic(), 0)

    def _start(self, job: Sealed[Job], number: int) -> None:
        self._timelines.setdefault(number, self._outcome.timeline.copy())
        try:
            self._lanes.append(Lane(job, number, self._job.descriptors()))
        except OSError as error:
            self._outcome.faults.append(InternalError(f"cannot start a worker: {error}"))

    def _stop(self, lanes: list[Lane]) -> None:
        for lane in lanes:
            lane.hang_up()
        for lane in list(lanes):
            self._lanes.remove(lane)
            lane.close()

    def _listen(self) -> Iterator[tuple[Lane, Message]]:
        with selectors.PollSelector() as selector:
            for lane in self._lanes:
                for each in lane.readable:
                    writing = selectors.EVENT_WRITE if each in lane.writable else 0
                    selector.register(each, selectors.EVENT_READ | writing)
            selector.select(min(self._time_left(), _HEARTBEAT))
        for lane in list(self._lanes):
            if lane in self._lanes:
                yield from ((lane, message) for message in lane.exchange())
                if lane.finished:
                    self._stop([lane])
                    if cause := lane.cause_of_death():
                        self._outcome.faults.append(cause)

    def _handle(self, lane: Lane, message: Message) -> None:
        outcome = self._outcome
        match message:
            case Status():
                self._timelines[lane.number].record(message)
            case Log(level="WARNING"):
                outcome.warn(message.text)
            case Log():
                _log.log(logging.getLevelNamesMapping()[message.level], "%s", message.text)
            case Loaded():
                outcome.loaded = message
            case Share():
                for number in range(self._job.lanes):
                    if number != lane.number:
                        self._start(message.job, number)
            case Proved():
                if outcome.first is None:
                    outcome.first, outcome.timeline = message, self._timelines[lane.number]
                    self._stop([other for other in self._lanes if other is not lane])
                outcome.latest[lane.number] = message
            case Totality():
                outcome.totality = outcome.totality or message
            case Verdict():
                outcome.verdict = message
            case Failed(error=InputError()):
                raise message.error
            case Failed():
                outcome.faults.append(message.error)

    def _show_progress(self) -> None:
        if self._watch is None:
            return
        outcome = self._outcome
        timeline, best = outcome.timeline, outcome.best
        progress = Progress(
            phase=timeline.phase,
            step=timeline.step,
            outputs=outcome.loaded.outputs if outcome.loaded else 0,
            settled=len(best.outputs) if best else timeline.settled,
            repairs=timeline.repairs,
            ands=best.ands if best else None,
            seconds=time.monotonic() - self._started,
            seconds_left=None if self._job.deadline is None else self._time_left(),
        )
        self._watch(progress)
