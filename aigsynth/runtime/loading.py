"""Load the specification and the circuit that a job names. Verilog goes through `verilog.py`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, Literal

from aigsynth.formats import reading, restrict
from aigsynth.formats.latches import folded, folded_design
from aigsynth.formats.matching import aligned, is_anonymous, output_places
from aigsynth.formats.ports import Request
from aigsynth.formats.source import Source, quoted
from aigsynth.formats.source import load as load_file
from aigsynth.model.answer import SolvedRules
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError
from aigsynth.model.interface import Bus, Interface
from aigsynth.model.mapped import Library
from aigsynth.model.monitor import Monitor
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.listener import Listener, Recorder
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


def load_circuit(path: str, options: VerilogOptions, out: Listener) -> Circuit:
    source = load_file(path, out.warn)
    return (
        _hardware(source, options, (), out).circuit
        if source.format() == "verilog"
        else reading.circuit_of(source)
    )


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
    request = Request(spec.outputs, spec.outputs_file, spec.polarity, spec.cut_latches, out.note)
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
    marker = _hardware(source, spec.verilog._replace(top=None, impl_top=None), (), out)
    return restrict(design, marker.circuit, matters=matters, file=source.name)


def _hardware(source: Source, options: VerilogOptions, made: tuple[str, ...], out: Listener) -> Design:
    """Verilog that is no specification. A plain netlist, such as we write, is read faster without Yosys."""
    if options.impl_top is None:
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


def load_pair(
    spec: SpecFile | Relation | Design,
    candidate: str | Circuit,
    options: VerilogOptions,
    out: Listener,
    library: Library | None = None,
) -> tuple[Relation | Design | Monitor, Circuit]:
    """A specification, and a circuit that has been given its ports.

    Against rules, the circuit keeps its latches. Its interface has the words that Verilog declared.
    """
    file, kind, defined = None, None, None
    if isinstance(candidate, str):
        source = replace(load_file(candidate, out.warn), library=library)
        file, kind = candidate, source.format()
        if kind == "verilog":
            defined = _hardware(source, options, spec.outputs if isinstance(spec, SpecFile) else (), out)
        candidate = defined.circuit if defined else reading.circuit_of(source)
    problem = _specification_of(candidate, spec, out)
    buses: tuple[Bus, ...] = interface_of(problem).buses or candidate.interface.buses
    if defined:
        from aigsynth.formats.verilog.connecting import connected

        problem, candidate = connected(problem, defined, interface_of(problem).buses, file)
    if isinstance(problem, Monitor) or (isinstance(problem, Relation) and candidate.latches and buses):
        from aigsynth.formats.machines import watched

        problem, candidate = watched(problem, candidate, file, out.warn)
    else:
        # An enable may be a pin on one side and logic on the other. A picture shows the pins.
        if isinstance(problem, Design) and kind != "dot":
            problem, candidate = folded_design(problem), folded(candidate)
        candidate = aligned(candidate, problem, file, out.warn, kind == "dot")
    return problem, replace(candidate, interface=Interface(buses=buses))


def _specification_of(
    circuit: Circuit, spec: SpecFile | Relation | Design, out: Listener
) -> Relation | Design | Monitor:
    """A file may pass for a relation or for a design. Only the reading that is kept gets to speak."""
    heard = Recorder()
    made = [name.partition("[")[0] for name, _ in circuit.primary_outputs]
    try:
        problem: Relation | Design | Monitor = _load(spec, heard, "check", made=made)
    except InputError:
        if (design := _as_plain_design(spec, circuit, out)) is None:
            heard.replay(out)
            raise
        return design
    is_misread = isinstance(problem, Relation) and None in output_places(circuit, problem)
    if is_misread and (design := _as_plain_design(spec, circuit, out)):
        return design
    heard.replay(out)
    return problem


def _as_plain_design(spec: SpecFile | Relation | Design, circuit: Circuit, out: Listener) -> Design | None:
    """A file that no flag calls a relation is a design if `circuit` has its inputs and outputs.

    Verilog never gets through here, since its reader has made that choice already.
    """
    if not isinstance(spec, SpecFile) or spec.is_relation or spec.is_design or not os.path.isfile(spec.path):
        return None
    heard = Recorder()
    try:
        design = reading.read_design(spec.path, warn=heard.warn)
    except InputError:
        return None
    if is_anonymous(circuit):
        fits = (len(design.inputs), len(design.outputs)) == (len(circuit.inputs), len(circuit.outputs))
    else:
        has_latches = bool(circuit.latches and design.circuit.latches)
        fits = has_latches or any(k is not None for k in output_places(circuit, design))
    if fits:
        heard.replay(out)
    return design if fits else None
