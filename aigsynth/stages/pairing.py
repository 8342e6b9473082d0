"""Read a specification and a circuit for `verify`, and line their ports up."""

import os
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats import reading
from aigsynth.formats.latches import folded, folded_design
from aigsynth.formats.matching import aligned, is_anonymous, output_places
from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import load as load_file
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.interface import Interface, base_name
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime import log
from aigsynth.stages import loading, solving
from aigsynth.stages.job import Job, SpecFile


def load_pair(job: Job) -> tuple[Relation | Design | Problem, Circuit]:
    """What the job's candidate must obey, and the candidate with the ports of that.

    If the check has to follow runs, the first is a problem and the circuit keeps its latches. The circuit's
    interface has the words that Verilog declared, for a counterexample to be shown in.
    """
    spec, file, kind, hardware = job.problem, None, None, None
    if isinstance(job.candidate, str):
        source = replace(load_file(job.candidate, log.warn), library=job.cost.library)
        file, kind = job.candidate, source.format()
        hardware = loading.read_hardware(
            source, job.verilog, spec.outputs if isinstance(spec, SpecFile) else ()
        )
    circuit = hardware.circuit() if hardware else job.candidate
    assert isinstance(circuit, Circuit)
    problem = _specification_of(circuit, spec)
    if not problem.is_design:
        problem = solving.at_ports(problem, Context())
    interface = Interface(buses=problem.interface.buses or circuit.interface.buses)
    if hardware and kind == "verilog":
        from aigsynth.formats.verilog.connecting import connected

        problem, circuit = connected(problem, hardware, file)
    if not problem.is_design and (problem.is_sequential or (circuit.latches and interface.buses)):
        from aigsynth.formats.machines import in_step

        problem, circuit = in_step(problem, circuit, file, log.warn)
        return problem, replace(circuit, interface=interface)
    goal = problem.design() if problem.is_design else problem.relation()
    # An enable may be a pin on one side and logic on the other. A picture shows the pins.
    if isinstance(goal, Design) and kind != "dot":
        goal, circuit = folded_design(goal), folded(circuit)
    return goal, replace(aligned(circuit, goal, file, log.warn, kind == "dot"), interface=interface)


def _specification_of(circuit: Circuit, spec: SpecFile | Problem) -> Problem:
    """A file may pass for a relation or for a design. Only the remarks of the chosen reading are logged."""
    made = [base_name(name) for name, _ in circuit.primary_outputs]
    try:
        with log.held_back() as remarks:
            problem = loading.read(spec, made)
    except InputError:
        if (design := _as_plain_design(spec, circuit)) is None:
            log.replay(remarks)
            raise
        return design
    ports = Relation(Aig(), *problem.port_names(), 0)
    if (
        problem.is_relation
        and None in output_places(circuit, ports)
        and (design := _as_plain_design(spec, circuit))
    ):
        return design
    log.replay(remarks)
    return problem


def _as_plain_design(spec: SpecFile | Problem, circuit: Circuit) -> Problem | None:
    """A file that no flag calls a relation is a design if `circuit` has its inputs and outputs.

    Verilog never gets through here, since its reader has made that choice already.
    """
    if (
        not isinstance(spec, SpecFile)
        or spec.ports.is_given
        or spec.is_design
        or not os.path.isfile(spec.path)
    ):
        return None
    try:
        with log.held_back() as remarks:
            problem = reading.design_of(load_file(spec.path, log.warn), PortRequest())
    except InputError:
        return None
    design = problem.design()
    if is_anonymous(circuit):
        fits = (len(design.inputs), len(design.outputs)) == (len(circuit.inputs), len(circuit.outputs))
    else:
        has_latches = bool(circuit.latches and problem.registers)
        fits = has_latches or any(k is not None for k in output_places(circuit, design))
    if fits:
        log.replay(remarks)
    return problem if fits else None
