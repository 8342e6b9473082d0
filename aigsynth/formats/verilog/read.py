"""Read one flat Verilog module of `assign` statements, library cells and simple `always` blocks.

This is for checking results, and shares no code with the writer. It refuses all else, which goes to Yosys.
Statements may come in any order, but a name is declared before it is used, and no statement may
depend on itself.
"""

import re

from aigsynth.formats.names import near
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import MAX_PORTS, Source, quoted
from aigsynth.formats.verilog import expressions
from aigsynth.formats.verilog.nets import PLAIN, Nets
from aigsynth.logic.graph import TRUE
from aigsynth.logic.tables import formulas
from aigsynth.model.interface import Bus, Interface
from aigsynth.model.mapped import GateType
from aigsynth.model.register import NO_INIT, Control, Register, kind_of

_OPERAND = rf"(~?)({PLAIN}(?:\[[0-9]+\])?|\\\S++ )"
_GATE = re.compile(rf"\s*+assign ({PLAIN}) = {_OPERAND} & {_OPERAND};")
_WIRES = re.compile(rf"\s*+wire ((?!signed\b){PLAIN}(?:, {PLAIN})*+);")
"""The two statements that make up nearly all of a large netlist. They are taken whole, for speed."""
_FIXED_PARAMETER = re.compile(r"parameter (\S+) +=(.*);\n +if \(\1 +!=\2\) begin : \w+ \w+ stop \(\); end\b")
"""A parameter that cannot be given another value. No expression may read it."""

_Update = tuple[list[str], list[int]]
"""The bits on the left of an assignment, and a literal for each."""


def parse(source: Source) -> ParsedFile:
    return _Module(source).network()


