"""The pipeline's way to speak: it turns progress and remarks into messages."""

import contextlib
import os
import time
from collections.abc import Callable, Iterable, Iterator

from aigsynth.errors import InputError, InternalError
from aigsynth.model.answer import SolvedRules
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime import log
from aigsynth.runtime.job import Failed, Job, Loaded, Log, Message, Sealed, Share, Sources, Status, Unsettled
from aigsynth.runtime.listener import Listener

_COUNT_INTERVAL = 0.02
"""Seconds between messages that only update counts."""


class Reporter(Listener):
    def __init__(
        self,
        job: Job,
        lane: int,
        send: Callable[[Message], None],
        passed_on: Callable[[], Circuit | None] = lambda: None,
    ) -> None:
        self.send, self._passed_on = send, passed_on
        self.context = Context(
            options=job.options,
            seed=job.seed,
            effort=job.effort,
            cost=job.cost,
            deadline=job.deadline,
            lane=lane,
            lanes=job.lanes,
            progress=self._progress,
            warn=self.warn,
            elsewhere=self._elsewhere,
        )
        self._phase, self._step, self._settled, self._repairs = "start", "", 0, 0
        self._sent, self._destinations = 0.0, job.destinations

    def note(self, text: str) -> None:
        self.send(Log(log.INFO, text))

    def warn(self, text: str) -> None:
        self.send(Log(log.WARNING, text))

    def has_read(self, paths: Iterable[str]) -> None:
        sources = Sources(tuple(paths))
        self.send(sources)
        inputs = set(map(os.path.realpath, sources.paths))
        for path in self._destinations:
            if os.path.realpath(path) in inputs:
                raise InputError("this file is an input, and would be lost; write to another", path)

    def enter(self, phase: str, step: str = "") -> None:
        self._phase, self._step, self._sent = phase, step, time.monotonic()
        self.send(Status(phase, step, self._settled, self._repairs, self._sent))

    def loaded(self, problem: Relation | Design) -> None:
        gates = (
            problem.circuit.ands if isinstance(problem, Design) else len(problem.aig) - problem.ys.stop // 2
        )
        is_design = isinstance(problem, Design) and not isinstance(problem, SolvedRules)
        self.send(Loaded(is_design, problem.outputs, gates))
        if isinstance(problem, SolvedRules):
            self.send(problem.totality)

    def share(self, job: Job) -> None:
        """Set the other lanes, if there are any, to work on `job`."""
        if job.lanes > 1:
            self.send(Share(Sealed(job)))

    @contextlib.contextmanager
    def aside(self, phase: str) -> Iterator[None]:
        """Enter a phase, and afterwards go back to the phase and step before it.

        An aside may interrupt any code, which might swallow an error, so a fatal one is sent from here.
        """
        before = self._phase, self._step
        self.enter(phase)
        try:
            yield
        except (InputError, InternalError) as error:
            self.send(Failed(error, is_fatal=True))
            raise
        self.enter(*before)

    def _elsewhere(self, own: Circuit) -> Circuit | None:
        """Another lane's result ends with the flag of `--valid-output`, which `own` may lack."""
        other, count = self._passed_on(), len(own.outputs)
        if other is None or (other.inputs, other.outputs[:count]) != (own.inputs, own.outputs):
            return None
        if len(other.outputs) == count:
            return other
        return own.with_logic(other.aig, other.input_lits, other.roots[:count])

    def _progress(
        self,
        phase: str | None = None,
        settled: int | None = None,
        repairs: int | None = None,
        open: Iterable[str] | None = None,
    ) -> None:
        """What engines call a phase is a step within one of the pipeline's."""
        if settled is not None:
            self._settled = settled
        if repairs is not None:
            self._repairs = repairs
        if open is not None:
            self.send(Unsettled(tuple(open)))
        is_news = phase not in (None, self._step) or open is not None
        if is_news or time.monotonic() > self._sent + _COUNT_INTERVAL:
            self.enter(self._phase, phase or self._step)
