"""Hand a job to the supervisor, and turn its outcome into a result, files or an error."""

import os
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from aigsynth import formats, pipeline
from aigsynth.api import arguments, costs, remote, summary
from aigsynth.api.progress import Callback
from aigsynth.api.result import Result
from aigsynth.errors import Error, InputError, InternalError
from aigsynth.formats.source import PathLike
from aigsynth.model.counterexample import Counterexample
from aigsynth.prove.proved import Proved
from aigsynth.runtime import log, wire
from aigsynth.runtime.outcome import Outcome
from aigsynth.stages.job import Job, Loaded, Verdict


class Runner(NamedTuple):
    """What a batch gives the API in place of a Dask client, so as to decide how each job is run."""

    run: Callable[[remote.Command, Job], Outcome]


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
    arguments.spare_inputs(job, output, report)
    files = tuple(os.fspath(path) for path in (output, report) if path is not None and os.fspath(path) != "-")
    job = replace(job, extension=arguments.destinations(output, report), destinations=files)
    if isinstance(client, Runner):
        outcome = client.run(command, job)
    elif client is None:
        outcome = remote.run_here(command, job, started, progress)
    else:
        outcome = remote.run_on(client, command, job, started, progress)
    if outcome.first is None or outcome.best is None:
        raise _failure(job, outcome)
    best: Proved = outcome.best.value
    if not job.cost.allows(best.price.levels):
        raise costs.too_deep(job, best.price, outcome.timed_out)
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
    """What a designer may not expect of a circuit that is right."""
    for fault in outcome.faults:
        outcome.warn(f"{fault}; the circuit is proved, but may not be the smallest")
    if best.totality and best.totality.zeroed is not None:
        log.note("the asserts hold by induction from the initial state")
    for warning in best.warnings:
        outcome.warn(warning)
    if (loaded := outcome.fact(Loaded)) is None:
        return
    # Mapped gates take more ANDs than the same logic needs, so the rules are held against their number.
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
