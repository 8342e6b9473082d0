"""AIGER 1.9, in ASCII and in binary.

Bad-state and constraint literals become outputs with a role. Justice and fairness are refused. In
a binary file, faults after the gates have no line number, since the gates are not lines.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice

from aigsynth.errors import InputError
from aigsynth.formats.latches import folded, has_controls
from aigsynth.formats.names import Namespace, escaped
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, quoted, text_of
from aigsynth.kernel import decode_gates, encode_gates
from aigsynth.logic.dependencies import CycleError, in_order
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit, Role
from aigsynth.model.register import NO_INIT, Register

_SECTIONS = {"i": "input", "l": "latch", "o": "output", "b": "bad-state", "c": "constraint"}
_ROLES: dict[str, Role] = {"b": "bad", "c": "constraint"}
_LITERALS = re.compile(r"[0-9]{1,19}+(?:\n[0-9]{1,19}+)*+")
_SYMBOL = re.compile(r"([ilobc])([0-9]{1,19})(?:\s+(.*))?", re.DOTALL)
_FORBIDDEN = re.compile(r"[\0\r\n\x1a\ufeff\ud800-\udfff]|^\s|\s$")


def parse(source: Source) -> ParsedFile:
    return _Parser(source).network()


@dataclass
class _Parser:
    source: Source
    aig: Aig = field(default_factory=Aig)
    image: dict[int, int] = field(default_factory=lambda: {0: FALSE, 1: TRUE})
    """Our literal for each literal of the file."""
    variables: list[int] = field(default_factory=list)
    """The same for each variable of a binary file, where they come in order."""
    offset: int = 0
    """How far a binary file has been read."""

    def network(self) -> ParsedFile:
        binary = bool(self.source.binary)
        self.lines = self._binary_lines() if binary else self.source.lines()
        counts, gates = self._header()
        implied = range(2, 2 * (counts["i"] + counts["l"]) + 2, 2)
        if binary:
            inputs = [(1, [lit]) for lit in implied[: counts["i"]]]
            rows = self._rows(counts["l"], (1, 2), "a latch: next state and reset value")
            latches = [
                (line, [lit, *row]) for lit, (line, row) in zip(implied[counts["i"] :], rows, strict=True)
            ]
        else:
            inputs = list(self._rows(counts["i"], (1,), "an input literal"))
            latches = list(self._rows(counts["l"], (2, 3), "a latch: literal, next state and reset value"))
        ends = {key: self._literals(counts[key], f"one {_SECTIONS[key]} literal") for key in "obc"}
        for line, (lit, *_) in inputs + latches:
            self._check_new(lit, line)
            self._define(lit, self.aig.add_input())
        self._binary_gates(gates) if binary else self._ascii_gates(gates)
        symbols = self._symbols(counts)
        names = _names(counts, symbols)
        return ParsedFile(
            self.aig,
            [(name, self.image[row[0]]) for name, (_, row) in zip(names["i"], inputs, strict=True)],
            [
                (name, self._value(lit, line))
                for key in ends
                for name, (line, lit) in zip(names[key], ends[key], strict=True)
            ],
            [self._register(name, *latch) for name, latch in zip(names["l"], latches, strict=True)],
            {name: role for key, role in _ROLES.items() for name in names[key]},
            named_outputs=bool(symbols["o"]),
        )

    def _header(self) -> tuple[dict[str, int], int]:
        source = self.source
        line, text = next(self.lines, (1, ""))
        if source.binary and not text:
            raise source.error("the file is truncated or damaged: expected a newline after the header", line)
        magic, *words = text.split(maxsplit=11) or [""]
        if magic == "aig" and not source.binary:
            raise source.error("this binary AIGER file was saved as text, which damages it", line)
        if magic not in ("aag", "aig") or not 5 <= len(words) <= 9:
            raise source.error(f"expected the header 'aag M I L O A', found {quoted(text)}", line)
        numbers = [source.number(word, "a count in the header", line) for word in words]
        most, ins, latches, outs, gates, bad, constraints, *liveness = numbers + [0] * 4
        if any(liveness):
            raise source.error("justice and fairness properties are not supported", line)
        source.limit(gates, MAX_GATES, "AND gates", line)
        source.limit(ins + latches + outs + bad + constraints, MAX_PORTS, "ports", line)
        if source.binary and most < ins + latches + gates:
            raise source.error(f"expected M = I + L + A = {ins + latches + gates}, found {most}", line)
        self.largest = 2 * most + 1
        return dict(zip(_SECTIONS, (ins, latches, outs, bad, constraints), strict=True)), gates

    def _binary_lines(self) -> Iterator[tuple[int, str]]:
        data, line = self.source.binary, 1
        while (end := data.find(b"\n", self.offset)) >= 0:
            text = data[self.offset : end].decode(errors="replace")
            if text.endswith("\r"):
                raise self.source.error("this binary AIGER file got CRLF line ends, which damages it", line)
            self.offset = end + 1
            yield line, text
            line += 1

    def _rows(self, count: int, widths: tuple[int, ...], meaning: str) -> Iterator[tuple[int, list[int]]]:
        source, line = self.source, None
        for line, text in islice(self.lines, count):
            words = text.split(maxsplit=3)
            digits = "".join(words)
            if len(words) not in widths or not (digits.isascii() and digits.isdigit() and len(digits) < 60):
                raise source.error(f"expected {meaning}, found {quoted(text)}", line)
            row = list(map(int, words))
            if max(row) > self.largest:
                raise source.error(f"literal {max(row)} is above {self.largest}, the header's 2M + 1", line)
            count -= 1
            yield line, row
        if count:
            raise source.error(f"the file is truncated: expected {meaning}", self._last_line())

    def _literals(self, count: int, meaning: str) -> list[tuple[int, int]]:
        """Lines of one literal. They are checked all at once, and only by `_rows` if that finds a fault."""
        lines = list(islice(self.lines, count))
        if len(lines) == count and _LITERALS.fullmatch("\n".join([text for _, text in lines])):
            found = [(line, int(text)) for line, text in lines]
            if max(lit for _, lit in found) <= self.largest:
                return found
        self.lines = chain(lines, self.lines) if lines else self.lines
        return [(line, row[0]) for line, row in self._rows(count, (1,), meaning)]

    def _last_line(self) -> int:
        return self.source.binary.count(b"\n", 0, self.offset) + self.source.last_line

    def _check_new(self, lit: int, line: int, pending: bool = False) -> None:
        if lit & 1 or lit == 0:
            raise self.source.error(f"expected an even literal above 0 to define, found {lit}", line)
        if pending or lit in self.image:
            raise self.source.error(f"literal {lit} is defined twice", line)

    def _define(self, lit: int, value: int) -> None:
        self.image[lit], self.image[lit + 1] = value, value ^ 1

    def _value(self, lit: int, line: int) -> int:
        if lit >> 1 < len(self.variables):
            return self.variables[lit >> 1] ^ (lit & 1)
        if lit not in self.image:
            raise self.source.error(f"literal {lit} is undefined: no input, latch or gate drives it", line)
        return self.image[lit]

    def _ascii_gates(self, count: int) -> None:
        image, and_ = self.image, self.aig.and_
        waiting: dict[int, tuple[int, int, int]] = {}
        for line, (lit, a, b) in self._rows(count, (3,), "an AND gate: three literals"):
            self._check_new(lit, line, lit in waiting)
            if a in image and b in image:
                self._define(lit, and_(image[a], image[b]))
            else:
                waiting[lit] = (a, b, line)
        try:
            for lit in in_order({lit: (a & ~1, b & ~1) for lit, (a, b, _) in waiting.items()}):
                a, b, line = waiting[lit]
                self._define(lit, and_(self._value(a, line), self._value(b, line)))
        except CycleError as cycle:
            lit = cycle.args[0]
            raise self.source.error(f"gate {lit} is on a combinational cycle", waiting[lit][2]) from None

    def _binary_gates(self, count: int) -> None:
        data, first = self.source.binary, len(self.aig)
        self.variables, offset = decode_gates(self.aig, data, self.offset, count)
        if len(self.variables) < first + count:
            lit = 2 * len(self.variables)
            fault = "truncated" if offset == len(data) else f"damaged at byte {offset}"
            cause = f"the file is {fault}: expected two earlier literals for AND gate {lit}"
            raise self.source.error(cause, self._last_line())
        comment = re.search(rb"\nc(?![0-9])", b"\n" + data[offset:])
        symbols = data[offset : offset + comment.start()] if comment else data[offset:]
        if symbols and not symbols.endswith(b"\n"):
            raise self.source.error("the file is truncated: expected a newline to end the symbol table")
        self.lines = replace(self.source, text=text_of(symbols, self.source.name)).lines()

    def _symbols(self, counts: dict[str, int]) -> dict[str, dict[int, str]]:
        source = self.source
        symbols: dict[str, dict[int, str]] = {key: {} for key in counts}
        repeats: list[tuple[str, int | None]] = []
        taken: dict[str, set[str]] = {"i": set(), "o": set()}
        taken["l"] = taken["i"]
        twins = []
        for number, text in self.lines:
            line = None if source.binary else number
            found = _SYMBOL.fullmatch(text)
            if not found and text[0] == "c":
                break
            if not found or not found[3]:
                cause = "more gates than the header says" if text[0].isdigit() else quoted(text)
                raise source.error(f"expected a symbol such as 'i0 name', or 'c', found {cause}", line)
            key, index, name = found[1], int(found[2]), source.port_name(found[3], line)
            if index >= counts[key]:
                raise source.error(f"symbol {key}{index} names nothing: the header has {counts[key]}", line)
            if index in symbols[key]:
                repeats.append((f"{_SECTIONS[key]} {index} has two symbols, and keeps the first", line))
                continue
            symbols[key][index] = name
            if key in taken:
                if name in taken[key]:
                    twins.append((key, index, line))
                taken[key].add(name)
        space = Namespace(name for section in symbols.values() if twins for name in section.values())
        for key, index, line in twins:
            cause = f"the symbol {quoted(symbols[key][index])} is repeated for {_SECTIONS[key]} {index}"
            if key != "o":
                symbols[key][index] = space.invent(symbols[key][index])
                cause += f", which is called {quoted(symbols[key][index])} instead"
            repeats.append((cause, line))
        if repeats:
            cause, line = repeats[0]
            source.warn(cause + (f"; {len(repeats) - 1:,} more like it" if repeats[1:] else ""), line)
        return symbols

    def _register(self, name: str, line: int, row: list[int]) -> Register[int]:
        lit, after, reset = (*row, 0)[:3]
        if reset not in (0, 1, lit):
            raise self.source.error(f"expected the reset value 0, 1 or {lit}, found {reset}", line)
        init = NO_INIT if reset == lit else reset
        return Register(name, self.image[lit], self._value(after, line), init, line=line)


def _names(counts: dict[str, int], symbols: dict[str, dict[int, str]]) -> dict[str, list[str]]:
    """Name each port that has no symbol. A property's name is made unique, since roles go by name."""
    ins = Namespace(name for key in "il" for name in symbols[key].values())
    outs = Namespace(symbols["o"].values())

    def name(key: str, index: int) -> str:
        symbol = symbols[key].get(index)
        if symbol and key not in _ROLES:
            return symbol
        return (ins if key in "il" else outs).invent(symbol or f"{key}{index}")

    return {key: [name(key, index) for index in range(count)] for key, count in counts.items()}


