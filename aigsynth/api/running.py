"""Hand a job to the supervisor, and turn its outcome into a result, files or an error."""

import os
from collections.abc import Callable
from dataclasses import replace

from aigsynth import formats
from aigsynth.api import arguments, costs, summary
from aigsynth.api.result import Result
from aigsynth.errors import Error, InputError, InternalError, LimitError, TimeLimitError
from aigsynth.formats.source import PathLike
from aigsynth.model.counterexample import Counterexample
from aigsynth.runtime import log, wire
from aigsynth.runtime.job import Job, Proved
from aigsynth.runtime.progress import Progress
from aigsynth.runtime.supervisor import Outcome, Supervisor

Watch = Callable[[Progress], None]


def make(
    job: Job,
    started: float,
    output: PathLike | None,
    report: PathLike | None,
    watch: Watch | None,
    client: object,
) -> Result:
    arguments.spare_inputs(job.problem, output, report)
    costs.spare_library(job.cost, output, report)
    files = tuple(os.fspath(path) for path in (output, report) if path is not None and os.fspath(path) != "-")
    job = replace(job, extension=arguments.destinations(output, report), destinations=files)
    if client is None:
        outcome = Supervisor(job, started, watch).run()
    else:
        from aigsynth.runtime.cluster import single

        outcome = single.run(client, job, started, watch)
    first, best = outcome.first, outcome.best
    if first is None or best is None:
        raise _failure(job, outcome)
    if not job.cost.allows(best.price.levels):
        raise costs.too_deep(job, best.price, outcome.timed_out)
    _remark_on(best, outcome)
    result = Result(job, outcome, first, best)
    if job.decide_totality and result.total is None:
        raise _failure(job, outcome)
    # The report goes first, so that a failure to write it leaves an older circuit untouched.
    if report is not None:
        import json

        write(report, json.dumps(result.report(), indent=2).encode() + b"\n")
    if output is not None and best.rendered is not None:
        write(output, best.rendered)
    return result


def check(job: Job, started: float, watch: Watch | None) -> Counterexample | None:
    outcome = Supervisor(job, started, watch).run()
    if outcome.verdict is None:
        raise _failure(job, outcome)
    return outcome.verdict.counterexample


def _remark_on(best: Proved, outcome: Outcome) -> None:
    """What a designer may not expect of a circuit that is right."""
    if (loaded := outcome.loaded) is None:
        return
    # Mapped gates take more ANDs than the same logic needs, so the rules are held against their number.
    if summary.is_bloated(best.price.gates, loaded.gates):
        outcome.warn(summary.bloat(best.circuit.open(), loaded.gates))
    if best.buses and not loaded.is_design and (remark := summary.constants(best.circuit.open())):
        log.note(remark)


def write(path: PathLike, data: bytes) -> None:
    if os.fspath(path) != "-":
        formats.write_whole(path, data)
        return
    try:
        wire.write_all(1, data)
    except OSError as error:
        raise InputError(f"cannot write it: {error.strerror}", "<stdout>") from None


def _failure(job: Job, outcome: Outcome) -> Error:
    for fault in outcome.faults:
        if isinstance(fault, InternalError):
            return fault
    if not outcome.timed_out and not outcome.faults:
        return InternalError("a worker ended without a result")
    cause = "time ran out" if outcome.timed_out else str(outcome.faults[0])
    outputs = outcome.loaded.outputs if outcome.loaded else ()
    kind = TimeLimitError if outcome.timed_out else LimitError
    return kind(summary.stall(cause, outcome.timed_out, job, outcome.timeline, outputs))
