"""The pipeline's way to speak: it turns progress, remarks and circuits into messages."""

import time
from collections.abc import Callable, Sequence

from aigsynth import formats
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.runtime.job import Job, Log, Message, Proved, Sealed, Share, Status

_COUNT_INTERVAL = 0.02
"""Seconds between messages that only update counts."""


class Reporter:
    def __init__(self, job: Job, lane: int, send: Callable[[Message], None]) -> None:
        self.send = send
        self.context = Context(
            options=job.options,
            seed=job.seed,
            effort=job.effort,
            deadline=job.deadline,
            lane=lane,
            lanes=job.lanes,
            progress=self._progress,
            warn=self.warn,
        )
        self._extension = job.extension
        self._phase, self._step, self._settled, self._repairs = "start", "", 0, 0
        self._sent = 0.0

    def note(self, text: str) -> None:
        self.send(Log("INFO", text))

    def warn(self, text: str) -> None:
        self.send(Log("WARNING", text))

    def enter(self, phase: str, step: str = "") -> None:
        self._phase, self._step, self._sent = phase, step, time.monotonic()
        self.send(Status(phase, step, self._settled, self._repairs, self._sent))

    def share(self, job: Job) -> None:
        """Set the other lanes, if there are any, to work on `job`."""
        if job.lanes > 1:
            self.send(Share(Sealed(job)))

    def proved(self, circuit: Circuit, methods: Sequence[str] = ()) -> None:
        """Make `circuit` this lane's answer, should the run end now."""
        phase, step = self._phase, self._step
        self.enter("write")
        rendered = None if self._extension is None else formats.render(circuit, self._extension)
        ports = circuit.inputs, circuit.outputs, len(circuit.latches)
        self.send(Proved(Sealed(circuit), rendered, *ports, tuple(methods), circuit.ands, circuit.depth))
        self.enter(phase, step)

    def _progress(
        self, phase: str | None = None, settled: int | None = None, repairs: int | None = None
    ) -> None:
        """What engines call a phase is a step within one of the pipeline's."""
        if settled is not None:
            self._settled = settled
        if repairs is not None:
            self._repairs = repairs
        if phase not in (None, self._step) or time.monotonic() > self._sent + _COUNT_INTERVAL:
            self.enter(self._phase, phase or self._step)
