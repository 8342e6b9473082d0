"""Check the API's arguments, and turn them into a job. Paths are left for the worker to read."""

import math
import os
from collections.abc import Mapping
from dataclasses import replace
from typing import get_args

from aigsynth import formats
from aigsynth.api.result import Result
from aigsynth.errors import InputError
from aigsynth.formats import Polarity, interop
from aigsynth.formats.source import PathLike
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Effort
from aigsynth.model.options import Options
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime import loading, log
from aigsynth.runtime.job import EngineName, Job
from aigsynth.runtime.listener import Listener, Recorder
from aigsynth.runtime.spec import KeptRules, SpecFile, VerilogOptions

_MAX_EFFORT_SECONDS = 60
_MOST_JOBS = 256
_CLOSING_SECONDS = 0.15
"""Kept back from the timeout for the interpreter's start, for stopping workers and for writing."""


def specification(
    spec: object,
    outputs: object,
    outputs_file: PathLike | None,
    polarity: Polarity | None,
    cut_latches: bool,
    pla_relation: bool,
    verilog: VerilogOptions,
) -> SpecFile | Relation | Design:
    names = tuple(interop.port_names(outputs))
    listing = None if outputs_file is None else os.fspath(outputs_file)
    if isinstance(spec, str | os.PathLike):
        return SpecFile(
            os.fsdecode(spec), names, listing, polarity, cut_latches, pla_relation, verilog=verilog
        )
    if pla_relation:
        raise InputError("pla_relation needs the path of a PLA")
    if not isinstance(spec, Relation | Design | KeptRules | Result | Circuit):
        return interop.relation(
            spec,
            outputs=names,
            outputs_file=listing,
            polarity=polarity,
            cut_latches=cut_latches,
            note=log.note,
            warn=log.warn,
        )
    if names or listing or polarity or cut_latches:
        raise InputError("this specification has its ports already; give outputs and polarity to read()")
    if isinstance(spec, KeptRules):
        return spec.file
    return spec if isinstance(spec, Relation) else _loaded(spec, verilog)


def design(
    logic: object,
    care: object,
    dont_care: object,
    outputs: object,
    outputs_file: PathLike | None,
    verilog: VerilogOptions,
) -> SpecFile | Design:
    names = tuple(interop.port_names(outputs))
    listing = None if outputs_file is None else os.fspath(outputs_file)
    if care is not None and dont_care is not None:
        raise InputError("give a care circuit or a don't-care circuit, not both")
    matters, marker = care is not None, dont_care if care is None else care
    if isinstance(logic, str | os.PathLike) and isinstance(marker, str | os.PathLike | None):
        path = None if marker is None else os.fsdecode(marker)
        paths = (path, None) if matters else (None, path)
        return SpecFile(
            os.fsdecode(logic),
            names,
            listing,
            care=paths[0],
            dont_care=paths[1],
            is_design=True,
            verilog=verilog,
        )
    if names or listing:
        raise InputError(
            "outputs names the columns of a table; with it, give the design and its care as paths"
        )
    whole = _loaded(logic, verilog)
    if marker is None:
        return whole
    marks = _loaded(marker, verilog._replace(top=None, param=())).circuit
    return formats.restrict(whole, marks, matters=matters)


def _loaded(logic: object, verilog: VerilogOptions) -> Design:
    if isinstance(logic, Design):
        return logic
    if not isinstance(logic, str | os.PathLike | Relation | KeptRules | Result | Circuit):
        return interop.design(logic)
    found = circuit(logic)
    return loading.load_design(found, verilog, Listener()) if isinstance(found, str) else Design.exact(found)


def circuit(value: object) -> str | Circuit:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Relation | KeptRules):
        raise InputError("expected a circuit, and this is a relation")
    if isinstance(value, Result | Design):
        return value.circuit
    return value if isinstance(value, Circuit) else interop.circuit(value)


def is_original_of(spec: object, candidate: str | Circuit, verilog: VerilogOptions) -> bool:
    """Whether a library's object is a design, since it has an output of the candidate's."""
    if isinstance(spec, str | os.PathLike | Relation | KeptRules | Design):
        return False
    made = loading.load_circuit(candidate, verilog, Recorder()) if isinstance(candidate, str) else candidate
    return not set(_loaded(spec, verilog).outputs).isdisjoint(made.outputs)


def job(
    problem: SpecFile | Relation | Design,
    started: float,
    timeout: float | None,
    effort: Effort = "normal",
    jobs: int = 1,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    engine: EngineName = "auto",
    valid_output: str | None = None,
) -> Job:
    for name, value, kind in (("engine", engine, EngineName), ("effort", effort, Effort)):
        if value not in get_args(kind):
            raise InputError(f"the {name} is one of {', '.join(get_args(kind))}, not {value!r}")
    for name, number, low, high in (("jobs", jobs, 1, _MOST_JOBS), ("seed", seed, 0, 2**31 - 1)):
        if not isinstance(number, int) or not low <= number <= high:
            raise InputError(f"{name} is a whole number from {low} to {high}, not {number!r}")
    if timeout is None and effort == "max":
        timeout = _MAX_EFFORT_SECONDS
    if timeout is not None and not (isinstance(timeout, int | float) and 0 < timeout < math.inf):
        raise InputError(f"the timeout is a positive number of seconds, not {timeout!r}")
    is_name = isinstance(valid_output, str) and valid_output.isprintable() and valid_output.strip()
    if valid_output is not None and not is_name:
        raise InputError(f"--valid-output needs a name, not {valid_output!r}")
    return Job(
        problem,
        verilog=problem.verilog if isinstance(problem, SpecFile) else VerilogOptions(),
        engine=engine,
        effort=effort,
        options=Options.parse(options or {}),
        seed=seed,
        lanes=jobs,
        deadline=None if timeout is None else started + timeout - min(_CLOSING_SECONDS, timeout / 20),
        valid_output=valid_output,
    )


def with_reachable(job: Job, reachable: bool, reset: str | None) -> Job:
    """Against rules, `verify` follows the states in any case, so there a reset needs nothing else."""
    if reset is not None and not reachable and job.candidate is None:
        raise InputError("--reset goes with --reachable")
    if reset is not None and not (isinstance(reset, str) and reset):
        raise InputError(f"--reset needs the name of an input, not {reset!r}")
    return replace(job, reachable=bool(reachable), reset=reset)


def spare_inputs(
    problem: SpecFile | Relation | Design, output: PathLike | None, report: PathLike | None
) -> None:
    """Refuse to write over a file that the run reads. Only `minimize` may replace its design.

    The worker refuses that too if the design is Verilog, since source cannot be had back from gates.
    """
    if not isinstance(problem, SpecFile):
        return
    others = [problem.outputs_file, problem.care, problem.dont_care, *problem.verilog.source]
    for written, kept in (
        (output, others if problem.is_design else [problem.path, *others]),
        (report, [problem.path, *others]),
    ):
        paths = {os.path.realpath(path) for path in kept if path and path != "-"}
        if written is not None and os.path.realpath(written) in paths:
            raise InputError("this file is an input, and would be lost; write to another", os.fspath(written))


def destinations(output: PathLike | None, report: PathLike | None) -> str | None:
    """Make sure, before any solving, that both can be written. Returns the circuit's extension."""
    if report is not None and os.fspath(report) != "-":
        formats.check_writable(report)
    if output is None:
        return None
    if report is not None and os.path.realpath(report) == os.path.realpath(output):
        raise InputError("the circuit and the report would go to the same place", os.fspath(report))
    if os.fspath(output) == "-":
        return ".aag"
    formats.check_destination(output)
    return os.path.splitext(output)[1]
