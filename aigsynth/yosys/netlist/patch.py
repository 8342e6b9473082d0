"""The edits to one module, as the lines that a shim applies in order.

    module NAME               what follows edits this module, which is added if it is new
    port MODULE WIRE SIDE     copy a wire of another module, as an input or an output
    wire NAME                 add a wire of one bit
    not CELL Y A              add a gate
    and CELL Y A B
    connect LEFT RIGHT
    pin CELL PORT INDEX BIT   move one bit of a cell's port
    remove CELL
    forget MEMORY             remove a memory that has no cell left

A bit is `0`, `1` or `INDEX:WIRE`. No name in Yosys holds a space, and none goes into a command.
"""

import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace

from aigsynth.model.circuit import Circuit
from aigsynth.yosys.netlist.rtlil import Cell, Module, Pin, Wire


class Patch:
    def __init__(self, module: Module) -> None:
        self._module = module
        self._counter = itertools.count(1)
        self._wires: list[str] = []
        self._gates: list[Cell] = []
        self.ports: list[tuple[str, str, str]] = []
        self.connections: list[tuple[Pin, Pin]] = []
        self.moves: list[tuple[str, str, int, Pin]] = []
        self.removed: list[str] = []
        self.forgotten: list[str] = []

    def add_wire(self) -> Pin:
        self._wires.append(self._fresh_name())
        return self._wires[-1], 0

    def add_circuit(self, circuit: Circuit, inputs: Sequence[Pin]) -> list[Pin]:
        """Add the gates of a circuit, and return its outputs."""
        pins: dict[int, Pin] = {0: "0", 1: "1", **dict(zip(circuit.input_lits, inputs, strict=True))}

        def pin(lit: int) -> Pin:
            if lit not in pins:
                pins[lit] = self._add_gate("$_NOT_", A=pins[lit ^ 1])
            return pins[lit]

        aig = circuit.aig
        for gate in aig.cone(circuit.roots):
            pins[2 * gate] = self._add_gate("$_AND_", A=pin(aig.left[gate]), B=pin(aig.right[gate]))
        return [pin(root) for root in circuit.roots]

    def lines(self) -> Iterator[str]:
        def word(pin: Pin) -> str:
            return pin if isinstance(pin, str) else f"{pin[1]}:{pin[0]}"

        yield f"module {self._module.name}"
        yield from (f"port {' '.join(port)}" for port in self.ports)
        yield from (f"wire {name}" for name in self._wires)
        for gate in self._gates:
            words = [word(pins[0]) for pins in gate.ports.values()]
            yield " ".join([gate.type.strip("$_").lower(), gate.name, *words])
        yield from (f"pin {cell} \\{port} {index} {word(pin)}" for cell, port, index, pin in self.moves)
        yield from (f"remove {name}" for name in self.removed)
        yield from (f"forget {name}" for name in self.forgotten)
        yield from (f"connect {word(left)} {word(right)}" for left, right in self.connections)

    def result(self) -> Module:
        """A copy of the module as a shim will leave it."""
        module, gone = self._module, {*self.removed, *self.forgotten}
        cells = {name: cell for name, cell in module.cells.items() if name not in gone}
        for name, port, index, pin in self.moves:
            pins = cells[name].ports[port]
            cells[name] = replace(
                cells[name], ports={**cells[name].ports, port: [*pins[:index], pin, *pins[index + 1 :]]}
            )
        return Module(
            module.name,
            {**module.wires, **{name: Wire(name) for name in self._wires}},
            {**cells, **{gate.name: gate for gate in self._gates}},
            {name: shape for name, shape in module.memories.items() if name not in gone},
            module.connections + self.connections,
        )

    def _add_gate(self, kind: str, **inputs: Pin) -> Pin:
        output = self.add_wire()
        ports = {port: [pin] for port, pin in {"Y": output, **inputs}.items()}
        self._gates.append(Cell(kind, self._fresh_name(), ports))
        return output

    def _fresh_name(self) -> str:
        names = (f"$aigsynth${number}" for number in self._counter)
        return next(
            name for name in names if name not in self._module.wires and name not in self._module.cells
        )
