"""Match the ports and latches of a circuit that is to be verified with those of its specification."""

from collections import Counter
from collections.abc import Sequence

from aigsynth.errors import InputError
from aigsynth.formats.latches import Signal, same_controls
from aigsynth.formats.names import is_spelling, near, unescaped
from aigsynth.formats.source import Say, listed, quoted
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation

_Places = list[int | None]
_OPPOSITES = {"re": "fe", "fe": "re", "ah": "al", "al": "ah"}


def aligned(
    circuit: Circuit, problem: Relation | Design, file: str | None, warn: Say, drawn: bool = False
) -> Circuit:
    """The circuit with the ports of `problem`. It may lack unread inputs, and have further outputs.

    Latches must start and be clocked alike, unless the circuit is only `drawn`, which shows neither.
    """
    expected = problem.circuit.latches if isinstance(problem, Design) else ()
    if len(circuit.latches) != len(expected):
        raise InputError(f"the circuit has {len(circuit.latches)} latches; expected {len(expected)}", file)
    ins, outs = _places(circuit, problem, warn)
    roots = {k: circuit.roots[place] for k, place in enumerate(outs) if place is not None}
    if isinstance(problem, Design) and expected:
        if drawn:
            warn("a picture does not show how latches start or are clocked, so that is not checked")
        else:
            _check_latches(circuit, problem.circuit, ins, outs, roots, file)
    for k, name in enumerate(problem.outputs):
        if k not in roots:
            raise InputError(f"the circuit has no output {quoted(name)}; {near(name, circuit.outputs)}", file)
    for lit in circuit.aig.support(list(roots.values())):
        if ins[lit // 2 - 1] is None:
            name = circuit.inputs[lit // 2 - 1]
            cause = f"the circuit reads {quoted(name)}, which is no input of the specification"
            raise InputError(f"{cause}; {near(name, problem.inputs)}", file)
    spare = (circuit.outputs[k] for k in sorted(set(range(len(circuit.outputs))).difference(outs)))
    if unchecked := [name for name in spare if circuit.roles.get(name) != "clock"]:
        warn(f"not in the specification, so not checked: {listed(unchecked)}")
    aig = Aig()
    xs = [aig.add_input() for _ in problem.inputs]
    leaves = {lit: FALSE if k is None else xs[k] for lit, k in zip(circuit.input_lits, ins, strict=True)}
    lits = aig.copy_from(circuit.aig, [roots[k] for k in range(len(roots))], leaves)
    inputs, outputs = zip(problem.inputs, xs, strict=True), zip(problem.outputs, lits, strict=True)
    return Circuit.extract(aig, list(inputs), list(outputs))


def _places(circuit: Circuit, problem: Relation | Design, warn: Say) -> tuple[_Places, _Places]:
    """Where each input of the circuit is in the problem, and each output of the problem in the circuit."""
    count = len(circuit.latches)
    ours, theirs = len(problem.inputs) - count, len(circuit.inputs) - count
    ins = _input_places(circuit.inputs[:theirs], problem.inputs[:ours], _has_clash(problem))
    states = _input_places(circuit.inputs[theirs:], problem.inputs[ours:], renamed=True)
    ins += [None if k is None else ours + k for k in states]
    nexts = {k: place for place, k in enumerate(states, len(circuit.outputs) - count)}
    outs = output_places(circuit, problem) + [nexts.get(k) for k in range(count)]
    counts_fit = (len(circuit.inputs), len(circuit.outputs)) == (len(problem.inputs), len(problem.outputs))
    if None in (*ins, *outs) and counts_fit:
        if is_anonymous(circuit):
            warn("the circuit's ports have no names, so they are matched by position")
        elif isinstance(problem, Design) and is_anonymous(problem.circuit) and set(outs) == {None}:
            warn("the design's ports have no names, so they are matched by position")
        else:
            return ins, outs
        return list(range(len(ins))), list(range(len(outs)))
    return ins, outs


def output_places(circuit: Circuit, problem: Relation | Design) -> _Places:
    """Where each output of the problem is among the circuit's. Next states are left out."""
    design = problem.circuit if isinstance(problem, Design) else None
    names = [name for name, _ in design.primary_outputs] if design else problem.outputs
    written = [name for name, _ in circuit.primary_outputs]
    ports = [k for k, name in enumerate(names) if not design or design.roles.get(name) != "clock"]
    places = positions(names, written)
    if _is_as_written(written, [names[k] for k in ports], _has_clash(problem)):
        for place, k in enumerate(ports):
            places[k] = place
    return places


def _input_places(written: Sequence[str], names: Sequence[str], renamed: bool) -> _Places:
    if _is_as_written(written, names, renamed):
        return [*range(len(names)), *[None] * (len(written) - len(names))]
    return positions(written, names)


def _has_clash(problem: Relation | Design) -> bool:
    """Whether two ports have one name, so that a writer may have had to give one a suffix."""
    return len({*problem.inputs, *problem.outputs}) < len(problem.inputs) + len(problem.outputs)


def _is_as_written(written: Sequence[str], names: Sequence[str], renamed: bool) -> bool:
    """Whether exact names do not settle it, and `written` starts with `names` as our writers spell them."""
    if len(written) < len(names) or len(set(names).intersection(written)) == len(names):
        return False
    return all(is_spelling(a, b, renamed) for a, b in zip(written, names, strict=False))


def _check_latches(
    circuit: Circuit, design: Circuit, ins: _Places, outs: _Places, roots: dict[int, int], file: str | None
) -> None:
    """Raise InputError unless the latches are alike. Only then may the logic be compared with them cut.

    A clock or a reset that the design makes by logic has no port, so its literal here joins `roots`.
    """
    known: dict[Signal, int] = {False: FALSE, True: TRUE}
    known |= {design.inputs[k]: 2 * place + 2 for place, k in enumerate(ins) if k is not None}
    inputs, outputs = set(design.inputs), {name: k for k, (name, _) in enumerate(design.primary_outputs)}

    def is_same(signal: Signal, wanted: Signal, invert: bool = False) -> bool:
        lit = circuit.nets[signal] ^ invert if signal in circuit.nets else None
        if wanted in known or wanted in inputs:
            return lit is not None and lit == known.get(wanted)
        if isinstance(wanted, str) and wanted in outputs:
            if lit is not None and design.roles.get(wanted) == "clock" and wanted not in bound:
                bound.add(wanted)
                roots[outputs[wanted]] = lit
            return lit is not None and lit == roots.get(outputs[wanted])
        return not invert and is_spelling(str(signal), str(wanted))

    bound: set[str] = set()
    for k, wanted in enumerate(design.latches, -len(design.latches)):
        name, place = quoted(design.inputs[k]), outs[k]
        if place is None:
            states = [state for state, _ in circuit.states]
            raise InputError(f"the circuit has no latch {name}; {near(design.inputs[k], states)}", file)
        latch = circuit.latches[place - len(circuit.outputs)]
        if wanted.initial is not None and latch.init != wanted.init:
            raise InputError(f"latch {name} does not start as it does in the design", file)
        # A latch with no kind is on the one implied clock, which stands for any clock's edge.
        kinds = (latch.kind or "re", wanted.kind or "re")
        invert = _OPPOSITES.get(kinds[0]) == kinds[1]
        is_clocked_alike = (invert or kinds[0] == kinds[1]) and (
            is_same(latch.clock, wanted.clock, invert)
            if latch.clock and wanted.clock
            else not (invert and latch.kind and wanted.kind)
        )
        if not is_clocked_alike:
            raise InputError(f"latch {name} is not clocked as it is in the design", file)
        if not same_controls(latch, wanted, is_same):
            raise InputError(f"latch {name} is not set and reset as it is in the design", file)


def positions(names: Sequence[str], among: Sequence[str]) -> list[int | None]:
    """Where each name is, as it stands, or else as BLIF escapes it or under one of Yosys's aliases."""
    if tuple(names) == tuple(among):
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
    """The forms that a name may be matched by: unescaped, and each of its aliases.

    Yosys writes `1` as `\\1`. The number that opens a QAIGER symbol is a level, not an alias.
    """
    whole = unescaped(name)
    words = [whole, *(whole.split()[1:] if whole[:1].isdigit() else whole.split())]
    return list(dict.fromkeys([*words, *(word.removeprefix("\\") for word in words)]))


def is_anonymous(circuit: Circuit) -> bool:
    """Whether the ports have only the names that a reader gives where the file has none."""
    sides = (("i", circuit.primary_inputs), ("o", circuit.primary_outputs))
    return all(name == f"{kind}{k}" for kind, ports in sides for k, (name, _) in enumerate(ports))
