"""Load a specification and a circuit for `verify`, and line their ports up."""

import os
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats import reading
from aigsynth.formats.latches import folded, folded_design
from aigsynth.formats.matching import aligned, is_anonymous, output_places
from aigsynth.formats.source import load as load_file
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Bus, Interface, base_name
from aigsynth.model.mapped import Library
from aigsynth.model.monitor import Monitor
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.listener import Listener, Recorder
from aigsynth.runtime.loading import hardware, interface_of, load_checked
from aigsynth.runtime.spec import SpecFile, VerilogOptions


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
            defined = hardware(source, options, spec.outputs if isinstance(spec, SpecFile) else (), out)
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
    made = [base_name(name) for name, _ in circuit.primary_outputs]
    try:
        problem = load_checked(spec, made, heard)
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
