"""Run a job's lanes until they finish or time runs out, and keep the best of what they prove.

The first lane starts alone and reads the input. Whenever a lane shares a job, all the others start
on it. The first to prove a circuit wins, and the others are stopped. At `max` effort they all start
again from that circuit, and each new best is passed on to the lanes that did not find it.

A self-check that fails in any lane ends the run, and every circuit is withdrawn: a later circuit is
proved from an earlier one, and all lanes share the code that is at fault. A worker that is killed,
crashes or runs out of memory has refuted nothing, so what it had proved and checked stands.
"""

import contextlib
import select
import signal
import time
from collections.abc import Callable, Iterator, Sequence

from aigsynth.errors import Error, InputError, InternalError
from aigsynth.model.answer import Totality
from aigsynth.runtime import keeper, log
from aigsynth.runtime.job import (
    Failed,
    Job,
    Loaded,
    Log,
    Message,
    Proved,
    Read,
    Sealed,
    Share,
    Sources,
    Status,
    Unsettled,
    Verdict,
)
from aigsynth.runtime.lane import AnyLane, Lane
from aigsynth.runtime.progress import Progress, Timeline

_HEARTBEAT = 0.25
"""The most seconds between two calls of the progress callback."""


class Outcome:
    """All that is known of a run so far."""

    def __init__(self, timeline: Timeline) -> None:
        self.timeline = timeline
        """That of the winning lane, or until there is one, of the first lane."""
        self.loaded: Loaded | None = None
        self.read: Sealed[Job] | None = None
        self.sources: list[str] = []
        self.first: Proved | None = None
        self.latest: dict[int, Proved] = {}
        """By lane. A lane weighs size against depth itself, so its later circuit is its better one."""
        self.totality: Totality | None = None
        self.verdict: Verdict | None = None
        self.warnings: list[str] = []
        self.faults: list[Error] = []
        self.timed_out = False

    @property
    def best(self) -> Proved | None:
        return min(self.latest.values(), key=lambda proved: proved.rank, default=None)

    def warn(self, text: str) -> None:
        if text not in self.warnings:
            self.warnings.append(text)
            log.warn(text)


class Supervisor:
    def __init__(
        self,
        job: Job,
        started: float,
        watch: Callable[[Progress], None] | None,
        new_lane: Callable[[Sealed[Job], int, Sequence[int]], AnyLane] = Lane,
    ) -> None:
        self._job, self._started, self._watch, self._new_lane = job, started, watch, new_lane
        self._lanes: list[AnyLane] = []
        self._timelines = {0: Timeline(started)}
        self._outcome = Outcome(self._timelines[0])

    def run(self) -> Outcome:
        """Fatal faults are raised. The others are recorded, since a proved circuit may outlive them."""
        with self._pausing_together():
            try:
                self._start(Sealed(self._job), 0)
                while self._lanes and not self._outcome.timed_out:
                    self._outcome.timed_out = self._time_left() <= 0
                    self._listen()
                    self._show_progress()
                self._outcome.timed_out &= bool(self._lanes)
                self._cut_short(self._lanes)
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
            self._lanes.append(self._new_lane(job, number, self._job.descriptors()))
        except OSError as error:
            self._outcome.faults.append(InternalError(f"cannot start a worker: {error}"))

    def _stop(self, lanes: list[AnyLane]) -> None:
        for lane in lanes:
            lane.tell(keeper.KILL)
        for lane in list(lanes):
            self._lanes.remove(lane)
            lane.close()

    def _cut_short(self, lanes: list[AnyLane]) -> None:
        """Stop lanes that are at work. A refutation among their last words still counts."""
        stopped = list(lanes)
        self._stop(lanes)
        for lane in stopped:
            for message in lane.messages():
                if isinstance(message, Failed) and message.is_fatal:
                    self._fail(message)

    @contextlib.contextmanager
    def _pausing_together(self) -> Iterator[None]:
        """Pass Ctrl-Z on to the workers, which the terminal does not reach. Only the main thread can."""

        def pause(*_: object) -> None:
            for lane in self._lanes:
                lane.tell(keeper.PAUSE)
            signal.signal(signal.SIGTSTP, signal.SIG_DFL)
            signal.raise_signal(signal.SIGTSTP)
            signal.signal(signal.SIGTSTP, pause)
            for lane in self._lanes:
                lane.tell(keeper.RESUME)

        with contextlib.ExitStack() as undo:
            if signal.getsignal(signal.SIGTSTP) == signal.SIG_DFL:
                with contextlib.suppress(ValueError):
                    signal.signal(signal.SIGTSTP, pause)
                    undo.callback(signal.signal, signal.SIGTSTP, signal.SIG_DFL)
            yield

    def _listen(self) -> None:
        poll = select.poll()
        for lane in self._lanes:
            lane.register(poll)
        poll.poll(1000 * min(self._time_left(), _HEARTBEAT))
        for lane in list(self._lanes):
            if lane not in self._lanes:
                continue
            lane.exchange()
            for message in lane.messages():
                self._handle(lane, message)
            if lane.finished:
                self._stop([lane])
                if cause := lane.cause_of_death():
                    self._outcome.faults.append(cause)

    def _handle(self, lane: AnyLane, message: Message) -> None:
        outcome = self._outcome
        match message:
            case Status():
                self._timelines[lane.number].record(message)
            case Log(level=log.WARNING):
                outcome.warn(message.text)
            case Log():
                log.tell(message.level, message.text)
            case Loaded():
                outcome.loaded = message
            case Read():
                outcome.read = message.job
            case Sources():
                outcome.sources += message.paths
            case Unsettled():
                self._timelines[lane.number].unsettled = message.outputs
            case Share():
                for number in range(self._job.lanes):
                    if number != lane.number:
                        self._start(message.job, number)
            case Proved():
                if outcome.first is None:
                    outcome.first, outcome.timeline = message, self._timelines[lane.number]
                    self._cut_short([other for other in self._lanes if other is not lane])
                elif outcome.best is not None and message.rank < outcome.best.rank:
                    for other in self._lanes:
                        if other is not lane:
                            other.pass_on(message)
                outcome.latest[lane.number] = message
            case Totality():
                outcome.totality = outcome.totality or message
            case Verdict():
                outcome.verdict = message
            case Failed():
                self._fail(message)

    def _fail(self, message: Failed) -> None:
        """Once there is a result, bad input can only be a later circuit that the format cannot hold."""
        is_excused = isinstance(message.error, InputError) and self._outcome.latest
        if message.is_fatal and not is_excused:
            raise message.error
        self._outcome.faults.append(message.error)

    def _show_progress(self) -> None:
        if self._watch is None:
            return
        outcome = self._outcome
        timeline, best = outcome.timeline, outcome.best
        progress = Progress(
            phase=timeline.phase,
            step=timeline.step,
            outputs=len(outcome.loaded.outputs) if outcome.loaded else 0,
            settled=len(best.outputs) if best else timeline.settled,
            repairs=timeline.repairs,
            ands=best.ands if best else None,
            seconds=time.monotonic() - self._started,
            seconds_left=None if self._job.deadline is None else self._time_left(),
        )
        self._watch(progress)
