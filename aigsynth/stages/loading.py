"""Read the problem that a job names: Verilog through Yosys, and every other format by `formats/`."""

import importlib.util
import os
import re
import time
from collections.abc import Sequence
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats import reading
from aigsynth.formats.care import restrict
from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import Source, quoted
from aigsynth.formats.source import load as load_file
from aigsynth.model.interface import Interface
from aigsynth.model.problem import Problem
from aigsynth.rtl.verilog.request import Purpose, Request, VerilogOptions
from aigsynth.runtime import log
from aigsynth.runtime.channel import Channel
from aigsynth.stages.job import Job, Loaded, SpecFile

_OWN_HEADER = "// Made by aigsynth"
_PIN_LIST = re.compile(r"\(\s*\.")
"""How the connections of an instance open, as in `NAND2 g (.A(a), ...`."""
_SHARE_FOR_INVARIANTS = 0.4
"""Of a timeout. The rest is for their proof, and for the optimizer that is to use them."""


def load(job: Job, channel: Channel) -> Problem:
    """Read the job's problem, refuse the flags that do not fit it, and tell the API what it is."""
    channel.enter("read")
    problem = read(job.problem)
    _check_flag_name(job.valid_output, problem)
    inputs = set(map(os.path.realpath, problem.files))
    for path in job.destinations:
        if os.path.realpath(path) in inputs:
            raise InputError("this file is an input, and would be lost; write to another", path)
    channel.tell(Loaded(problem.is_design, problem.port_names()[1], problem.gates, problem.files))
    return _without_unreachable_states(problem, job.reset, channel) if job.reachable else problem


def _without_unreachable_states(problem: Problem, reset: str | None, channel: Channel) -> Problem:
    channel.enter("reach")
    from aigsynth.sequential.reachable import Reachable

    now = time.monotonic()
    deadline = channel.deadline and now + _SHARE_FOR_INVARIANTS * (channel.deadline - now)
    return Problem.of(Reachable(problem.design(), reset, log.note, deadline).narrowed())


def read(spec: SpecFile | Problem, made: Sequence[str] = ()) -> Problem:
    """For `verify`, `made` are the circuit's outputs, by which Verilog rules are told from a design."""
    if isinstance(spec, Problem):
        return spec
    source = load_file(spec.path, log.warn)
    ports = spec.ports
    if source.format() == "verilog":
        if spec.is_design and ports.names_outputs:
            raise InputError(reading.HAS_OUTPUTS, spec.path)
        problem = _by_yosys("design" if spec.is_design else "rules", [source], spec.verilog, ports, made)
    elif spec.verilog != VerilogOptions() and not made:
        raise source.error(
            "--top, --param, --define, --include and further files are for Verilog, and this is not"
        )
    else:
        reader = reading.design_of if spec.is_design else reading.interpret
        problem = reader(source, replace(ports, note=log.note))
        problem = replace(problem, interface=Interface(os.path.basename(source.name)))
    marker = spec.dont_care if spec.care is None else spec.care
    return problem if marker is None else _with_marker(problem, marker, spec)


def read_hardware(source: Source, options: VerilogOptions, outputs: Sequence[str] = ()) -> Problem:
    """A file that is no specification, but a circuit to verify or one that marks don't-cares.

    Our own reader takes what we wrote and netlists of library cells, which it reads much faster. Yosys gets
    all other Verilog, and whatever that reader refuses. `outputs` are the patterns of `--outputs`, by which
    a module of rules in the same file is told from the circuit.
    """
    if source.format() != "verilog":
        return reading.hardware_of(source)
    is_ours = source.text.startswith(_OWN_HEADER) or importlib.util.find_spec("pyosys") is None
    has_cells = source.library is not None and bool(_PIN_LIST.search(source.text))
    refusal = None
    if (is_ours or has_cells) and options.impl_top is None:
        try:
            return reading.hardware_of(source)
        except InputError as error:
            refusal = error
    options = options._replace(top=options.impl_top or options.top)
    try:
        return _by_yosys("circuit", [source, *_cells_of(source)], options, PortRequest(outputs))
    except InputError as error:
        raise refusal if refusal and has_cells else error from None


def _cells_of(netlist: Source) -> list[Source]:
    """A file that defines the library's cells, as far as the netlist may use them."""
    from aigsynth.formats.verilog.mapped import definition

    cells = [cell for cell in netlist.library.cells if cell.name in netlist.text] if netlist.library else []
    return [Source("<cells>", "".join(map(definition, cells)))] if cells else []


def _by_yosys(
    purpose: Purpose,
    files: list[Source],
    options: VerilogOptions,
    ports: PortRequest,
    made: Sequence[str] = (),
) -> Problem:
    from aigsynth.rtl.verilog import reader

    return reader.read(Request(purpose, files, options, ports, made))


def _with_marker(problem: Problem, path: str, spec: SpecFile) -> Problem:
    """Add the don't-cares that the file of `--care` or `--dont-care` marks."""
    source, matters = load_file(path, log.warn), spec.care is not None
    if source.format() != "verilog":
        return reading.marked(problem, source, matters)
    marker = read_hardware(source, spec.verilog._replace(top=None, impl_top=None))
    marked = restrict(problem, marker.circuit(), matters=matters, file=source.name)
    return replace(marked, files=problem.files + marker.files)


def _check_flag_name(name: str | None, problem: Problem) -> None:
    if name is None:
        return
    if problem.is_design:
        raise InputError("--valid-output needs a relation, and this is a design: it is met on every input")
    if not problem.is_relation:
        raise InputError(
            "--valid-output needs rules that are a relation between ports, "
            "and these have registers, covers, or logic between the anyseq signals and the outputs"
        )
    if any(name in names for names in problem.port_names()):
        raise InputError(f"--valid-output needs a new name, and there is a port {quoted(name)} already")
