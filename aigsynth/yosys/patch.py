"""The edits to one module, as the lines that a shim applies in order.

    module NAME                    what follows edits this module, which is added if it is new
    port MODULE WIRE SIDE          copy a wire of another module, as an input or an output
    wire NAME                      add a wire of one bit
    not CELL Y A                   add a gate
    and CELL Y A B
    connect LEFT RIGHT
    pin CELL PORT INDEX BIT        move one bit of a cell's port
    remove CELL
    forget MEMORY                  remove a memory that has no cell left

Version 2 of the protocol adds these. A plugin of version 1 would skip them, so it is sent none.

    wire NAME WIDTH
    cell NAME TYPE                 add a cell of any type
    parameter CELL NAME DIGITS     in binary, highest first
    bind CELL PORT BIT...          connect a port, lowest bit first
    attribute WIRE NAME [DIGITS]   set an attribute, or remove it
    probe CELL TYPE MODULE OTHER   add an instance with no ports, and the parameters of another cell
    retype CELL TYPE               make an instance one of another module, with no parameters
    freeze                         keep Yosys from building the module from its source again
    drop                           remove the module

A bit is `0`, `1` or `INDEX:WIRE`. No name in Yosys holds a space, and none goes into a command.
"""

import itertools
from collections.abc import Container, Iterable, Mapping, Sequence

from aigsynth.logic.words import Operation, Words
from aigsynth.model.circuit import Circuit
from aigsynth.model.mapped import Mapped
from aigsynth.rtl.netlist.rtlil import Module, Pin


class Patch:
    def __init__(self, module: Module) -> None:
        self.module = module
        self.lines = [f"module {module.name}"]
        self._counter = itertools.count(1)

    def edit(self, verb: str, *words: str) -> None:
        self.lines.append(" ".join([verb, *words]))

    def add_wire(self, width: int = 1) -> list[Pin]:
        name = self._fresh_name()
        self.edit("wire", name, *[str(width)] * (width != 1))
        return [(name, index) for index in range(width)]

    def add_cell(self, kind: str, parameters: Mapping[str, int], ports: Mapping[str, Sequence[Pin]]) -> str:
        name = self._fresh_name()
        self.edit("cell", name, kind)
        for parameter, value in parameters.items():
            self.edit("parameter", name, f"\\{parameter}", f"{value:032b}")
        for port, pins in ports.items():
            self.edit("bind", name, f"\\{port}", *map(_word, pins))
        return name

    def connect(self, targets: Iterable[Pin], sources: Iterable[Pin]) -> None:
        for target, source in zip(targets, sources, strict=True):
            self.edit("connect", _word(target), _word(source))

    def detach(self, cell: str, port: str, index: int) -> None:
        """Let one output bit of a cell drive nothing."""
        self.edit("pin", cell, f"\\{port}", str(index), _word(self.add_wire()[0]))

    def add_circuit(self, circuit: Circuit, inputs: Sequence[Pin]) -> list[Pin]:
        """Add the gates of a circuit, and return its outputs."""
        aig = circuit.aig
        gates = (
            Operation("and", ((aig.left[k],), (aig.right[k],)), (2 * k,)) for k in aig.cone(circuit.roots)
        )
        return self.add_words(Words(tuple(gates), tuple(circuit.roots)), inputs)

    def add_logic(self, circuit: Circuit, inputs: Sequence[Pin], modules: Container[str]) -> list[Pin]:
        """Add a circuit's LUTs, or its cells if they are all among `modules`, or else its ANDs."""
        if not (circuit.mapped and can_hold(modules, circuit.mapped)):
            return self.add_circuit(circuit, inputs)
        nets: list[Pin] = ["0", "1", *inputs]
        for cell, fanins in circuit.mapped.gates:
            pins, output = [nets[net] for net in fanins], self.add_wire()
            if cell.name:
                ports = {port: [pin] for port, pin in zip(cell.pins, pins, strict=True)}
                self.add_cell(f"\\{cell.name}", {}, {**ports, cell.output_pin: output})
            else:
                name = self.add_cell("$lut", {"WIDTH": len(pins)}, {"A": pins, "Y": output})
                self.edit("parameter", name, "\\LUT", f"{cell.table:0{1 << len(pins)}b}")
            nets += output
        return [nets[net] for net in circuit.mapped.outputs]

    def add_words(self, words: Words, inputs: Sequence[Pin]) -> list[Pin]:
        """Add a cell for each word operator and each plain gate, and return the outputs."""
        pins: dict[int, Pin] = {0: "0", 1: "1", **{2 * k + 2: pin for k, pin in enumerate(inputs)}}
        for operation in words.operations:
            operands = [[self._pin(pins, lit) for lit in bits] for bits in operation.operands]
            pins.update(zip(operation.result, self._add_operation(operation, operands), strict=True))
        return [self._pin(pins, root) for root in words.roots]

    def _add_operation(self, operation: Operation, operands: list[list[Pin]]) -> list[Pin]:
        if operation.is_gate:
            return [self._add_gate("and", *operands[0], *operands[1])]
        result = self.add_wire(len(operation.result))
        if operation.operator == "mux":
            select, then, otherwise = operands
            self.add_cell(
                "$mux", {"WIDTH": len(result)}, {"A": otherwise, "B": then, "S": select, "Y": result}
            )
            return result
        ports = {"A": operands[0], "B": operands[1], "Y": result}
        signed = operation.operator == "lt" and operation.signed
        widths = {f"{port}_WIDTH": len(pins) for port, pins in ports.items()}
        self.add_cell(f"${operation.operator}", {"A_SIGNED": signed, "B_SIGNED": signed, **widths}, ports)
        return result

    def _pin(self, pins: dict[int, Pin], lit: int) -> Pin:
        """The pin of a literal. A negated one gets its inverter when it is first needed."""
        if lit not in pins:
            pins[lit] = self._add_gate("not", pins[lit ^ 1])
        return pins[lit]

    def _add_gate(self, verb: str, *inputs: Pin) -> Pin:
        (output,) = self.add_wire()
        self.edit(verb, self._fresh_name(), *map(_word, (output, *inputs)))
        return output

    def _fresh_name(self) -> str:
        names = (f"$aigsynth${number}" for number in self._counter)
        return next(name for name in names if name not in self.module.wires and name not in self.module.cells)


def can_hold(modules: Container[str], mapped: Mapped) -> bool:
    """Whether a design has a module for each cell. An instance of any other would fail in `hierarchy`."""
    return all(f"\\{gate.cell.name}" in modules for gate in mapped.gates if gate.cell.name)


def _word(pin: Pin) -> str:
    return pin if isinstance(pin, str) else f"{pin[1]}:{pin[0]}"
