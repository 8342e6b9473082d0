"""Load the specification that a job names. Verilog goes through `verilog.py`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from aigsynth.errors import InputError
from aigsynth.formats import reading, restrict
from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import Source, quoted
from aigsynth.formats.source import load as load_file
from aigsynth.model.answer import SolvedRules
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Interface
from aigsynth.model.monitor import Monitor
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.listener import Listener
from aigsynth.runtime.spec import KeptRules, SpecFile, VerilogOptions


def load(
    spec: SpecFile | Relation | Design, out: Listener, search: Mapping[str, Any] | None = None
) -> Relation | Design:
    """`search` has the keywords of `synthesize`, for Verilog rules that are solved as they are read."""
    problem: Relation | Design = _load(spec, out, "solve", search=search)
    return problem


def inspect(spec: SpecFile | Relation | Design, out: Listener) -> Relation | Design | KeptRules:
    """Like `load`, but nothing is solved yet."""
    problem: Relation | Design | KeptRules = _load(spec, out, "inspect")
    return problem


def load_design(path: str, options: VerilogOptions, out: Listener) -> Design:
    design: Design = _load(SpecFile(path, is_design=True, verilog=options), out, "solve")
    return design


def load_checked(
    spec: SpecFile | Relation | Design, made: Sequence[str], out: Listener
) -> Relation | Design | Monitor:
    """What a circuit with these outputs is to be verified against."""
    problem: Relation | Design | Monitor = _load(spec, out, "check", made=made)
    return problem


def load_circuit(path: str, options: VerilogOptions, out: Listener) -> Circuit:
    source = load_file(path, out.warn)
    if source.format() == "verilog":
        return hardware(source, options, (), out).circuit
    return reading.circuit_of(source)


def _load(
    spec: SpecFile | Relation | Design,
    out: Listener,
    purpose: Literal["solve", "inspect", "check"],
    search: Mapping[str, Any] | None = None,
    made: Sequence[str] = (),
) -> Any:
    if not isinstance(spec, SpecFile):
        return spec
    source = None if spec.elaborated else load_file(spec.path, out.warn)
    request = PortRequest(spec.outputs, spec.outputs_file, spec.polarity, spec.cut_latches, out.note)
    if source is None or source.format() == "verilog":
        from aigsynth.runtime import verilog

        if spec.is_design and request.names_outputs:
            raise InputError(reading.HAS_OUTPUTS, spec.path)
        problem = verilog.read("design" if spec.is_design else purpose, spec, source, out, search, made)
    elif spec.verilog != VerilogOptions() and not made:
        raise source.error(
            "--top, --param, --define, --include and further files are for Verilog, and this is not"
        )
    elif spec.is_design:
        problem = _from(source, reading.design_of(source, request))
    else:
        problem = _from(source, reading.interpret(source, request, spec.pla_relation))
    marker = spec.dont_care if spec.care is None else spec.care
    return problem if marker is None else _marked(problem, marker, spec, out)


def _from(source: Source, problem: Relation | Design) -> Relation | Design:
    interface = Interface(os.path.basename(source.name))
    if isinstance(problem, Relation):
        return replace(problem, interface=interface)
    return replace(problem, circuit=replace(problem.circuit, interface=interface))


def _marked(design: Design, path: str, spec: SpecFile, out: Listener) -> Design:
    source, matters = load_file(path, out.warn), spec.care is not None
    if source.format() != "verilog":
        return reading.marked(design, source, matters)
    marker = hardware(source, spec.verilog._replace(top=None, impl_top=None), (), out)
    return restrict(design, marker.circuit, matters=matters, file=source.name)


def hardware(source: Source, options: VerilogOptions, made: tuple[str, ...], out: Listener) -> Design:
    """Verilog that is no specification. `made` are the patterns of `--outputs`, by which rules are known.

    A plain netlist, such as we write, is read faster without Yosys.
    """
    is_netlist = (
        source.library or source.text.startswith("// Made by aigsynth") or "always" not in source.text
    )
    if is_netlist and options.impl_top is None:
        try:
            return Design.exact(reading.circuit_of(source))
        except InputError:
            if source.library:
                raise  # Yosys would not know the cells.
    from aigsynth.runtime import verilog

    spec = SpecFile(source.name, made, verilog=options._replace(top=options.impl_top or options.top))
    design: Design = verilog.read("circuit", spec, source, out)
    return design


def interface_of(problem: Relation | Design | Monitor) -> Interface:
    if isinstance(problem, Relation):
        return problem.interface
    return (problem.circuit if isinstance(problem, Design) else problem.machine).interface


def check_flag_name(name: str | None, problem: Relation | Design) -> None:
    if name is None:
        return
    if isinstance(problem, SolvedRules):
        raise InputError(
            "--valid-output needs rules that are a relation between ports, "
            "and these have registers, covers, or logic between the anyseq signals and the outputs"
        )
    if isinstance(problem, Design):
        raise InputError("--valid-output needs a relation, and this is a design: it is met on every input")
    if name in problem.inputs or name in problem.outputs:
        raise InputError(f"--valid-output needs a new name, and there is a port {quoted(name)} already")
