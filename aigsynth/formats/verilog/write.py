"""Write a circuit as Verilog: one `assign` for each AND, LUT or word operator, or its library cells."""

from collections.abc import Iterator, Sequence

from aigsynth.errors import InputError
from aigsynth.formats.latches import Signal
from aigsynth.formats.names import Namespace, escaped
from aigsynth.formats.verilog import mapped
from aigsynth.formats.verilog.header import header
from aigsynth.formats.verilog.ports import FORBIDDEN, identifier, is_ordinary, ports, references
from aigsynth.logic.words import Words
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Bus
from aigsynth.model.register import Register

_EVENTS = {None: "posedge", "re": "posedge", "fe": "negedge"}
_LEVELS = {"ah": "", "al": "!"}


def render(circuit: Circuit) -> bytes:
    return "".join(line + "\n" for line in _lines(circuit)).encode()


def _lines(circuit: Circuit) -> Iterator[str]:
    ends = circuit.primary_outputs
    outputs = [(name, lit) for name, lit in ends if circuit.roles.get(name) != "clock"]
    inputs = [name for name, _ in circuit.primary_inputs]
    nets = dict(ends) | dict(zip(circuit.inputs, circuit.input_lits, strict=True))
    foreign = list(dict.fromkeys(latch.clock for latch in circuit.latches if latch.clock not in nets))
    added = [name or Namespace([*nets, *filter(None, foreign)]).invent("clock") for name in foreign]
    buses = ports(inputs + added, [name for name, _ in outputs], circuit.interface.buses)
    yield from header(circuit, buses)
    space = Namespace(bus.name for bus in buses)
    if circuit.words and not circuit.mapped:
        yield from _operators(circuit.words, buses, space)
        yield "endmodule"
        return
    pins = _pins(buses, "input") + _pins(buses, "output")
    states = [identifier(space.invent(escaped(name, FORBIDDEN))) for name, _ in circuit.states]
    prefix = space.gate_prefix()
    cells, leaves = circuit.mapped, [*pins[: len(inputs)], *states]
    gates = range(cells.first_gate, cells.first_gate + len(cells.gates)) if cells else circuit.gates
    wires = [f"{prefix}{gate}" for gate in gates]
    # A graph numbers one constant before its inputs, and mapped logic numbers two.
    nodes, mapped_nets = ["", *leaves, *wires], ["1'b0", "1'b1", *leaves, *wires]
    drivers = dict(zip(circuit.roots, cells.outputs, strict=True)) if cells else {}

    def value(lit: int) -> str:
        if lit in drivers and lit not in circuit.input_lits:
            return mapped_nets[drivers[lit]]
        return f"1'b{lit}" if lit < 2 else "~" * (lit & 1) + nodes[lit >> 1]

    for state, latch in zip(states, circuit.latches, strict=True):
        yield f"  reg {state} = 1'b{latch.init};" if latch.init < 2 else f"  reg {state};"
    for start in range(0, len(wires), 10):
        yield f"  wire {', '.join(wires[start : start + 10])};"
    if cells:
        yield from mapped.statements(cells, mapped_nets, space)
    else:
        left, right = circuit.aig.left, circuit.aig.right
        for gate in circuit.gates:
            yield f"  assign {nodes[gate]} = {value(left[gate])} & {value(right[gate])};"
    for pin, (_, lit) in zip(pins[len(inputs) + len(added) :], outputs, strict=True):
        yield f"  assign {pin} = {value(lit)};"
    clocks = dict(zip(foreign, pins[len(inputs) :], strict=False))
    for state, latch, after in zip(states, circuit.latches, circuit.next_states, strict=True):
        clock = clocks.get(latch.clock) or value(nets[latch.clock or ""])
        signals: list[Signal] = [False, True, *latch.control_signals]
        spelled = {signal: value(circuit.nets[signal]) for signal in signals}
        for control in latch.asynchronous:
            # Tools match an asynchronous control with its event by name, so it cannot be an expression.
            if (lit := nets[control.net]) < 2 or lit & 1:
                wire = space.invent(f"{prefix}_async")
                yield f"  wire {wire} = {value(lit)};"
                spelled[control.net] = wire
        yield f"  always {_trigger(latch, clock, state, spelled)} {state} <= {value(after)};"
    yield "endmodule"


def _pins(buses: Sequence[Bus], direction: str) -> list[str]:
    return [pin for bus in buses if bus.direction == direction for pin in references(bus)]


def _operators(words: Words, buses: Sequence[Bus], space: Namespace) -> Iterator[str]:
    """Operators need plain unsigned vectors such as `a[7:0]`, so any other port is copied to such a wire."""
    from aigsynth.formats.verilog.words import statements

    twins = []
    for bus in buses:
        if is_ordinary(bus):
            twins.append(bus)
            continue
        name, width = space.invent(f"{bus.direction}_{len(twins)}"), len(bus.bits)
        twins.append(Bus(name, bus.direction, range(width)))
        target, source = (name, identifier(bus.name))[:: 1 if bus.direction == "input" else -1]
        yield f"  wire [{width - 1}:0] {name};"
        yield f"  assign {target} = {source};"
    targets = [references(bus) for bus in twins if bus.direction == "output"]
    yield from statements(words, _pins(twins, "input"), targets, space.gate_prefix())


def _trigger(latch: Register[str], clock: str, state: str, pins: dict[Signal, str]) -> str:
    """All of an `always` block that comes before the assignment of the next state."""
    events, tests = "", ""
    for net, level, value, asynchronous in latch.controls:
        events += f" or {'posedge' if level else 'negedge'} {pins[net]}" if asynchronous else ""
        tests += f" if ({pins[net]})" if level else f" if (!{_primary(pins[net])})"
        tests += "" if value is None else f" {state} <= {pins[value]}; else"
    if latch.kind in _EVENTS:
        return f"@({_EVENTS[latch.kind]} {clock}{events}){tests}"
    if latch.kind in _LEVELS:
        return f"@*{tests} if ({_LEVELS[latch.kind]}({clock}))"
    raise InputError("Verilog has no asynchronous latch of BLIF's kind 'as'; write .blif")


def _primary(value: str) -> str:
    return f"({value})" if value.startswith("~") else value