def render_ascii(circuit: Circuit) -> bytes:
    circuit = on_one_clock(circuit)
    left, right = circuit.aig.left, circuit.aig.right
    gates = "".join([f"{2 * gate} {right[gate]} {left[gate]}\n" for gate in circuit.gates])
    return _file(circuit, "aag", gates.encode())


def render_binary(circuit: Circuit) -> bytes:
    circuit = on_one_clock(circuit)
    return _file(circuit, "aig", encode_gates(circuit.aig))


def _file(circuit: Circuit, magic: str, gates: bytes) -> bytes:
    sections, ends = {"i": circuit.primary_inputs, "l": circuit.states}, circuit.primary_outputs
    for key in "obc":
        sections[key] = [end for end in ends if circuit.roles.get(end[0]) == _ROLES.get(key)]
    counts = [len(section) for section in sections.values()]
    header = [len(circuit.aig) - 1, *counts[:3], circuit.ands, *(counts[3:] if any(counts[3:]) else ())]
    lines = [" ".join(map(str, [magic, *header]))]
    lines += [str(lit) for _, lit in sections["i"] if magic == "aag"]
    for (_, lit), after, latch in zip(sections["l"], circuit.next_states, circuit.latches, strict=True):
        reset = {0: "", 1: " 1"}.get(latch.init, f" {lit}")
        lines.append(f"{lit} {after}{reset}" if magic == "aag" else f"{after}{reset}")
    lines += [str(lit) for key in "obc" for _, lit in sections[key]]
    symbols = [
        f"{key}{index} {escaped(name, _FORBIDDEN)}\n"
        for key, section in sections.items()
        for index, (name, _) in enumerate(section)
    ]
    return "\n".join(lines).encode() + b"\n" + gates + "".join(symbols).encode()


def on_one_clock(circuit: Circuit) -> Circuit:
    """The circuit with the plain flip-flops that AIGER has. Raises InputError if it needs others."""
    circuit = folded(circuit)
    if has_controls(circuit):
        raise InputError("AIGER has no asynchronous set or reset; write .blif or .v")
    clocks = {(latch.kind, latch.clock) for latch in circuit.latches if latch.kind}
    if (
        len(clocks) > 1
        or any(circuit.roles.get(name) == "clock" for name in circuit.outputs)
        or any(kind not in ("re", "fe") for kind, _ in clocks)
    ):
        raise InputError("AIGER has flip-flops on one plain clock and no other latches; write .blif or .v")
    return circuit
