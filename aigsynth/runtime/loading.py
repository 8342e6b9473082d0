"""Load the specification and the circuit that a job names."""

import contextlib
import os

from aigsynth import formats
from aigsynth.formats.matching import aligned, is_anonymous, positions
from aigsynth.formats.source import Say, quoted
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.job import SpecFile


def load(source: SpecFile | Relation | Design, note: Say, warn: Say) -> Relation | Design:
    if not isinstance(source, SpecFile):
        return source
    if source.is_design:
        return formats.read_design(source.path, care=source.care, dont_care=source.dont_care, warn=warn)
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
    file = candidate if isinstance(candidate, str) else None
    circuit = formats.read_circuit(candidate, warn=warn) if isinstance(candidate, str) else candidate
    notes: list[str] = []
    try:
        problem = load(source, notes.append, warn)
    except InputError:
        if (design := _as_plain_design(source, circuit)) is None:
            raise
        problem = design
    if isinstance(problem, Relation) and None in positions(problem.outputs, circuit.outputs):
        problem, notes = (design, []) if (design := _as_plain_design(source, circuit)) else (problem, notes)
    for line in notes:
        note(line)
    return problem, aligned(circuit, problem, file, warn)


def _as_plain_design(source: SpecFile | Relation | Design, circuit: Circuit) -> Design | None:
    """A file that no flag calls a relation is a design if `circuit` has its inputs and outputs."""
    if isinstance(source, SpecFile) and source == SpecFile(source.path) and os.path.isfile(source.path):
        with contextlib.suppress(InputError):
            design = formats.read_design(source.path)
            if is_anonymous(circuit):
                fits = (len(design.inputs), len(design.outputs)) == (
                    len(circuit.inputs),
                    len(circuit.outputs),
                )
            else:
                fits = any(k is not None for k in positions(design.outputs, circuit.outputs))
            return design if fits else None
    return None
