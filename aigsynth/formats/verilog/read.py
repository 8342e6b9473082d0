"""Read one flat Verilog module of `assign` statements and simple `always` blocks.

This is for checking results, and shares no code with the writer. Other Verilog goes to Yosys.
Statements may come in any order, but a name is declared before it is used, and no statement may
depend on itself.
"""

import re

from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, quoted
from aigsynth.formats.verilog import mapped, operators
from aigsynth.formats.verilog.expressions import ExpressionParser, Net, Subexpression
from aigsynth.formats.verilog.registers import Assignment, Branch, Process, Test, add_registers
from aigsynth.formats.verilog.tokens import PLAIN, Tokens
from aigsynth.logic.dependencies import CycleError, in_order
from aigsynth.logic.graph import Aig
from aigsynth.model.interface import Bus, Interface
from aigsynth.model.register import NO_INIT

_OPERAND = rf"(~?)({PLAIN}(?:\[[0-9]+\])?|\\\S++) ?"
_GATE = re.compile(rf"\s*+assign ({PLAIN}) = {_OPERAND} & {_OPERAND};")
_WIRES = re.compile(rf"\s*+wire ((?!signed\b){PLAIN}(?:, {PLAIN})*+);")
"""The two statements that make up nearly all of a large netlist. They are taken whole, for speed."""
_FIXED_PARAMETER = re.compile(r"parameter (\S+) +=(.*);\n +if \(\1 +!=\2\) begin : \w+ \w+ stop \(\); end\b")
"""A parameter that cannot be given another value. No expression may read it."""


def parse(source: Source) -> ParsedFile:
    return _Module(source).network()


