"""Prepare a Verilog module to be verified: connect its ports as an instance would, and let 'x be anything."""

from collections.abc import Sequence
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.source import counted, quoted
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Bus, base_name
from aigsynth.model.monitor import Monitor
from aigsynth.model.relation import Design, Relation

_CONFLICTS = 200
"""To show that a bit is never 'x. Where that takes more, the bit only gets an input that it does not need."""


def connected(
    problem: Relation | Design | Monitor, module: Design, declared: Sequence[Bus], file: str | None
) -> tuple[Relation | Design | Monitor, Circuit]:
    """`module` is 'x where its care is 0. `declared` are the problem's ports, if it is Verilog too.

    Each bit that can be 'x gets a further input on both sides, such as `x(y)[3]`, for its value then.
    """
    circuit, names = module.circuit, _renaming(module.circuit.interface.buses, declared, file)
    circuit = replace(
        circuit,
        inputs=_renamed(circuit.inputs, names, len(circuit.latches)),
        outputs=_renamed(circuit.outputs, names, len(circuit.latches)),
    )
    doubtful = {k: _undefined(circuit.outputs[k]) for k in _can_be_undefined(module.care)}
    if not doubtful:
        return problem, circuit
    extra, place = list(doubtful.values()), len(circuit.primary_inputs)
    wide, known = _widened(circuit, extra, place), _widened(module.care, extra, place)
    aig, roots = wide.aig.clone(), list(wide.roots)
    knowns = known.instantiate(aig, wide.input_lits)
    for k, free in zip(doubtful, wide.input_lits[place:], strict=False):
        roots[k] = aig.mux(knowns[k], roots[k], free)
    return _with_inputs(problem, extra), wide.with_logic(aig, wide.input_lits, roots)


def _can_be_undefined(care: Circuit) -> list[int]:
    """Yosys gives most case statements an 'x that no input selects."""
    suspects = [k for k, known in enumerate(care.roots) if known != TRUE]
    if not suspects:
        return []
    from aigsynth.sat.solver import Solver

    solver = Solver(care.aig)
    return [k for k in suspects if solver.solve([care.roots[k] ^ 1], _CONFLICTS) is not False]


def _undefined(bit: str) -> str:
    word = base_name(bit)
    return f"x({word}){bit.removeprefix(word)}"


def _renaming(own: Sequence[Bus], declared: Sequence[Bus], file: str | None) -> dict[str, str]:
    """Verilog joins two words by the weight of their bits, whatever their indices are."""
    wanted = {bus.name: bus for bus in declared}
    names: dict[str, str] = {}
    for bus in (bus for bus in own if bus.name in wanted):
        bits, theirs = bus.bits, wanted[bus.name].bits
        if len(bits) != len(theirs):
            sizes = f"{counted(len(bits), 'bit')}, and {len(theirs):,} in the specification"
            raise InputError(f"the port {quoted(bus.name)} has {sizes}", file)
        names.update(zip(bits, theirs, strict=True))
    return names


def _renamed(ports: tuple[str, ...], names: dict[str, str], latches: int) -> tuple[str, ...]:
    count = len(ports) - latches
    return (*(names.get(name, name) for name in ports[:count]), *ports[count:])


def _widened(circuit: Circuit, extra: Sequence[str], place: int) -> Circuit:
    """The circuit with further inputs at this place, which it does not read."""
    aig, inputs = Aig(), (*circuit.inputs[:place], *extra, *circuit.inputs[place:])
    lits = [aig.add_input() for _ in inputs]
    roots = circuit.instantiate(aig, [*lits[:place], *lits[place + len(extra) :]])
    return replace(circuit, aig=aig, inputs=inputs, roots=tuple(roots), words=None)


def _with_inputs(problem: Relation | Design | Monitor, extra: Sequence[str]) -> Relation | Design | Monitor:
    if isinstance(problem, Monitor):
        return problem._replace(machine=_widened(problem.machine, extra, len(problem.inputs)))
    if isinstance(problem, Design):
        place = len(problem.circuit.primary_inputs)
        return Design(_widened(problem.circuit, extra, place), _widened(problem.care, extra, place))
    checker = Circuit(problem.aig, problem.inputs + problem.outputs, ("",), (problem.root,))
    checker = _widened(checker, extra, len(problem.inputs))
    return replace(problem, aig=checker.aig, inputs=(*problem.inputs, *extra), root=checker.roots[0])
