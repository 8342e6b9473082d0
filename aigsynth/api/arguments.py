"""Check the arguments of a public function, and make a job of them. The worker reads the files."""

import math
import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from types import SimpleNamespace
from typing import get_args

from aigsynth import formats
from aigsynth.api import verilog
from aigsynth.api.result import Result
from aigsynth.errors import InputError
from aigsynth.formats import interop
from aigsynth.formats.care import restrict
from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import PathLike, load, quoted
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Effort
from aigsynth.model.cost import Cost, Objective, Target
from aigsynth.model.mapped import Library
from aigsynth.model.options import Options
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation
from aigsynth.rtl.verilog.request import VerilogOptions
from aigsynth.runtime import log
from aigsynth.stages import loading
from aigsynth.stages.job import EngineName, Job, SpecFile

Call = SimpleNamespace
"""The arguments of one call of a public function, by name and not yet checked."""

_MOST_JOBS = 256
"""More processes than any one machine has cores for are taken for a typing error."""
_MOST_INT = 2**31 - 1
"""A seed and a depth must fit the integers of the kernel and of ABC."""
_UNITS: tuple[Target, ...] = ("aig", "lut4", "lut6")


@dataclass(frozen=True, eq=False)
class Specification:
    """What `read` returns, to be passed to the other functions. Only its ports' names are public."""

    inputs: tuple[str, ...] = field(repr=False)
    outputs: tuple[str, ...] = field(repr=False)
    _problem: Problem = field(repr=False)

    def __repr__(self) -> str:
        ports = f"{len(self.inputs)} inputs, {len(self.outputs)} outputs"
        return f"<Specification {self._problem.name!r}: {ports}>"


def synthesis(call: Call) -> Job:
    made, flag = _search(specification(call), call), call.valid_output
    _require_choice("engine", call.engine, EngineName)
    if flag is not None and not (isinstance(flag, str) and flag.isprintable() and flag.strip()):
        raise InputError(f"--valid-output needs a name, not {flag!r}")
    return replace(made, engine=call.engine, valid_output=flag, decide_totality=call.decide_totality)


def minimization(call: Call) -> Job:
    return _with_reachable(_search(_design(call.design, call), call), call)


def verification(call: Call) -> Job:
    """The specification may be a relation or a design. The keywords tell which, or else its ports do."""
    call.outputs = interop.port_names(call.outputs)
    is_no_table = any((call.polarity, call.cut_latches, call.pla_relation))
    is_relation = is_no_table or call.outputs or call.outputs_file
    has_marker = call.care is not None or call.dont_care is not None
    if is_relation and call.reachable:
        raise InputError("--reachable is for designs, and --outputs and its kin for relations")
    if is_relation and has_marker and (is_no_table or not isinstance(call.spec, str | os.PathLike)):
        raise InputError("--care and --dont-care are for designs, and --outputs and its kin for relations")
    hdl, candidate = verilog.options(call), _circuit(call.impl)
    is_design = has_marker or call.reachable or (not is_relation and _is_original(call.spec, candidate, hdl))
    made = job(
        _design(call.spec, call) if is_design else specification(call), call.timeout, target=call.target
    )
    return _with_reachable(replace(made, candidate=candidate, verilog=hdl), call)


def specification(call: Call) -> SpecFile | Problem:
    hdl, (names, listing) = verilog.options(call), _outputs(call)
    ports = names, listing, call.polarity, call.cut_latches
    if isinstance(call.spec, str | os.PathLike):
        return SpecFile(os.fsdecode(call.spec), *ports, call.pla_relation, verilog=hdl)
    if call.pla_relation:
        raise InputError("pla_relation needs the path of a PLA")
    if (problem := _own(call.spec)) is None:
        return interop.problem(call.spec, PortRequest(*ports, note=log.note), log.warn)
    if any(ports):
        raise InputError("this specification has its ports already; give outputs and polarity to read()")
    return problem


def _design(logic: object, call: Call) -> SpecFile | Problem:
    hdl, (names, listing) = verilog.options(call), _outputs(call)
    if call.care is not None and call.dont_care is not None:
        raise InputError("give a care circuit or a don't-care circuit, not both")
    marker = call.dont_care if call.care is None else call.care
    if isinstance(logic, str | os.PathLike) and isinstance(marker, str | os.PathLike | None):
        file = SpecFile(os.fsdecode(logic), names, listing, is_design=True, verilog=hdl)
        return replace(file, care=_path(call.care), dont_care=_path(call.dont_care))
    if names or listing:
        raise InputError(
            "outputs names the columns of a table; with it, give the design and its care as paths"
        )
    whole = _hardware(logic, hdl)
    if marker is None:
        return whole
    marks = _hardware(marker, hdl._replace(top=None, param=())).circuit()
    return restrict(whole, marks, matters=call.care is not None)


