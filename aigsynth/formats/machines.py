"""Line a circuit that has registers up with rules, for a check over clock cycles.

One step is one edge of the one clock. An asynchronous reset acts at once, but lasts whole cycles.
"""

from collections.abc import Sequence
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.latches import folded
from aigsynth.formats.matching import aligned
from aigsynth.formats.source import Say, quoted
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.monitor import Monitor
from aigsynth.model.register import Register, without_controls
from aigsynth.model.relation import Relation

_ONE_CLOCK = "rules are checked over the cycles of one clock that is an input"


def watched(
    rules: Relation | Monitor, circuit: Circuit, file: str | None, warn: Say
) -> tuple[Relation | Monitor, Circuit]:
    """Both with plain latches. The circuit has the rules' inputs and then its own, and the rules' outputs."""
    machines = [circuit, *([rules.machine] if isinstance(rules, Monitor) else [])]
    clocks = {(latch.kind or "re", latch.clock) for each in machines for latch in each.latches if latch.clock}
    inputs = {*rules.inputs, *(name for name, _ in circuit.primary_inputs)}
    if len(clocks) > 1 or any(kind not in ("re", "fe") or net not in inputs for kind, net in clocks):
        raise InputError(f"{_ONE_CLOCK}, and here are several, or a gated one, or transparent latches", file)
    if isinstance(rules, Monitor):
        rules = rules._replace(machine=_stepped(rules.machine, None))
        circuit = _with_next_states(folded(circuit), rules.outputs, file)
    return rules, _aligned(_stepped(circuit, file), rules, file, warn)


def register_places(circuit: Circuit) -> dict[str, int]:
    """By name. Our Verilog gives a register that is an output port the suffix `_1`, so both names count."""
    places = {name.removesuffix("_1"): k for k, (name, _) in enumerate(circuit.states)}
    return places | {name: k for k, (name, _) in enumerate(circuit.states)}


def _with_next_states(circuit: Circuit, wanted: Sequence[str], file: str | None) -> Circuit:
    """The circuit with a further output for each next state that the rules watch."""
    places, count = register_places(circuit), len(circuit.primary_outputs)
    names = [name for name in wanted if name.endswith("$next") and name not in circuit.outputs[:count]]
    roots = []
    for register in (name.removesuffix("$next") for name in names):
        if register not in places:
            cause = (
                f"the circuit has no register {quoted(register)}, which an anyseq signal of the rules feeds"
            )
            raise InputError(f"{cause}, so what it chose for that signal cannot be told", file)
        roots.append(circuit.next_states[places[register]])
    outputs = (*circuit.outputs[:count], *names, *circuit.outputs[count:])
    return replace(circuit, outputs=outputs, roots=(*circuit.roots[:count], *roots, *circuit.roots[count:]))


def _stepped(circuit: Circuit, file: str | None) -> Circuit:
    """The same machine with every enable, set and reset as logic."""
    circuit = folded(circuit)
    aig, states = circuit.aig.clone(), {lit for _, lit in circuit.states}
    for net, _, value, _ in (control for latch in circuit.latches for control in latch.controls):
        if not states.isdisjoint(aig.support([circuit.nets[net], circuit.nets[value]])):
            raise InputError(
                f"{_ONE_CLOCK}, and a register drives the asynchronous reset {quoted(net)}", file
            )
    plain, roots = without_controls(aig, circuit.registers(aig), [lit for _, lit in circuit.primary_outputs])
    stepped = circuit.with_logic(aig, circuit.input_lits, [*roots, *(each.next for each in plain)])
    return replace(stepped, latches=tuple(Register(each.name, each.name, "", each.init) for each in plain))


def _aligned(circuit: Circuit, rules: Relation | Monitor, file: str | None, warn: Say) -> Circuit:
    """Inputs that the rules do not know, such as a reset, are free. So the circuit keeps them."""
    count, known = len(circuit.latches), set(rules.inputs)
    own = [name for name, _ in circuit.primary_inputs if name not in known]
    # With its latches as ports whose names no file can have, it is matched like any other circuit.
    states, nexts = ([f"\n{side}{k}" for k in range(count)] for side in "qd")
    cut = replace(
        circuit,
        inputs=(*(name for name, _ in circuit.primary_inputs), *states),
        outputs=(*(name for name, _ in circuit.primary_outputs), *nexts),
        latches=(),
    )
    ports = Relation(Aig(), (*rules.inputs, *own, *states), (*rules.outputs, *nexts), 0)
    found = aligned(cut, ports, file, warn)
    inputs = (*rules.inputs, *own, *(name for name, _ in circuit.states))
    return replace(found, inputs=inputs, latches=circuit.latches)
