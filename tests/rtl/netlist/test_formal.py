"""Which signals new logic may read. Each module asks for `y` to equal one signal."""

import pytest

from aigsynth.errors import InputError
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.nets import Netlist
from aigsynth.rtl.netlist.rtlil import Cell, Module, Wire

CHILDREN = """
module free (output k); assign k = $anyconst; endmodule
module delay (input clk, d, output reg q); always @(posedge clk) q <= d; endmodule
module unmade (input a, output k, copy); assign k = $anyseq, copy = a; endmodule
module marked ((* anyconst *) output k, output z); assign z = 0; endmodule
module chip (input clk, output y); wire k = $anyconst; m_fed_from_above u (clk, k, y, ); endmodule
module bench (input clk); wire k = $anyconst, y; m_fed_by_a_bench u (clk, k, y, ); endmodule
(* blackbox *) module box (input i, output o); endmodule
"""
UNREADABLE = {
    "anyconst": "wire s = $anyconst;",
    "allconst": "wire s = $allconst;",
    "allseq": "wire s = $allseq;",
    "initstate": "wire s = $initstate;",
    "behind_logic": "wire [1:0] k = $anyconst; wire [1:0] sum = k + {a, a}; wire s = sum[1];",
    "behind_register": "reg s; always @(posedge clk) s <= $anyconst;",
    "behind_memory": "reg m [0:1]; always @(posedge clk) m[a] <= $anyconst; wire s = m[!a];",
    "behind_box": "wire s, k = $anyconst; box u (k, s);",
    "behind_instance": "wire s, k = $anyconst; delay u (clk, k, s);",
    "in_instance": "wire s; free u (s);",
    "in_marked_port": "wire s; marked u (s, );",
    "anyseq_not_made": "wire s; unmade u (a, s, );",
    "fed_from_above": "wire s = a;",
    "global_clock": "reg s; always @($global_clock) s <= a;",
}
READABLE = {
    "register": "reg s; always @(posedge clk) s <= a;",
    "instance": "wire s; delay u (clk, a, s);",
    "beside_anyseq": "wire s; unmade u (a, , s);",
    "fed_by_a_bench": "wire s = a;",
    "made_earlier": "reg s; always @(posedge clk) s <= y;",
    "global_clock_in_use": "reg s; always @($global_clock) s <= a; assign z = s;",
}


def test_logic_reads_only_what_a_chip_has(yosys):
    head = "(input clk, a, output y, z); assign y = $anyseq;"
    modules = [
        f"module m_{name} {head} {body} always @* assert (y == s); endmodule\n"
        for name, body in (UNREADABLE | READABLE).items()
    ]
    design = yosys.read(CHILDREN + "".join(modules))
    for name in UNREADABLE:
        with pytest.raises(InputError, match=r"comes from .*, which the logic cannot read"):
            yosys.answer(design, f"m_{name}", "-effort", "none")
    for name in READABLE:
        (patch,) = yosys.answer(design, f"m_{name}", "-effort", "none")
        (connection,) = (line for line in patch.lines if line.startswith("connect"))
        assert connection.endswith(("0:\\s", "0:\\z", "0:\\a")), name


@pytest.mark.parametrize(
    ("kind", "output", "is_formal"),
    [("$future_ff", "Y", True), ("$get_tag", "Y", True), ("$anyinit", "Q", True), ("$equiv", "Y", False)],
)
def test_cells_that_only_passes_make(kind, output, is_formal):
    a, s = Wire("\\a", direction="input"), Wire("\\s")
    cell = Cell(kind, "$c", {"A": a.pins, output: s.pins})
    netlist = Netlist(Module("\\m", {a.name: a, s.name: s}, {cell.name: cell}), {})
    assert FormalSignals({}, {}).nets(netlist) == set(netlist.nets(s.pins) if is_formal else [])
