"""Where a run is, as the `progress` callback sees it."""

import time
from collections.abc import Callable
from dataclasses import dataclass

from aigsynth.runtime.messages import Task
from aigsynth.runtime.outcome import Outcome
from aigsynth.runtime.supervisor import Watch
from aigsynth.stages.job import Loaded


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


def watcher(callback: Callback | None, task: Task, started: float) -> Watch:
    """A function that turns what the supervisor knows into a call of `callback`."""

    def watch(outcome: Outcome) -> None:
        if callback is None:
            return
        timeline, best, loaded, left = (
            outcome.timeline,
            outcome.best,
            outcome.fact(Loaded),
            task.seconds_left(),
        )
        outputs = len(loaded.outputs) if loaded else 0
        progress = Progress(
            phase=timeline.phase,
            step=timeline.step,
            outputs=outputs,
            settled=outputs if best else timeline.figures.get("settled", 0),
            repairs=timeline.figures.get("repairs", 0),
            ands=best.value.ands if best else None,
            seconds=time.monotonic() - started,
            seconds_left=left and max(left, 0),
        )
        callback(progress)

    return watch
