"""Line a foreign circuit's ports up with those of its specification."""

from collections import Counter
from collections.abc import Sequence
from urllib.parse import unquote

from aigsynth.aig.graph import FALSE, Aig
from aigsynth.formats.names import near
from aigsynth.formats.source import Say, listed, quoted
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError
from aigsynth.model.relation import Design, Relation


def aligned(circuit: Circuit, problem: Relation | Design, file: str | None, warn: Say) -> Circuit:
    """The circuit may lack inputs that it does not read, and have further outputs."""
    ins: Sequence[int | None] = positions(circuit.inputs, problem.inputs)
    outs: Sequence[int | None] = positions(problem.outputs, circuit.outputs)
    counts_fit = (len(circuit.inputs), len(circuit.outputs)) == (len(problem.inputs), len(problem.outputs))
    if None in (*ins, *outs) and counts_fit and is_anonymous(circuit):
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


def positions(names: Sequence[str], among: Sequence[str]) -> list[int | None]:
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


def is_anonymous(circuit: Circuit) -> bool:
    inputs, outputs = (
        ports[: len(ports) - len(circuit.latches)] for ports in (circuit.inputs, circuit.outputs)
    )
    return all(
        name == f"{kind}{k}"
        for kind, ports in (("i", inputs), ("o", outputs))
        for k, name in enumerate(ports)
    )