class _Module:
    def __init__(self, source: Source) -> None:
        self.source, self.tokens, self.aig = source, Tokens(source), Aig()
        self.nets: dict[str, Net] = {}
        self.parser = ExpressionParser(self.tokens, self.nets)
        self.directions: dict[str, str] = {}
        self.values: dict[str, int] = {}
        self.starts: dict[str, int] = {}
        """The initial value of each bit of each `reg`."""
        self.waiting: list[Assignment] = []
        """The assignments that read a net before it had a value."""
        self.processes: list[Process] = []
        self.size = 0

    def network(self) -> ParsedFile:
        tokens = self.tokens
        tokens.expect("module")
        name, ports = tokens.identifier(), self._header()
        while not tokens.accept("endmodule"):
            self._statement()
            self._plain_gates()
        if tokens.next:
            raise tokens.unexpected("nothing after the one module")
        self._settle()
        if odd := sorted(self.directions.keys() ^ ports):
            raise tokens.error(f"port {quoted(odd[0])} needs both a direction and a place in the header", 0)
        inputs, outputs = (
            [bit for port in ports if self.directions[port] == way for bit in self.nets[port].bits()]
            for way in ("input", "output")
        )
        self.source.limit(len(inputs) + len(outputs), MAX_PORTS, "ports")
        self._check_driven(outputs, tokens.end)
        ins, outs = ([(self._name(bit), self.values[bit]) for bit in bits] for bits in (inputs, outputs))
        nets = (self.nets[port] for port in ports)
        buses = tuple(Bus(self._name(n.name), self.directions[n.name], n.indices, n.signed) for n in nets)
        network = ParsedFile(self.aig, ins, outs, name=self._name(name), interface=Interface(buses=buses))
        states = {bit: (self._name(bit), self.values[bit], init) for bit, init in self.starts.items()}
        add_registers(network, self.processes, states, self._word, tokens)
        return network

    def _name(self, bit: str) -> str:
        return self.source.port_name(bit.removeprefix("\\").replace(" ", ""), None)

    def _header(self) -> dict[str, None]:
        tokens, shape = self.tokens, None
        ports: list[str] = []
        if tokens.accept("(") and not tokens.accept(")"):
            while not ports or tokens.expect(",", ")") == ",":
                if tokens.next in ("input", "output"):
                    shape = self._shape()
                ports.append(self._declare(*shape) if shape else tokens.identifier())
        tokens.expect(";")
        return dict.fromkeys(ports)

    def _plain_gates(self) -> None:
        """Read plain gates and wires quickly. Any other statement, and any error, is left to `_statement`."""
        text, offset = self.source.text, self.tokens.end
        nets, values, and_ = self.nets, self.values, self.aig.and_
        while True:
            if gate := _GATE.match(text, offset):
                target, not_a, a, not_b, b = gate.groups()
                is_free = target in nets and nets[target].indices is None and target not in values
                if not (is_free and a in values and b in values):
                    break
                values[target] = and_(values[a] ^ len(not_a), values[b] ^ len(not_b))
                offset = gate.end()
            elif (wires := _WIRES.match(text, offset)) and nets.keys().isdisjoint(
                names := wires[1].split(", ")
            ):
                nets.update(zip(names, map(Net, names), strict=True))
                offset = wires.end()
            else:
                break
        self.tokens.seek(offset)

    def _statement(self) -> None:
        tokens = self.tokens
        if tokens.next in ("input", "output", "wire", "reg"):
            shape = self._shape()
            self._declare(*shape)
            while tokens.accept(","):
                self._declare(*shape)
        elif tokens.accept("assign"):
            self._assign(self._assignment("="))
            while tokens.accept(","):
                self._assign(self._assignment("="))
        elif tokens.accept("always"):
            self._always()
            return
        elif fixed := _FIXED_PARAMETER.match(self.source.text, tokens.start):
            tokens.seek(fixed.end())
            return
        elif mapped.is_instance(self.parser):
            if cell := mapped.instance(self.parser, self.source.library):
                self._assign(cell)
        else:
            raise tokens.unexpected("a declaration, 'assign', 'always' or 'endmodule'")
        tokens.expect(";")

    def _shape(self) -> tuple[str | None, bool, range | None, bool]:
        """What stands before the names of a declaration: direction, `reg`, indices and `signed`."""
        tokens = self.tokens
        direction = tokens.take() if tokens.next in ("input", "output") else None
        is_reg = not tokens.accept("wire") and tokens.accept("reg")
        signed, indices = tokens.accept("signed"), None
        if tokens.accept("["):
            high, _, low, _ = tokens.index(), tokens.expect(":"), tokens.index(), tokens.expect("]")
            indices = range(low, high + 1) if low <= high else range(low, high - 1, -1)
        return direction, is_reg, indices, signed

    def _declare(self, direction: str | None, is_reg: bool, indices: range | None, signed: bool) -> str:
        tokens, start = self.tokens, self.tokens.start
        net = Net(tokens.identifier(), indices, signed)
        if indices and len(indices) > MAX_PORTS:
            raise tokens.error(f"too large: {len(indices):,} bits, and the limit is {MAX_PORTS:,}", start)
        self._grow(len(indices or ()), start)
        # A port may be declared again as a wire or a reg.
        is_second_half = (net.name in self.directions) != bool(direction)
        if net.name in self.nets and not (is_second_half and self.nets[net.name] == net):
            raise tokens.error(f"net {quoted(net.name)} is declared twice", start)
        self.nets[net.name], bits = net, net.bits()
        if direction:
            self.directions[net.name] = direction
        if is_reg or direction == "input":
            self._drive(bits, [self.aig.add_input() for _ in bits], start)
        if is_reg:
            self.starts |= dict.fromkeys(bits, NO_INIT)
        if tokens.accept("="):
            assignment = self._fitted(bits, start)
            if not is_reg:
                self._assign(assignment)
            elif _reads(assignment.terms):
                raise tokens.error("expected a constant as the initial value", start)
            else:
                self.starts |= zip(bits, self._word(assignment.terms, start), strict=False)
        return net.name

    def _always(self) -> None:
        """`@(posedge c or ...)` or `@*`, and a chain of `if` and `else` around writes to one target."""
        tokens, start = self.tokens, self.tokens.start
        events: list[Test] = []
        branches: list[Branch] = []
        tokens.expect("@")
        if tokens.expect("(", "*") == "(":
            while not events or tokens.expect("or", ",", ")") != ")":
                level = int(tokens.expect("posedge", "negedge") == "posedge")
                events.append(Test(self._condition(), level))
        while tokens.accept("if"):
            tokens.expect("(")
            terms = self._condition()
            tokens.expect(")")
            is_low = terms[-1].operator == "reduce !" and terms[-2].width == 1
            test = Test(terms[:-1], 0) if is_low else Test(terms, 1)
            if tokens.next == "if":
                branches.append(Branch(test, None))
                continue
            update = self._update()
            if not tokens.accept("else"):
                branches.append(Branch(test, None))
                break
            branches.append(Branch(test, update))
        else:
            update = self._update()
        self.processes.append(Process(events, branches, update, start))

    def _condition(self) -> list[Subexpression]:
        terms = self.parser.expression()
        if terms[-1].width > 1:
            raise self.tokens.error("expected a clock or a condition of one bit")
        operators.widen(terms, 1)
        self._grow(operators.cost(terms), self.tokens.start)
        return terms

    def _update(self) -> Assignment:
        update = self._assignment("<=")
        self.tokens.expect(";")
        return update

    def _assignment(self, sign: str) -> Assignment:
        tokens, start = self.tokens, self.tokens.start
        is_list = tokens.accept("{")
        parts = [self.parser.selection()]
        while is_list and tokens.expect(",", "}") == ",":
            parts.append(self.parser.selection())
        tokens.expect(sign)
        return self._fitted([bit for part in reversed(parts) for bit in part.bits], start)

    def _fitted(self, targets: list[str], offset: int) -> Assignment:
        """Parse an expression, and assign it to these bits at their width."""
        terms = self.parser.expression()
        operators.widen(terms, len(targets))
        self._grow(operators.cost(terms), offset)
        return Assignment(targets, terms, offset)

    def _grow(self, bits: int, offset: int) -> None:
        self.size += bits
        if self.size > MAX_GATES:
            raise self.tokens.error(f"too large: the words pass the limit of {MAX_GATES:,} bits", offset)

    def _assign(self, assignment: Assignment) -> None:
        targets, terms, offset = assignment
        if all(bit in self.values for bit in _reads(terms)):
            self._drive(targets, operators.evaluate(self.aig, terms, self.values), offset)
        else:
            self.waiting.append(assignment)

    def _settle(self) -> None:
        """Evaluate the waiting assignments, each after those that it reads."""
        drivers = {bit: k for k, each in enumerate(self.waiting) for bit in each.targets}
        needs = {
            k: [drivers.get(bit, -1) for bit in _reads(each.terms)] for k, each in enumerate(self.waiting)
        }
        try:
            for k in in_order(needs):
                targets, terms, offset = self.waiting[k]
                self._drive(targets, self._word(terms, offset), offset)
        except CycleError as cycle:
            targets, _, offset = self.waiting[cycle.args[0]]
            raise self.tokens.error(f"combinational cycle through {quoted(targets[0])}", offset) from None

    def _word(self, terms: list[Subexpression], offset: int) -> list[int]:
        self._check_driven(_reads(terms), offset)
        return operators.evaluate(self.aig, terms, self.values)

    def _check_driven(self, bits: list[str], offset: int) -> None:
        for bit in bits:
            if bit not in self.values:
                raise self.tokens.error(f"net {quoted(bit)} has no driver", offset)

    def _drive(self, bits: list[str], word: list[int], offset: int) -> None:
        for bit, lit in zip(bits, word, strict=False):
            if bit in self.values:
                raise self.tokens.error(f"net {quoted(bit)} is driven twice", offset)
            self.values[bit] = lit


def _reads(terms: list[Subexpression]) -> list[str]:
    return [bit for term in terms for bit in term.bits]
