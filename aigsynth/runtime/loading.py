"""Load the specification and the circuit that a job names."""

import os

from aigsynth import formats
from aigsynth.formats.latches import folded, folded_design
from aigsynth.formats.matching import aligned, is_anonymous, output_places
from aigsynth.formats.reading import circuit_of
from aigsynth.formats.source import Say, quoted
from aigsynth.formats.source import load as load_file
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.job import SpecFile


def load(source: SpecFile | Relation | Design, note: Say, warn: Say) -> Relation | Design:
    if not isinstance(source, SpecFile):
        return source
    if source.is_design:
        return formats.read_design(
            source.path,
            care=source.care,
            dont_care=source.dont_care,
            outputs=source.outputs,
            outputs_file=source.outputs_file,
            warn=warn,
        )
    return formats.read(
        source.path,
        outputs=source.outputs,
        outputs_file=source.outputs_file,
        polarity=source.polarity,
        cut_latches=source.cut_latches,
        pla_relation=source.pla_relation,
        note=note,
        warn=warn,
    )


def check_flag_name(name: str | None, problem: Relation | Design) -> None:
    if name is None:
        return
    if isinstance(problem, Design):
        raise InputError("--valid-output needs a relation, and this is a design: it is met on every input")
    if name in problem.inputs or name in problem.outputs:
        raise InputError(f"--valid-output needs a new name, and there is a port {quoted(name)} already")


def load_pair(
    source: SpecFile | Relation | Design, candidate: str | Circuit, note: Say, warn: Say
) -> tuple[Relation | Design, Circuit]:
    """A specification, and a circuit that has been given exactly its ports."""
    file, drawn = None, False
    if isinstance(candidate, str):
        result = load_file(candidate, warn)
        file, drawn, candidate = candidate, result.format() == "dot", circuit_of(result)
    problem = _specification_of(candidate, source, note, warn)
    # An enable may be a pin on one side and logic on the other. A picture shows the pins.
    if isinstance(problem, Design) and not drawn:
        problem, candidate = folded_design(problem), folded(candidate)
    return problem, aligned(candidate, problem, file, warn, drawn)


def _specification_of(
    circuit: Circuit, source: SpecFile | Relation | Design, note: Say, warn: Say
) -> Relation | Design:
    """A file may pass for a relation or for a design. Only the reading that is kept gets to speak."""
    notes: list[str] = []
    warnings: list[str] = []
    problem: Relation | Design
    try:
        problem = load(source, notes.append, warnings.append)
    except InputError:
        if (design := _as_plain_design(source, circuit, warn)) is None:
            raise
        return design
    is_misread = isinstance(problem, Relation) and None in output_places(circuit, problem)
    if is_misread and (design := _as_plain_design(source, circuit, warn)):
        return design
    for say, lines in ((warn, warnings), (note, notes)):
        for line in lines:
            say(line)
    return problem


def _as_plain_design(source: SpecFile | Relation | Design, circuit: Circuit, warn: Say) -> Design | None:
    """A file that no flag calls a relation is a design if `circuit` has its inputs and outputs."""
    if not (isinstance(source, SpecFile) and source == SpecFile(source.path) and os.path.isfile(source.path)):
        return None
    warnings: list[str] = []
    try:
        design = formats.read_design(source.path, warn=warnings.append)
    except InputError:
        return None
    if is_anonymous(circuit):
        fits = (len(design.inputs), len(design.outputs)) == (len(circuit.inputs), len(circuit.outputs))
    else:
        has_latches = bool(circuit.latches and design.circuit.latches)
        fits = has_latches or any(k is not None for k in output_places(circuit, design))
    for line in warnings if fits else ():
        warn(line)
    return design if fits else None
