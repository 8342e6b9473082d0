"""One bit of one of Yosys's registers, and the latch of a circuit that stands for it."""

from collections.abc import Callable
from typing import NamedTuple

from aigsynth.formats.latches import Control, ControlledLatch
from aigsynth.model.circuit import Latch
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.nets import HIGH, LOW, Node
from aigsynth.rtl.netlist.registers import Edge, clock_edge

REGISTERS = frozenset({"$dff", "$adff", "$aldff", "$dffsr", "$dlatch", "$adlatch", "$dlatchsr"})
"""All that `proc` and `memory_map` make. Enables and synchronous resets are logic there."""
_VALUES = {LOW: 0, HIGH: 1}


class Flop(NamedTuple):
    """Its pins are nets."""

    clock: int
    level: bool
    edge: Edge | None
    """None for a transparent latch, which is open while `clock` is at `level`."""
    data: int
    forced: list[tuple[int, bool, int]]
    """The asynchronous controls, strongest first: each with its active level and the value that it gives."""

    @classmethod
    def of(cls, node: Node, index: int) -> "Flop":
        ports, parameters = node.ports, node.cell.parameters

        def level(port: str) -> bool:
            return rtlil.flag(parameters, f"{port}_POLARITY")

        forced = []
        if "ARST" in ports:
            is_one = rtlil.digits(parameters["ARST_VALUE"])[index] == "1"
            forced = [(ports["ARST"][0], level("ARST"), HIGH if is_one else LOW)]
        elif "ALOAD" in ports:
            forced = [(ports["ALOAD"][0], level("ALOAD"), ports["AD"][index])]
        elif "CLR" in ports:
            forced = [(ports["CLR"][index], level("CLR"), LOW), (ports["SET"][index], level("SET"), HIGH)]
        forced = [(net, active, value) for net, active, value in forced if _VALUES.get(net) != (not active)]
        pin = "CLK" if "CLK" in ports else "EN"
        return cls(ports[pin][0], level(pin), clock_edge(node), ports["D"][index], forced)

    @property
    def steering(self) -> list[int]:
        return [self.clock, *(net for control, _, value in self.forced for net in (control, value))]

    def latch(self, initial: bool | None, name: Callable[[int], str]) -> Latch:
        """`name` says what the circuit calls a net."""
        kind = (("fe", "re") if self.edge else ("al", "ah"))[self.level]
        basics = Latch.init if initial is None else int(initial), kind, name(self.clock), None
        controls = tuple(
            Control(name(net), int(active), _VALUES[value] if value in _VALUES else name(value), True)
            for net, active, value in self.forced
        )
        if not controls:
            return Latch(*basics)
        # A cell in BLIF has no initial value, so one that needs it gets no name there, and is refused.
        return ControlledLatch(*basics, controls, self._gate() if initial is None else None)

    def _gate(self) -> str:
        """Yosys's name for a one-bit cell with these controls, which BLIF needs."""
        family, value = "DFF" if self.edge else "DLATCH", self.forced[0][2]
        levels = "".join("NP"[level] for level in (self.level, *(each[1] for each in reversed(self.forced))))
        if len(self.forced) == 2:
            return f"$_{family}SR_{levels}_"
        return f"$_{family}_{levels}{_VALUES[value]}_" if value in _VALUES else f"$_ALDFF_{levels}_"
