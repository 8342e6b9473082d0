"""Check the API's arguments, and turn them into a job. Paths are left for the worker to read."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import get_args

from aigsynth import formats
from aigsynth.api import costs
from aigsynth.api.result import Result
from aigsynth.errors import InputError
from aigsynth.formats import Polarity, interop
from aigsynth.formats.care import restrict
from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import PathLike, load
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Effort
from aigsynth.model.cost import Objective
from aigsynth.model.options import Options
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation
from aigsynth.rtl.verilog.request import VerilogOptions
from aigsynth.runtime import log
from aigsynth.stages import loading
from aigsynth.stages.job import EngineName, Job, SpecFile

_MOST_JOBS = 256


@dataclass(frozen=True, eq=False)
class Specification:
    """What `read` returns, to be passed to the other functions. Only its ports' names are public."""

    inputs: tuple[str, ...] = field(repr=False)
    outputs: tuple[str, ...] = field(repr=False)
    _problem: Problem = field(repr=False)

    def __repr__(self) -> str:
        ports = f"{len(self.inputs)} inputs, {len(self.outputs)} outputs"
        return f"<Specification {self._problem.name!r}: {ports}>"


def _own(value: object) -> Problem | None:
    """The problem that one of our own objects stands for. None for a path, or for a library's object."""
    value = value.circuit if isinstance(value, Result) else value
    if isinstance(value, Relation | Design | Circuit):
        return Problem.of(value)
    return value._problem if isinstance(value, Specification) else None


def specification(
    spec: object,
    outputs: object,
    outputs_file: PathLike | None,
    polarity: Polarity | None,
    cut_latches: bool,
    pla_relation: bool,
    verilog: VerilogOptions,
) -> SpecFile | Problem:
    names = tuple(interop.port_names(outputs))
    listing = None if outputs_file is None else os.fspath(outputs_file)
    if isinstance(spec, str | os.PathLike):
        return SpecFile(
            os.fsdecode(spec), names, listing, polarity, cut_latches, pla_relation, verilog=verilog
        )
    if pla_relation:
        raise InputError("pla_relation needs the path of a PLA")
    if (problem := _own(spec)) is None:
        return interop.problem(
            spec, PortRequest(names, listing, polarity, cut_latches, note=log.note), log.warn
        )
    if names or listing or polarity or cut_latches:
        raise InputError("this specification has its ports already; give outputs and polarity to read()")
    return problem


def design(
    logic: object,
    care: object,
    dont_care: object,
    outputs: object,
    outputs_file: PathLike | None,
    verilog: VerilogOptions,
) -> SpecFile | Problem:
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
    whole = _hardware(logic, verilog)
    if marker is None:
        return whole
    marks = _hardware(marker, verilog._replace(top=None, param=())).circuit()
    return restrict(whole, marks, matters=matters)


def _hardware(value: object, verilog: VerilogOptions) -> Problem:
    if isinstance(value, str | os.PathLike):
        return loading.read(SpecFile(os.fsdecode(value), is_design=True, verilog=verilog))
    problem = _own(value) or interop.hardware(value)
    if not problem.is_design:
        raise InputError("expected a circuit, and this is a relation")
    return problem


def circuit(value: object) -> str | Circuit:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    return value.circuit if isinstance(value, Result) else _hardware(value, VerilogOptions()).circuit()


def is_original_of(spec: object, candidate: str | Circuit, verilog: VerilogOptions) -> bool:
    """Whether a library's object is a design, since it has an output of the candidate's."""
    if isinstance(spec, str | os.PathLike) or _own(spec):
        return False
    if isinstance(candidate, str):
        with log.held_back():  # The worker reads the file again, and makes the same remarks.
            candidate = loading.read_hardware(load(candidate), verilog).circuit()
    return not set(interop.hardware(spec).circuit().outputs).isdisjoint(candidate.outputs)


def job(
    problem: SpecFile | Problem,
    timeout: float | None,
    effort: Effort = "normal",
    jobs: int = 1,
    seed: int = 0,
    options: Mapping[str, object] | None = None,
    objective: Objective = "area",
    max_depth: int | None = None,
    target: object = "aig",
) -> Job:
    """The job with the arguments that synthesizing and minimizing share."""
    _require_choice("effort", effort, Effort)
    for name, number, low, high in (("jobs", jobs, 1, _MOST_JOBS), ("seed", seed, 0, 2**31 - 1)):
        if not isinstance(number, int) or not low <= number <= high:
            raise InputError(f"{name} is a whole number from {low} to {high}, not {number!r}")
    if timeout is not None and not (isinstance(timeout, int | float) and 0 < timeout < math.inf):
        raise InputError(f"the timeout is a positive number of seconds, not {timeout!r}")
    return Job(
        problem,
        verilog=problem.verilog if isinstance(problem, SpecFile) else VerilogOptions(),
        effort=effort,
        options=Options.parse(options or {}),
        seed=seed,
        lanes=jobs,
        timeout=timeout,
        cost=costs.cost(objective, max_depth, target),
    )


def with_solving(job: Job, engine: EngineName, valid_output: str | None, decide_totality: bool) -> Job:
    _require_choice("engine", engine, EngineName)
    is_name = isinstance(valid_output, str) and valid_output.isprintable() and valid_output.strip()
    if valid_output is not None and not is_name:
        raise InputError(f"--valid-output needs a name, not {valid_output!r}")
    return replace(job, engine=engine, valid_output=valid_output, decide_totality=decide_totality)


def _require_choice(name: str, value: object, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"the {name} is one of {', '.join(get_args(choices))}, not {value!r}")


def with_reachable(job: Job, reachable: bool, reset: str | None) -> Job:
    """Against rules, `verify` follows the states in any case, so there a reset needs nothing else."""
    if reset is not None and not reachable and job.candidate is None:
        raise InputError("--reset goes with --reachable")
    if reset is not None and not (isinstance(reset, str) and reset):
        raise InputError(f"--reset needs the name of an input, not {reset!r}")
    return replace(job, reachable=bool(reachable), reset=reset)


def spare_inputs(job: Job, output: PathLike | None, report: PathLike | None) -> None:
    """Refuse to write over a file that the run reads. Only `minimize` may replace its design.

    The worker refuses that too if the design is Verilog, since source cannot be had back from gates.
    """
    file = job.problem if isinstance(job.problem, SpecFile) else SpecFile("")
    library = job.cost.library and job.cost.library.file
    others = [file.outputs_file, file.care, file.dont_care, *file.verilog.source, library]
    for written, kept in (
        (output, others if file.is_design else [file.path, *others]),
        (report, [file.path, *others]),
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
