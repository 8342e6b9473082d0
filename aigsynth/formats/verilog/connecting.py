"""Prepare a Verilog module to be verified: connect its ports as an instance would, and let 'x be anything."""

from collections.abc import Sequence
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.source import counted, quoted
from aigsynth.logic.graph import TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Bus, base_name
from aigsynth.model.problem import Problem

_CONFLICTS = 200
"""The limit on showing that a bit is never 'x. Beyond it, the bit gets an input that it may not need."""


def connected(problem: Problem, module: Problem, file: str | None) -> tuple[Problem, Circuit]:
    """The specification, and the module's circuit with its ports named as the specification's are.

    The module is 'x where its care is 0. Each bit that can be 'x gets a further input on both sides, such as
    `x(y)[3]`, for its value then.
    """
    names, aig = _renaming(module.interface.buses, problem.interface.buses, file), module.aig.clone()
    inputs, outputs = (
        [(names.get(name, name), lit) for name, lit in ports] for ports in (module.inputs, module.outputs)
    )
    ends = [*outputs, *((f"{each.name}$next", each.next) for each in module.registers)]
    lits, extra = [lit for _, lit in ends], []
    for k, known in _doubtful(module):
        word = base_name(ends[k][0])
        extra.append((f"x({word}){ends[k][0].removeprefix(word)}", aig.add_input()))
        lits[k] = aig.mux(known, lits[k], extra[-1][1])
    registers = [
        replace(each, next=lit) for each, lit in zip(module.registers, lits[len(outputs) :], strict=True)
    ]
    outputs = [(name, lit) for (name, _), lit in zip(outputs, lits, strict=False)]
    module = replace(module, aig=aig, inputs=inputs + extra, outputs=outputs, registers=registers)
    wider = problem.aig.clone()
    more = [(name, wider.add_input()) for name, _ in extra]
    return replace(problem, aig=wider, inputs=problem.inputs + more), module.circuit()


def _doubtful(module: Problem) -> list[tuple[int, int]]:
    """The place and the care of each output and next state that may be 'x.

    Yosys gives most case statements an 'x that no input selects, so SAT is asked.
    """
    suspects = [(k, known) for k, known in enumerate(module.care or ()) if known != TRUE]
    if not suspects:
        return []
    from aigsynth.sat.solver import Solver

    solver = Solver(module.aig)
    return [(k, known) for k, known in suspects if solver.solve([known ^ 1], _CONFLICTS) is not False]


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
