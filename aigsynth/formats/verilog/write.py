"""Write a circuit as structural Verilog-2001: one `assign` for each gate.

Neighbouring ports `a[4]`, `a[5]`, ... become the vector `a` when that keeps both their names and
their order, lowest bit first. Any other name that is not a plain identifier is escaped.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from aigsynth.formats.latches import controls, named_lits, signals
from aigsynth.formats.names import Namespace, escaped
from aigsynth.model.circuit import Circuit, Latch
from aigsynth.model.errors import InputError

_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
_BIT = re.compile(r"([A-Za-z_][A-Za-z0-9_]*)\[(0|[1-9][0-9]{0,6})\]")
# Even inside an escaped identifier, preprocessors look for macros, strings and comments, and ABC for
# separators and constants.
_FORBIDDEN = re.compile(r"""[^!-~]|[`"(),;]|/(?=[/*])|(?<=^1)'|%(?=[0-9A-Fa-f]{2})""")
_EVENTS = {None: "posedge", "re": "posedge", "fe": "negedge"}
_LEVELS = {"ah": "", "al": "!"}

# Of Verilog and SystemVerilog, so that the file can be read as either.
_KEYWORDS = """
accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin
bind bins binsof bit break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos
config const constraint context continue cover covergroup coverpoint cross deassign default defparam design
disable dist do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate
endgroup endinterface endmodule endpackage endprimitive endprogram endproperty endsequence endspecify
endtable endtask enum event eventually expect export extends extern final first_match for force foreach
forever fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins
implements implies import incdir include initial inout input inside instance int integer interconnect
interface intersect join join_any join_none large let liblist library local localparam logic longint
macromodule matches medium modport module nand negedge nettype new nexttime nmos nor noshowcancelled not
notif0 notif1 null or output package packed parameter pmos posedge primitive priority program property
protected pull0 pull1 pulldown pullup pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase
randsequence rcmos real realtime ref reg reject_on release repeat restrict return rnmos rpmos rtran
rtranif0 rtranif1 s_always s_eventually s_nexttime s_until s_until_with scalared sequence shortint
shortreal showcancelled signed small soft solve specify specparam static string strong strong0 strong1
struct super supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time
timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union unique
unique0 unsigned until until_with untyped use uwire var vectored virtual void wait wait_order wand weak
weak0 weak1 while wildcard wire with within wor xnor xor
"""
_RESERVED = frozenset(_KEYWORDS.split())


@dataclass
class _Port:
    direction: str
    name: str
    bits: range | None = None

    def references(self) -> list[str]:
        name = _identifier(self.name)
        return [name] if self.bits is None else [f"{name}[{bit}]" for bit in self.bits]

    def declaration(self) -> str:
        width = "" if self.bits is None else f"[{self.bits[-1]}:{self.bits[0]}] "
        return f"  {self.direction} {width}{_identifier(self.name)};"


def render(circuit: Circuit) -> bytes:
    return "".join(line + "\n" for line in _lines(circuit)).encode()


def _lines(circuit: Circuit) -> Iterator[str]:
    ends = circuit.primary_outputs
    outputs = [(name, lit) for name, lit in ends if circuit.roles.get(name) != "clock"]
    inputs = [name for name, _ in circuit.primary_inputs]
    nets = dict(ends) | dict(zip(circuit.inputs, circuit.input_lits, strict=True))
    foreign = list(dict.fromkeys(latch.control for latch in circuit.latches if latch.control not in nets))
    added = [name or Namespace([*nets, *filter(None, foreign)]).invent("clock") for name in foreign]
    ports = _ports([("input", name) for name in inputs + added] + [("output", name) for name, _ in outputs])
    space = Namespace(port.name for port in ports)
    for port in ports:
        port.name = space.claim(port.name)
    pins = [reference for port in ports for reference in port.references()]
    states = [_identifier(space.invent(escaped(name, _FORBIDDEN))) for name, _ in circuit.states]
    prefix = space.gate_prefix()
    nodes = ["", *pins[: len(inputs)], *states, *(f"{prefix}{gate}" for gate in circuit.gates)]

    def value(lit: int) -> str:
        return f"1'b{lit}" if lit < 2 else "~" * (lit & 1) + nodes[lit >> 1]

    header = ",".join(f"\n  {_identifier(port.name)}" for port in ports)
    yield f"module {_identifier(escaped(circuit.name, _FORBIDDEN))} ({header}\n);"
    yield from (port.declaration() for port in ports)
    if circuit.words:
        from aigsynth.formats.verilog.words import statements

        targets = [port.references() for port in ports if port.direction == "output"]
        yield from statements(circuit.words, pins[: len(inputs)], targets, prefix)
        yield "endmodule"
        return
    for state, latch in zip(states, circuit.latches, strict=True):
        yield f"  reg {state} = 1'b{latch.init};" if latch.init < 2 else f"  reg {state};"
    for start in range(circuit.gates.start, len(nodes), 10):
        yield f"  wire {', '.join(nodes[start : start + 10])};"
    left, right = circuit.aig.left, circuit.aig.right
    for gate in circuit.gates:
        yield f"  assign {nodes[gate]} = {value(left[gate])} & {value(right[gate])};"
    for pin, (_, lit) in zip(pins[len(inputs) + len(added) :], outputs, strict=True):
        yield f"  assign {pin} = {value(lit)};"
    clocks = dict(zip(foreign, pins[len(inputs) :], strict=False))
    steered = named_lits(circuit)
    for state, latch, after in zip(states, circuit.latches, circuit.next_states, strict=True):
        clock = clocks.get(latch.control) or value(nets[latch.control or ""])
        spelled = {signal: value(steered[signal]) for signal in signals(latch)}
        for control in controls(latch):
            # Tools match an asynchronous control with its event by name, so it cannot be an expression.
            if control.asynchronous and (steered[control.net] < 2 or steered[control.net] & 1):
                wire = space.invent(f"{prefix}_async")
                yield f"  wire {wire} = {value(steered[control.net])};"
                spelled[control.net] = wire
        yield f"  always {_trigger(latch, clock, state, spelled)} {state} <= {value(after)};"
    yield "endmodule"


def _trigger(latch: Latch, clock: str, state: str, pins: dict[str | int, str]) -> str:
    """All of an `always` block that comes before the assignment of the next state."""
    events, tests = "", ""
    for net, level, value, asynchronous in controls(latch):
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


def _ports(names: list[tuple[str, str]]) -> list[_Port]:
    """Group the bits of each bus that is whole, in order, and the only user of its name."""
    users: dict[str, list[tuple[int, str, int | None]]] = {}
    for position, (direction, name) in enumerate(names):
        bit = _BIT.fullmatch(name)
        users.setdefault(bit[1] if bit else name, []).append(
            (position, direction, int(bit[2]) if bit else None)
        )
    ports = {k: _Port(direction, escaped(name, _FORBIDDEN)) for k, (direction, name) in enumerate(names)}
    for bus, bits in users.items():
        first, direction, low = bits[0]
        if low is None or len(bits) < 2 or bus in _RESERVED:
            continue
        if bits == [(first + k, direction, low + k) for k in range(len(bits))]:
            ports[first] = _Port(direction, bus, range(low, low + len(bits)))
            for position, _, _ in bits[1:]:
                del ports[position]
    return list(ports.values())


def _identifier(name: str) -> str:
    return name if _PLAIN.fullmatch(name) and name not in _RESERVED else f"\\{name} "
