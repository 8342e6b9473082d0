"""Line a circuit that has registers up with rules, for a check over clock cycles.

One step is one edge of the one clock. An asynchronous reset acts at once, but lasts whole cycles.
"""

from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.latches import folded
from aigsynth.formats.matching import aligned
from aigsynth.formats.source import Say, quoted
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.register import Register, without_controls
from aigsynth.model.relation import Relation

_ONE_CLOCK = "rules are checked over the cycles of one clock that is an input"


def in_step(rules: Problem, circuit: Circuit, file: str | None, warn: Say) -> tuple[Problem, Circuit]:
    """Both with plain registers. The circuit has the rules' inputs and then its own, and their outputs."""
    hardware = Problem.of(folded(circuit))
    clocks = _clocks(rules) | _clocks(hardware)
    if len(clocks) > 1 or any(kind not in ("re", "fe") or name is None for kind, name in clocks):
        raise InputError(f"{_ONE_CLOCK}, and here are several, or a gated one, or transparent latches", file)
    ports = [port for port in hardware.outputs if hardware.roles.get(port[0]) != "clock"]
    hardware.outputs = ports + _watched_next_states(rules, hardware, circuit.register_places, file)
    return _plain(rules, None), _aligned(_plain(hardware, file).circuit(), rules, file, warn)


def _clocks(problem: Problem) -> set[tuple[str, str | None]]:
    """The kind of each clocked register, and the name of its clock if that is an input."""
    names = {lit: name for name, lit in problem.inputs}
    return {
        (each.kind or "re", names.get(each.clock)) for each in problem.registers if each.clock is not None
    }


def _watched_next_states(
    rules: Problem, hardware: Problem, places: dict[str, int], file: str | None
) -> list[tuple[str, int]]:
    """A further output for each next state that the rules watch."""
    found, present = [], dict(hardware.outputs)
    for name in (name for name, _ in rules.outputs if name.endswith("$next") and name not in present):
        if (register := name.removesuffix("$next")) not in places:
            cause = (
                f"the circuit has no register {quoted(register)}, which an anyseq signal of the rules feeds"
            )
            raise InputError(f"{cause}, so what it chose for that signal cannot be told", file)
        found.append((name, hardware.registers[places[register]].next))
    return found


def _plain(problem: Problem, file: str | None) -> Problem:
    """The same machine with every enable, set and reset as logic."""
    aig, states = problem.aig.clone(), [lit for _, lit in problem.states]
    for register in problem.registers:
        if not set(states).isdisjoint(aig.support(register.control_signals)):
            cause = f"a register drives the asynchronous reset of {quoted(register.name)}"
            raise InputError(f"{_ONE_CLOCK}, and {cause}", file)
    registers, forced = without_controls(aig, problem.registers, states)
    plain = problem.substituted(aig, dict(zip(states, forced, strict=True)))
    return replace(
        plain, registers=[Register(each.name, each.state, each.next, each.init) for each in registers]
    )


def _aligned(circuit: Circuit, rules: Problem, file: str | None, warn: Say) -> Circuit:
    """Inputs that the rules do not know, such as a reset, are free. So the circuit keeps them."""
    known, wanted = rules.port_names()
    inputs = (*known, *(name for name, _ in circuit.primary_inputs if name not in known))
    # With its latches as ports whose names no file can have, it is matched like any other circuit.
    states, nexts = ([f"\n{side}{k}" for k in range(len(circuit.latches))] for side in "qd")
    cut = replace(
        circuit,
        inputs=(*(name for name, _ in circuit.primary_inputs), *states),
        outputs=(*(name for name, _ in circuit.primary_outputs), *nexts),
        latches=(),
    )
    found = aligned(cut, Relation(Aig(), (*inputs, *states), (*wanted, *nexts), 0), file, warn)
    return replace(found, inputs=(*inputs, *(name for name, _ in circuit.states)), latches=circuit.latches)
