"""Hand a job to the supervisor, and turn its outcome into a result, files or an error."""

import os

from aigsynth import formats, pipeline
from aigsynth.api import arguments, remote, summary
from aigsynth.api.progress import Callback
from aigsynth.api.result import Result
from aigsynth.errors import Error, InputError, InternalError
from aigsynth.formats.source import PathLike
from aigsynth.model.counterexample import Counterexample
from aigsynth.prove.proved import Proved
from aigsynth.runtime import log, wire
from aigsynth.runtime.outcome import Outcome
from aigsynth.stages.job import Job, Loaded, Verdict


def make(
    command: remote.Command,
    job: Job,
    started: float,
    output: PathLike | None = None,
    report: PathLike | None = None,
    progress: Callback | None = None,
    client: object = None,
) -> Result:
    """Run `pipeline.synthesize` or `pipeline.minimize`, and write the files that are asked for."""
    job = arguments.with_destinations(job, output, report)
    if client is None:
        outcome = remote.run_here(command, job, started, progress)
    else:
        outcome = remote.run_on(client, command, job, started, progress)
    return finish(job, outcome, output, report)


def finish(job: Job, outcome: Outcome, output: PathLike | None, report: PathLike | None = None) -> Result:
    """Write the files of a run and return its result, or raise the reason why it has none."""
    if outcome.first is None or outcome.best is None:
        raise _failure(job, outcome)
    best: Proved = outcome.best.value
    if not job.cost.allows(best.price.levels):
        raise summary.too_deep(job, best.price, outcome.timed_out)
    _remark_on(best, outcome)
    result = Result(job, outcome, outcome.first.value, best)
    if job.decide_totality and result.total is None:
        raise _failure(job, outcome)
    # The report goes first, so that a failure to write it leaves an older circuit untouched.
    if report is not None:
        import json

        write(report, json.dumps(result.report(), indent=2).encode() + b"\n")
    if output is not None and best.data is not None:
        write(output, best.data)
    return result


def check(job: Job, started: float, progress: Callback | None) -> Counterexample | None:
    outcome = remote.run_here(pipeline.verify, job, started, progress)
    if (verdict := outcome.fact(Verdict)) is None:
        raise _failure(job, outcome)
    return verdict.counterexample


def _remark_on(best: Proved, outcome: Outcome) -> None:
    """Point out what may surprise a designer, although the circuit is proved."""
    for fault in outcome.faults:
        outcome.warn(f"{fault}; the circuit is proved, but may not be the smallest")
    if best.totality and best.totality.by_induction:
        log.note("the asserts hold by induction from the initial state")
    for warning in best.warnings:
        outcome.warn(warning)
    if (loaded := outcome.fact(Loaded)) is None:
        return
    # Mapped gates take more ANDs than the same logic needs, so they are counted in place of ANDs.
    if summary.is_bloated(best.price.gates, loaded.gates):
        outcome.warn(summary.bloat(best.circuit(), loaded.gates))
    if best.buses and not loaded.is_design and (remark := summary.constants(best.circuit())):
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
    return summary.stall(job, outcome)
