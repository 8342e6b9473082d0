"""Run a task's lanes until they finish or time runs out, and keep the best of what they offer.

The first lane starts alone. Whenever a lane shares a call, all the others start on it. The first to offer
a result wins, and the others are stopped. If they are started again, each new best result is passed on to
the lanes that did not find it.

A self-check that fails in any lane ends the run, and every result is withdrawn, because later results are
made from earlier ones and all lanes share the code that is at fault. A worker that is killed, crashes or
runs out of memory has refuted nothing, so what it has offered stands.
"""

import contextlib
import copy
import signal
import time
from collections.abc import Callable, Iterator

from aigsynth.errors import InputError, InternalError
from aigsynth.runtime import keeper, log
from aigsynth.runtime.lane import AnyLane, Lane, wait
from aigsynth.runtime.messages import Fact, Failed, Log, Message, Offer, Share, Status, Task
from aigsynth.runtime.outcome import Outcome, Timeline

Watch = Callable[[Outcome], None]

HEARTBEAT = 0.25
"""The most seconds between two calls of the progress callback."""


class Supervisor:
    """`started` is when the run's time began. `watch` is shown the outcome so far at every heartbeat."""

    def __init__(
        self, task: Task, started: float, watch: Watch, new_lane: Callable[[Task, int], AnyLane] = Lane
    ) -> None:
        self._task, self._watch, self._new_lane = task, watch, new_lane
        self._lanes: list[AnyLane] = []
        self._timelines = {0: Timeline(started)}
        self._outcome = Outcome(self._timelines[0])

    def run(self) -> Outcome:
        """Raises a fatal error. Other errors are recorded as faults, since earlier results stay valid."""
        with self._pausing_together():
            try:
                self._start(self._task, 0)
                while self._lanes and not self._outcome.timed_out:
                    self._outcome.timed_out = self._time_left() <= 0
                    self._listen()
                    self._watch(self._outcome)
                self._outcome.timed_out &= bool(self._lanes)
                self._cut_short(self._lanes)
            finally:
                self._stop(self._lanes)
        self._outcome.timeline.close(time.monotonic())
        return self._outcome

    def _time_left(self) -> float:
        left = self._task.seconds_left()
        return float("inf") if left is None else max(left, 0)

    def _start(self, task: Task, number: int) -> None:
        self._timelines.setdefault(number, copy.deepcopy(self._outcome.timeline))
        try:
            self._lanes.append(self._new_lane(task, number))
        except OSError as error:
            self._outcome.faults.append(InternalError(f"cannot start a worker: {error}"))

    def _stop(self, lanes: list[AnyLane]) -> None:
        for lane in lanes:
            lane.tell(keeper.KILL)
        for lane in list(lanes):
            self._lanes.remove(lane)
            lane.close()

    def _cut_short(self, lanes: list[AnyLane]) -> None:
        """Stop lanes that are at work. A fatal fault among their unread messages still counts."""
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
        wait(self._lanes, min(self._time_left(), HEARTBEAT))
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
            case Fact():
                outcome.facts.append(message.value)
            case Share():
                for number in range(self._task.lanes):
                    if number != lane.number:
                        self._start(self._task._replace(call=message.call), number)
            case Offer():
                if outcome.first is None:
                    outcome.first, outcome.timeline = message, self._timelines[lane.number]
                    self._cut_short([other for other in self._lanes if other is not lane])
                elif outcome.best is not None and message.rank < outcome.best.rank:
                    for other in self._lanes:
                        if other is not lane:
                            other.pass_on(message)
                outcome.latest[lane.number] = message
            case Failed():
                self._fail(message)

    def _fail(self, message: Failed) -> None:
        """An InputError after the first result is not fatal, since it concerns only a later result."""
        is_excused = isinstance(message.error, InputError) and self._outcome.latest
        if message.is_fatal and not is_excused:
            raise message.error
        self._outcome.faults.append(message.error)
