"""Write a circuit as flat BLIF: one table for each AND and each output, or for each LUT or cell."""

from collections.abc import Iterator

from aigsynth.errors import InputError
from aigsynth.formats.blif.cells import cell_for, flip_flop
from aigsynth.formats.names import Namespace, spellings
from aigsynth.logic.tables.isop import cubes_between
from aigsynth.model.circuit import Circuit
from aigsynth.model.mapped import BUFFER, Gate, Mapped

# Besides BLIF's own syntax: Yosys's escape and constants, ABC's constants, and a latch's lack of a clock.
_FORBIDDEN = r"[\s#\0-\x1f\x7f\ufeff\ud800-\udfff]|\\$|^\\|^\$(?=(?:true|false|undef)$)|(?<=^1)'|^N(?=IL$)"
_FORBIDDEN_IN_PORT = _FORBIDDEN + r"|^\$"


def render(circuit: Circuit) -> bytes:
    inner = [name for latch in circuit.latches for name in (*latch.steering, latch.next) if name]
    rules = dict.fromkeys([circuit.name, *circuit.inputs, *circuit.roles, *inner], _FORBIDDEN)
    ports = circuit.primary_inputs + circuit.primary_outputs
    rules |= {name: _FORBIDDEN_IN_PORT for name, _ in ports if circuit.roles.get(name) != "clock"}
    spelling, opening = spellings(rules)
    return "\n".join([*opening, *_lines(circuit, spelling), ".end\n"]).encode()


def _lines(circuit: Circuit, spelling: dict[str, str]) -> Iterator[str]:
    space = Namespace(spelling.values())
    inputs = [space.claim(spelling[name]) for name in circuit.inputs]
    nets = dict(zip(zip(circuit.inputs, circuit.input_lits, strict=True), inputs, strict=True))
    wires: list[tuple[str, int]] = []

    def net(name: str, lit: int, shared: bool = True) -> str:
        """The net for a port or a next state. One name with one function is one net."""
        if (name, lit) not in nets or not shared:
            nets[name, lit] = space.claim(spelling[name]) if name in spelling else space.invent("next")
            wires.append((nets[name, lit], lit))
        return nets[name, lit]

    outputs: dict[tuple[str, int], None] = {}
    declared = []
    for name, lit in circuit.primary_outputs:
        output = net(name, lit, shared=(name, lit) not in outputs)
        outputs[name, lit] = None
        if circuit.roles.get(name) != "clock":
            declared.append(output)
    yield f".model {spelling[circuit.name]}"
    ports = {*circuit.inputs, *circuit.outputs}
    clocks = [spelling[name] for name, role in circuit.roles.items() if role == "clock" and name not in ports]
    yield from _declare(".inputs", inputs[: len(circuit.primary_inputs)])
    yield from _declare(".outputs", declared)
    yield from _declare(".clock", clocks)
    for latch, state, after in zip(circuit.latches, circuit.states, circuit.next_states, strict=True):
        if not latch.controls:
            clock = f" {latch.kind} {spelling[latch.clock] if latch.clock else 'NIL'}" if latch.kind else ""
            yield f".latch {net(latch.next, after)} {nets[state]}{clock} {latch.init}"
        elif (cell_type := latch.cell or cell_for(latch)) and (cell := flip_flop(cell_type)):
            pins = dict(zip(cell.steering, (spelling[name] for name in latch.steering), strict=True))
            pins |= {"D": net(latch.next, after)} if cell.next else {}
            joined = " ".join(f"{pin}={name}" for pin, name in sorted({**pins, "Q": nets[state]}.items()))
            yield f".subckt {cell_type} {joined}"
        else:
            raise InputError("a flip-flop with an enable or a reset that was read from Verilog needs .v")
    if circuit.mapped:
        drivers = dict(zip(circuit.roots, circuit.mapped.outputs, strict=True))
        ends = [(name, drivers[lit]) for name, lit in wires]
        yield from _tables(circuit.mapped, inputs, ends, space.gate_prefix())
        return
    prefix, left, right = space.gate_prefix(), circuit.aig.left, circuit.aig.right
    nodes = ["", *inputs, *(f"{prefix}{gate}" for gate in circuit.gates)]
    for gate in circuit.gates:
        a, b = left[gate], right[gate]
        yield f".names {nodes[a >> 1]} {nodes[b >> 1]} {nodes[gate]}\n{~a & 1}{~b & 1} 1"
    for name, lit in wires:
        yield f".names {nodes[lit >> 1]} {name}\n{~lit & 1} 1" if lit > 1 else f".names {name}" + "\n1" * lit


def _tables(mapped: Mapped, inputs: list[str], ends: list[tuple[str, int]], prefix: str) -> Iterator[str]:
    """A gate takes the name of the first of the `ends` that it drives, so that no buffer passes for a LUT."""
    nets = ["", "", *inputs, *(f"{prefix}{mapped.first_gate + k}" for k in range(len(mapped.gates)))]
    for name, net in reversed(ends):
        if net >= mapped.first_gate:
            nets[net] = name
    buffers = [(name, Gate(BUFFER, (net,))) for name, net in ends if nets[net] != name]
    for name, gate in [*zip(nets[mapped.first_gate :], mapped.gates, strict=True), *buffers]:
        (lut, fanins), rows = gate.as_lut(), 1 << len(gate.fanins)
        yield " ".join([".names", *(nets[net] for net in fanins), name])
        for cube in cubes_between(lut.table, lut.table, len(fanins), rows) or ():
            yield f"{cube} 1".lstrip()


def _declare(keyword: str, names: list[str]) -> Iterator[str]:
    if names:
        rows = (" ".join(names[start : start + 10]) for start in range(0, len(names), 10))
        yield keyword + " " + " \\\n  ".join(rows)
