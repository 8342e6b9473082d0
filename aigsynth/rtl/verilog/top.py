"""The chosen module as a netlist, with its ports as the designer declared them."""

import os
import re
from collections.abc import Sequence

from aigsynth.errors import InputError
from aigsynth.formats.source import quoted
from aigsynth.model.interface import Bus, Interface
from aigsynth.rtl.netlist import names, rtlil
from aigsynth.rtl.netlist.nets import CONSTANTS, Netlist, is_internal
from aigsynth.rtl.netlist.rtlil import Cell, Module, Wire, plain
from aigsynth.rtl.verilog.elaborate import Elaborated
from aigsynth.rtl.verilog.transcript import alias

Bits = list[tuple[str, int]]
"""Bits of ports, each with its net."""


def buses(module: Module) -> list[Bus]:
    return [names.bus(wire, plain(wire.name)) for wire in module.ports]


def place(thing: Module | Cell | Wire) -> tuple[str | None, int | None]:
    """The file in which this is declared, under Yosys's name for it, and its first line."""
    found = re.match(r"(.*?):(\d+)\.\d+-", rtlil.string(thing.attributes.get("src", '""')))
    return (found[1], int(found[2]) or None) if found else (None, None)


class Top:
    """Raises InputError for a module that cannot be logic: one with an inout, a box, or a driven input."""

    def __init__(self, elaborated: Elaborated) -> None:
        self.elaborated, self.name = elaborated, elaborated.name
        self.module, self.design = elaborated.module, {elaborated.module.name: elaborated.module}
        self.buses = buses(self.module)
        for wire in self.module.ports:
            if wire.direction == "inout":
                raise self.error(f"the port {quoted(plain(wire.name))} is an inout, and logic has none", wire)
        for cell in (cell for cell in self.module.cells.values() if not is_internal(cell)):
            kind = quoted(plain(rtlil.origin(cell.type)))
            raise self.error(f"the logic of the module {kind} is unknown; give its file with --source", cell)
        self.netlist = Netlist(self.module, self.design)
        self.inputs, self.outputs = self._bits("input"), self._bits("output")
        self._check_ports()

    def interface(self, what: str, declared: Sequence[Bus]) -> Interface:
        file = os.path.basename(self.elaborated.path)
        return Interface(f"{what} {self.name} in {file}", tuple(declared), self.elaborated.parameters)

    def place(self, thing: Module | Cell | Wire | None = None) -> tuple[str, int | None]:
        """The user's file and line of the module, or of a thing in it."""
        file, line = place(thing or self.module)
        paths = {alias(path): path for path in reversed(self.elaborated.files)}
        return paths.get(file or "", file) or self.elaborated.path, line

    def error(self, cause: str, thing: Module | Cell | Wire | None = None) -> InputError:
        return InputError(cause, *self.place(thing))

    def blame(self, net: int, fault: str) -> InputError:
        """An error about a signal, at the line of its declaration."""
        wire, _ = names.best_wire(self.netlist, net)
        return self.error(f"the signal {quoted(names.label(self.netlist, net))} {fault}", wire)

    def _bits(self, direction: str) -> Bits:
        return [
            pair
            for bus, wire in zip(self.buses, self.module.ports, strict=True)
            if bus.direction == direction
            for pair in zip(bus.bits, self.netlist.nets(wire.pins), strict=True)
        ]

    def _check_ports(self) -> None:
        """Yosys joins the sources of a signal with two drivers, which shows as a driven input or constant."""
        seen: set[str] = set()
        for name, _ in self.inputs + self.outputs:
            if name in seen:
                raise self.error(f"an escaped name and a bit of a vector are both called {quoted(name)}")
            seen.add(name)
        joined = set(CONSTANTS)
        for name, net in self.inputs:
            if net in joined or self.netlist.drivers.get(net):
                raise self.error(
                    f"the input {quoted(name)} is driven, or drives a signal that has two drivers"
                )
            joined.add(net)
        for net in CONSTANTS:
            for step in self.netlist.drivers.get(net, ()):
                raise self.error("this drives a signal that is also given a constant", step.node.cell)