class _Module(Nets):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.starts: dict[str, int] = {}
        """The initial value of each bit of each `reg` that no `always` block has written yet."""
        self.registers: list[Register[int]] = []

    def network(self) -> ParsedFile:
        self.expect("module")
        name, order = self.identifier(), self._header()
        while not self.accept("endmodule"):
            self._statement()
            self._netlist()
        if self.next:
            raise self.unexpected("nothing after the one module")
        if odd := sorted({bus.name for bus in self.buses.values() if bus.direction} ^ order.keys()):
            raise self.error(f"port {quoted(odd[0])} needs both a direction and a place in the header", 0)
        if self.starts:
            raise self.error(f"reg {quoted(next(iter(self.starts)))} has no driver", self.end)
        buses = [self.buses[port] for port in order]
        self.source.limit(sum(len(bus.indices or [0]) for bus in buses), MAX_PORTS, "ports")
        inputs, outputs = (
            [(self._name(bit), self.read(bit)) for bus in buses if bus.direction == way for bit in bus.bits]
            for way in ("input", "output")
        )
        pins = [lit for each in self.registers for lit in (each.state, each.next, *each.steering)]
        final = self.resolved([*pins, *(lit for _, lit in outputs)])
        return ParsedFile(
            self.aig,
            inputs,
            [(port, final[lit]) for port, lit in outputs],
            [register.map(final.__getitem__) for register in self.registers],
            name=self._name(name),
            interface=Interface(buses=tuple(bus._replace(name=self._name(bus.name)) for bus in buses)),
        )

    def _name(self, spelling: str) -> str:
        return self.source.port_name(spelling.removeprefix("\\").replace(" ", ""), None)

    def _header(self) -> dict[str, None]:
        ports: list[str] = []
        shape = None
        if self.accept("(") and not self.accept(")"):
            while not ports or self.expect(",", ")") == ",":
                if self.next in ("input", "output"):
                    shape = self._shape()
                ports.append(self._declare(*shape) if shape else self.identifier())
        self.expect(";")
        return dict.fromkeys(ports)

    def _netlist(self) -> None:
        """Take plain gates and wires for as long as they are right. `_statement` explains any others."""
        text, offset = self.source.text, self.end
        buses, values, and_ = self.buses, self.values, self.aig.and_
        while not self.early:
            if gate := _GATE.match(text, offset):
                target, not_a, a, not_b, b = gate.groups()
                is_free = target in buses and buses[target].indices is None and target not in values
                if not (is_free and a in values and b in values):
                    break
                values[target] = and_(values[a] ^ len(not_a), values[b] ^ len(not_b))
                offset = gate.end()
            elif (wires := _WIRES.match(text, offset)) and buses.keys().isdisjoint(
                names := wires[1].split(", ")
            ):
                buses.update({name: Bus(name, "") for name in names})
                offset = wires.end()
            else:
                break
        self.seek(offset)

    def _statement(self) -> None:
        self.reads = []
        if self.next in ("input", "output", "wire", "reg"):
            shape = self._shape()
            self._declare(*shape)
            while self.expect(",", ";") == ",":
                self._declare(*shape)
        elif self.accept("assign"):
            self._assign()
            while self.expect(",", ";") == ",":
                self._assign()
        elif self.accept("always"):
            self._always()
        elif fixed := _FIXED_PARAMETER.match(self.source.text, self.start):
            self.seek(fixed.end())
        else:
            self._instance()

    def _shape(self) -> tuple[Bus, bool]:
        """What stands before the names of a declaration: a bus that has no name yet, and whether `reg`."""
        direction = self.take() if self.next in ("input", "output") else ""
        is_reg = not self.accept("wire") and self.accept("reg")
        signed, indices = self.accept("signed"), None
        if ends := self.indices():
            high, low = ends
            indices = range(low, high + 1) if low <= high else range(low, high - 1, -1)
        return Bus("", direction, indices, signed), is_reg

    def _declare(self, shape: Bus, is_reg: bool) -> str:
        self.grow(len(shape.indices or ()))
        start, bus = self.start, shape._replace(name=self.identifier())
        known = self.buses.setdefault(bus.name, bus)
        # A port may be declared again as a wire or a reg.
        if known is not bus and (bool(known.direction) == bool(bus.direction) or known[2:] != bus[2:]):
            raise self.error(f"net {quoted(bus.name)} is declared twice", start)
        if bus.direction:
            self.buses[bus.name] = bus
        bits = bus.bits
        if is_reg or bus.direction == "input":
            self.drive(bits, [self.aig.add_input() for _ in bits], start)
        word = expressions.assigned(self, len(bits)) if self.accept("=") else []
        if is_reg and max(word, default=TRUE) > TRUE:
            raise self.error("expected a constant as the initial value", start)
        if is_reg:
            self.starts |= zip(bits, word or [NO_INIT] * len(bits), strict=True)
        elif word:
            self.drive(bits, word, start)
        return bus.name

    def _assign(self) -> None:
        start = self.start
        self.drive(*self._assignment("="), start)

    def _assignment(self, sign: str) -> _Update:
        is_list = self.accept("{")
        parts = [self.selection()]
        while is_list and self.expect(",", "}") == ",":
            parts.append(self.selection())
        self.expect(sign)
        targets = [bit for part in reversed(parts) for bit in part.bits]
        return targets, expressions.assigned(self, len(targets))

    def _always(self) -> None:
        """`@(posedge c or ...)` or `@*`, and a chain of `if` and `else` around writes to one target.

        The clock is the first event, or if there is none, the last `if`.
        """
        start, events = self.start, self._events()
        tests, loads, (targets, word) = self._branches()
        if events:
            (clock, level), *resets = events
        elif tests and loads.pop() is None:
            (clock, level), resets = tests.pop(), tests
        else:
            raise self.error("expected a latch in this block; write plain logic with assign", start)
        if tests[: len(resets)] != resets or None in loads[: len(resets)]:
            raise self.error("expected the clock first, and then an event for each reset, in order", start)
        if any(load and load[0] != targets for load in loads):
            raise self.error("expected every assignment of the block to have the same target", start)
        kind = kind_of(bool(events), level)
        for k, bit in enumerate(targets):
            if bit not in self.starts:
                raise self.error(f"expected a reg with no other driver, found {quoted(bit)}", start)
            controls = tuple(
                Control(lit, active, load and load[1][k], position < len(resets))
                for position, ((lit, active), load) in enumerate(zip(tests, loads, strict=True))
            )
            name, state, init = self._name(bit), self.values[bit], self.starts.pop(bit)
            self.registers.append(Register(name, state, word[k], init, kind, clock, controls))

    def _events(self) -> list[tuple[int, bool]]:
        """Each signal that a block waits for, and the level that it goes to."""
        events: list[tuple[int, bool]] = []
        self.expect("@")
        if self.expect("(", "*") == "(":
            while not events or self.expect("or", ",", ")") != ")":
                level = self.expect("posedge", "negedge") == "posedge"
                events.append((expressions.bit(self), level))
        return events

    def _branches(self) -> tuple[list[tuple[int, bool]], list[_Update | None], _Update]:
        """The test of each `if`, what it loads or None if it is an enable, and the last assignment."""
        tests: list[tuple[int, bool]] = []
        loads: list[_Update | None] = []
        while True:
            if has_test := self.accept("if"):
                self.expect("(")
                tests.append(expressions.condition(self))
                self.expect(")")
                loads.append(None)
            if self.next != "if":
                update = self._assignment("<=")
                self.expect(";")
                if not (has_test and self.accept("else")):
                    return tests, loads, update
                loads[-1] = update

    def _instance(self) -> None:
        """`CELL name (.PIN(net), ...);`. Its output may be left open."""
        start, cell = self.start, self._cell()
        pins: dict[str, int] = {}
        targets: list[str] = []
        open_pins = [*cell.pins, cell.output_pin]
        separator = "("
        while separator != ")":
            self.expect(".")
            offset, pin = self.start, self._name(self.identifier())
            if pin not in open_pins:
                raise self.error(f"cell {quoted(cell.name)} has no further pin {quoted(pin)}", offset)
            open_pins.remove(pin)
            self.expect("(")
            if self.next != ")" and pin in cell.pins:
                pins[pin] = expressions.bit(self)
            elif self.next != ")" and len(targets := self.selection().bits) > 1:
                raise self.error(f"expected one bit at pin {quoted(pin)}", offset)
            self.expect(")")
            separator = self.expect(",", ")")
        self.expect(";")
        if missing := [pin for pin in cell.pins if pin not in pins]:
            raise self.error(f"pin {quoted(missing[0])} of this {quoted(cell.name)} is not connected", start)
        lit = formulas.build(self.aig, cell.table, [pins[pin] for pin in cell.pins])
        self.drive(targets, [lit] * len(targets), start)

    def _cell(self) -> GateType:
        """The kind of cell that an instance names. Its own name and the `(` are skipped."""
        start, library = self.start, self.source.library
        first, _, opening = self.take(), self.take(), self.take()
        if (opening, self.next) != ("(", "."):
            self.seek(start)
            raise self.unexpected("a declaration, 'assign', 'always' or 'endmodule'")
        name = first.removeprefix("\\")
        if library is None:
            advice = "name its Liberty library with --target, or flatten it"
            raise self.error(f"{quoted(name)} is a cell or a module; {advice}", start)
        if name not in library.by_name:
            hint = near(name, library.by_name)
            raise self.error(f"the library has no plain gate {quoted(name)}; {hint}", start)
        return library.by_name[name]
