"""Load what a job names, and line a foreign circuit's ports up with those of its specification."""

import contextlib
import os
from collections import Counter
from collections.abc import Sequence
from urllib.parse import unquote

from aigsynth import formats
from aigsynth.aig.graph import FALSE, Aig
from aigsynth.circuit import Circuit
from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import Say, listed, quoted
from aigsynth.job import Source
from aigsynth.relation import Design, Relation


def load(source: Source | Relation | Design, note: Say, warn: Say) -> Relation | Design:
    if not isinstance(source, Source):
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
    source: Source | Relation | Design, candidate: str | Circuit, note: Say, warn: Say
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
    if isinstance(problem, Relation) and None in _positions(problem.outputs, circuit.outputs):
        problem, notes = (design, []) if (design := _as_plain_design(source, circuit)) else (problem, notes)
    for line in notes:
        note(line)
    return problem, _aligned(circuit, problem, file, warn)


def _as_plain_design(source: Source | Relation | Design, circuit: Circuit) -> Design | None:
    """A file that no flag calls a relation is a design if `circuit` has its inputs and outputs."""
    if isinstance(source, Source) and source == Source(source.path) and os.path.isfile(source.path):
        with contextlib.suppress(InputError):
            design = formats.read_design(source.path)
            if _is_anonymous(circuit):
                fits = (len(design.inputs), len(design.outputs)) == (
                    len(circuit.inputs),
                    len(circuit.outputs),
                )
            else:
                fits = any(k is not None for k in _positions(design.outputs, circuit.outputs))
            return design if fits else None
    return None


def _aligned(circuit: Circuit, problem: Relation | Design, file: str | None, warn: Say) -> Circuit:
    """The circuit may lack inputs that it does not read, and have further outputs."""
    ins: Sequence[int | None] = _positions(circuit.inputs, problem.inputs)
    outs: Sequence[int | None] = _positions(problem.outputs, circuit.outputs)
    counts_fit = (len(circuit.inputs), len(circuit.outputs)) == (len(problem.inputs), len(problem.outputs))
    if None in (*ins, *outs) and counts_fit and _is_anonymous(circuit):
        warn("the circuit's ports have no names, so they are matched by position")
        ins, outs = range(len(ins)), range(len(outs))
    roots = []
    for name, position in zip(problem.outputs, outs, strict=True):
        if position is None:
            raise InputError(f"the circuit has no output {quoted(name)}; {near(name, circuit.outputs)}", file)
        roots.append(circuit.roots[position])
    for lit in circuit.aig.support(roots):
        if ins[lit // 2 - 1] is None:
            name = circuit.inputs[lit // 2 - 1]
            cause = f"the circuit reads {quoted(name)}, which is no input of the specification"
            raise InputError(f"{cause}; {near(name, problem.inputs)}", file)
    _check_latches(circuit, problem, outs, file)
    if unchecked := sorted(set(range(len(circuit.outputs))).difference(outs)):
        warn(f"not in the specification, so not checked: {listed(circuit.outputs[k] for k in unchecked)}")
    aig = Aig()
    xs = [aig.add_input() for _ in problem.inputs]
    leaves = {lit: FALSE if k is None else xs[k] for lit, k in zip(circuit.input_lits, ins, strict=True)}
    functions = zip(problem.outputs, aig.copy_from(circuit.aig, roots, leaves), strict=True)
    return Circuit.extract(aig, list(zip(problem.inputs, xs, strict=True)), list(functions))


def _check_latches(
    circuit: Circuit, problem: Relation | Design, outs: Sequence[int | None], file: str | None
) -> None:
    """Logic is compared with the latches cut, which says nothing unless they start alike."""
    expected = problem.circuit.latches if isinstance(problem, Design) else ()
    if len(circuit.latches) != len(expected):
        raise InputError(f"the circuit has {len(circuit.latches)} latches; expected {len(expected)}", file)
    starts = {len(circuit.outputs) - len(expected) + k: latch.init for k, latch in enumerate(circuit.latches)}
    for k, latch in enumerate(expected, -len(expected)):
        if (position := outs[k]) not in starts or (latch.init < 2 and starts[position] != latch.init):
            raise InputError(
                f"latch {quoted(problem.inputs[k])} does not start as it does in the design", file
            )


def _positions(names: Sequence[str], among: Sequence[str]) -> list[int | None]:
    """Where each name is, as it stands, or else as BLIF escapes it or under one of Yosys's aliases."""
    if names == among:
        return list(range(len(names)))
    exact = {name: k for k, name in enumerate(among)}
    spellings = [(spelling, k) for k, name in enumerate(among) for spelling in _spellings(name)]
    uses = Counter(spelling for spelling, _ in spellings)
    loose = {spelling: k for spelling, k in spellings if uses[spelling] == 1}
    return [
        exact[name]
        if name in exact
        else next((loose[each] for each in _spellings(name) if each in loose), None)
        for name in names
    ]


def _spellings(name: str) -> list[str]:
    """Yosys writes `1` as `\\1`. The number that opens a QAIGER symbol is a level, not an alias."""
    whole = unquote(name)
    words = [whole, *(whole.split()[1:] if whole[:1].isdigit() else whole.split())]
    return list(dict.fromkeys([*words, *(word.removeprefix("\\") for word in words)]))


def _is_anonymous(circuit: Circuit) -> bool:
    inputs, outputs = (
        ports[: len(ports) - len(circuit.latches)] for ports in (circuit.inputs, circuit.outputs)
    )
    return all(
        name == f"{kind}{k}"
        for kind, ports in (("i", inputs), ("o", outputs))
        for k, name in enumerate(ports)
    )