def _outputs(call: Call) -> tuple[tuple[str, ...], str | None]:
    return tuple(interop.port_names(call.outputs)), _path(call.outputs_file)


def _path(path: PathLike | None) -> str | None:
    return None if path is None else os.fsdecode(path)


def _own(value: object) -> Problem | None:
    """The problem that one of our own objects stands for. None for a path, or for a library's object."""
    value = value.circuit if isinstance(value, Result) else value
    if isinstance(value, Relation | Design | Circuit):
        return Problem.of(value)
    return value._problem if isinstance(value, Specification) else None


def _hardware(value: object, hdl: VerilogOptions) -> Problem:
    if isinstance(value, str | os.PathLike):
        return loading.read(SpecFile(os.fsdecode(value), is_design=True, verilog=hdl))
    problem = _own(value) or interop.hardware(value)
    if not problem.is_design:
        raise InputError("expected a circuit, and this is a relation")
    return problem


def _circuit(value: object) -> str | Circuit:
    if isinstance(value, str | os.PathLike):
        return os.fsdecode(value)
    return value.circuit if isinstance(value, Result) else _hardware(value, VerilogOptions()).circuit()


def _is_original(spec: object, candidate: str | Circuit, hdl: VerilogOptions) -> bool:
    """Whether `spec` is a library's object that shares an output with the candidate, and so is a design."""
    if isinstance(spec, str | os.PathLike) or _own(spec):
        return False
    if isinstance(candidate, str):
        with log.held_back():  # The worker reads the file again, and makes the same remarks.
            candidate = loading.read_hardware(load(candidate), hdl).circuit()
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
    for name, number, low, high in (("jobs", jobs, 1, _MOST_JOBS), ("seed", seed, 0, _MOST_INT)):
        if not isinstance(number, int) or not low <= number <= high:
            raise InputError(f"{name} is a whole number from {low} to {high}, not {number!r}")
    if timeout is not None and not (isinstance(timeout, int | float) and 0 < timeout < math.inf):
        raise InputError(f"the timeout is a positive number of seconds, not {timeout!r}")
    if objective not in get_args(Objective):
        raise InputError(f"the objective is area or depth, not {objective!r}")
    if max_depth is not None and (type(max_depth) is not int or not 0 <= max_depth <= _MOST_INT):
        raise InputError(f"--max-depth is a whole number from 0 to {_MOST_INT}, not {max_depth!r}")
    return Job(
        problem,
        verilog=problem.verilog if isinstance(problem, SpecFile) else VerilogOptions(),
        effort=effort,
        options=Options.parse(options or {}),
        seed=seed,
        lanes=jobs,
        timeout=timeout,
        cost=Cost(objective, max_depth, read_target(target)),
    )


def _search(problem: SpecFile | Problem, call: Call) -> Job:
    cost = call.objective, call.max_depth, call.target
    return job(problem, call.timeout, call.effort, call.jobs, call.seed, call.options, *cost)


def read_target(target: object) -> Target:
    """A Liberty library is read here, so that a bad one is found before any solving."""
    if isinstance(target, Library):
        return target
    if target in _UNITS:
        return _UNITS[_UNITS.index(target)]
    path = os.fsdecode(target) if isinstance(target, str | os.PathLike) else ""
    if not (os.path.exists(path) or "." in path or os.sep in path):
        found = quoted(target) if isinstance(target, str) else repr(target)
        raise InputError(f"the target is aig, lut4, lut6 or the path of a Liberty file, not {found}")
    from aigsynth.formats.liberty.read import read_library

    return read_library(path)


def _require_choice(name: str, value: object, choices: object) -> None:
    if value not in get_args(choices):
        raise InputError(f"the {name} is one of {', '.join(get_args(choices))}, not {value!r}")


def _with_reachable(job: Job, call: Call) -> Job:
    """`verify` takes a reset without `reachable`, since against rules it always follows the states."""
    reachable, reset = call.reachable, call.reset
    if reset is not None and not reachable and job.candidate is None:
        raise InputError("--reset goes with --reachable")
    if reset is not None and not (isinstance(reset, str) and reset):
        raise InputError(f"--reset needs the name of an input, not {reset!r}")
    return replace(job, reachable=bool(reachable), reset=reset)


def with_destinations(job: Job, output: PathLike | None, report: PathLike | None) -> Job:
    """Make sure, before any solving, that the circuit and the report can be written. `-` is stdout."""
    _spare_inputs(job, output, report)
    files = tuple(os.fspath(path) for path in (output, report) if path is not None and os.fspath(path) != "-")
    return replace(job, extension=_extension(output, report), destinations=files)


def _spare_inputs(job: Job, output: PathLike | None, report: PathLike | None) -> None:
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


def _extension(output: PathLike | None, report: PathLike | None) -> str | None:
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
