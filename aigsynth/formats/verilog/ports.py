"""The ports of the module that is written: as its source declared them, or else as their names suggest.

Neighbouring ports `a[4]`, `a[5]`, ... become the vector `a` when that keeps both their names and
their order, lowest bit first. Any other name that is not a plain identifier is escaped.
"""

import re
from collections import Counter
from collections.abc import Sequence

from aigsynth.formats.names import Namespace, escaped
from aigsynth.model.interface import Bus, group_words, split_index

_PLAIN = re.compile(r"[A-Za-z_][A-Za-z0-9_]*")
# Even inside an escaped identifier, preprocessors look for macros, strings and comments, and ABC for
# separators and constants.
FORBIDDEN = re.compile(r"""[^!-~]|[`"(),;]|/(?=[/*])|(?<=^1)'|%(?=[0-9A-Fa-f]{2})""")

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


def ports(inputs: Sequence[str], outputs: Sequence[str], declared: Sequence[Bus]) -> list[Bus]:
    """A port for each of these bits, under a name that Verilog allows.

    The `declared` ports stand as they are if they are the first of the bits. Further bits follow them.
    """
    ins, outs = (
        [b for bus in declared if bus.direction == way for b in bus.bits] for way in ("input", "output")
    )
    if (ins, outs) != (list(inputs[: len(ins)]), list(outputs[: len(outs)])):
        declared, ins, outs = (), [], []
    rest = [Bus(name, "input") for name in inputs[len(ins) :]] + [
        Bus(name, "output") for name in outputs[len(outs) :]
    ]
    found = [
        bus._replace(name=escaped(bus.name, FORBIDDEN))
        for bus in [*declared, *(rest if declared else _grouped(rest))]
    ]
    space = Namespace(bus.name for bus in found)
    return [bus._replace(name=space.claim(bus.name)) for bus in found]


def _grouped(bits: list[Bus]) -> list[Bus]:
    """Join the bits of each vector that is whole, in order, and the only user of its name."""
    users = Counter(split_index(port.name)[0] for port in bits)
    found = dict(enumerate(bits))
    for word in group_words((port.name, position) for position, port in enumerate(bits)):
        first, count = word.ordered[0], users[word.name]
        if not (word.indices and len(word.indices) == count):
            continue
        vector = Bus(word.name, bits[first].direction, word.indices)
        is_spelled_so = bits[first : first + count] == [Bus(bit, vector.direction) for bit in vector.bits]
        if is_spelled_so and is_ordinary(vector):
            found[first] = vector
            for position in range(first + 1, first + count):
                del found[position]
    return list(found.values())


def declaration(bus: Bus) -> str:
    width = "" if bus.indices is None else f"[{bus.indices[-1]}:{bus.indices[0]}] "
    return f"{bus.direction} {'signed ' * bus.signed}{width}{identifier(bus.name)}"


def references(bus: Bus) -> list[str]:
    """How Verilog selects each bit, from the least significant."""
    return bus._replace(name=identifier(bus.name)).bits


def is_ascending(bus: Bus) -> bool:
    """Whether it is declared like `[0:7]`."""
    return bus.indices is not None and bus.indices[-1] < bus.indices[0]


def is_ordinary(bus: Bus) -> bool:
    """Whether it is unsigned, and either a scalar or a plainly named vector such as `a[7:0]`."""
    if bus.indices is None:
        return not bus.signed
    return (
        not bus.signed and not is_ascending(bus) and bus.indices[0] >= 0 and identifier(bus.name) == bus.name
    )


def identifier(name: str) -> str:
    return name if _PLAIN.fullmatch(name) and name not in _RESERVED else f"\\{name} "
