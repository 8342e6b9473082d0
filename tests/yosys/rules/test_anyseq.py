"""Logic for $anyseq signals, proved again by Yosys, and the errors of both modes that make logic."""

import re

import pytest

RULES = r"""
module pick (input [4:1] want, input stop, output [0:3] got);
  (* anyseq *) wire [3:0] choice;
  assign got = choice;
  wire [3:0] above;
  assign above = {above[2:0] | choice[2:0], 1'b0};
  always @* begin
    assert ((choice & above) == 0 && (choice & ~want) == 0);
    if (stop) assert (choice == 0); else assert (|choice == |want);
  end
endmodule

module assumed (input [2:0] a, output [2:0] y);
  assign y = $anyseq;
  always @* assume (a != 7);
  always @* assert (y > a);
endmodule

module clocked (input clk, input en, input [1:0] a, input [1:0] address, output [1:0] y);
  reg [1:0] last, store [0:3];
  assign y = $anyseq;
  always @(posedge clk) begin
    last <= y;
    store[address] <= a;
    assume (a != 0);
    if (en) assert (y < a && (a == 1 || y != last));
  end
endmodule

module reads_memory (input clk, input [1:0] a, input address, output [1:0] y);
  reg [1:0] store [0:1];
  assign y = $anyseq;
  always @(posedge clk) store[address] <= a;
  always @* assert (y + store[a[0]] == 2'd3);
endmodule

module ones (input clk, input [2:0] v, output [1:0] n, output reg seen);
  assign n = v[0] + v[1] + v[2];
  always @(posedge clk) seen <= v[0];
endmodule
module through (input clk, input [1:0] count, output [2:0] y);
  wire [1:0] n;
  wire seen;
  assign y = $anyseq;
  ones counter (clk, y, n, seen);
  always @* assert (n == count && (count != 1 || y[0] == seen));
endmodule

// An index out of range gives 'x, which is no way to meet an assert.
module indexed (input [2:0] flags, output [1:0] y);
  assign y = $anyseq;
  always @* assert (flags == 0 || flags[y]);
endmodule

module port (input [3:0] req, (* anyseq *) output [3:0] gnt);
  always @* assert ((gnt & ~req) == 0 && |req == |gnt);
endmodule

// `sat` gives `k` every value. Logic that read it would pass too, so the test also cuts it off.
module for_every (input [3:0] req, output [3:0] grant);
  assign grant = $anyseq;
  (* anyconst *) wire [1:0] k;
  always @* assert (grant[k] == (req[k] && (req & ((4'd1 << k) - 4'd1)) == 0));
endmodule
"""


def test_asserts_are_proved(yosys):
    names = re.findall(r"module (\w+)", RULES)
    names.remove("ones")
    names.remove("for_every")
    unread = "select -assert-none for_every/o:grant %ci* t:$anyconst %i"
    script = f"aigsynth pick; aigsynth -effort none; write_json out.json; {unread}"
    log = yosys.run(RULES, f"{script}; {yosys.prove_asserts(*names)}; sat -verify -prove-asserts for_every")
    assert log.count("SUCCESS") == len(names) + 1
    assert "Module pick: making 4 bits from 3 asserts and 0 assumes." in log
    types = yosys.types("out.json")
    assert not any("$anyseq" in kinds for kinds in types.values())
    assert "ones" in types["through"]


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_an_assume_excuses_an_assert_only_at_its_own_edges(yosys):
    """Yosys 0.23 has no checks on two clocks."""
    design = """
    module one (input c1, c2, input [1:0] a, output [1:0] y);
      assign y = $anyseq;
      always @(posedge c1) assume (a == 0);
      always @(posedge c1 or posedge c2) assert (y == {&a, ^a});
    endmodule
    module each (input c1, c2, input [1:0] a, output [1:0] y);
      assign y = $anyseq;
      always @(posedge c1) assume (a != 3);
      always @(posedge c2) assume (a != 3);
      always @(posedge c1 or posedge c2) assert (y > a);
    endmodule"""
    rows = [f"sat -verify -set a {a} -prove y {y} one" for a, y in enumerate([0, 1, 1, 2])]
    assert yosys.run(design, "; ".join(["aigsynth; chformal -remove", *rows])).count("SUCCESS") == 4


def test_clocked_rules_after_opt(yosys):
    design = """module m (input clk, en, input [1:0] a, output [1:0] y, output reg started);
      assign y = $anyseq;
      initial started = 0;
      always @(posedge clk) begin
        started <= 1;
        assert (y != a);
        if (en) assert (y != 0);
      end
    endmodule"""
    assert "SUCCESS" in yosys.run(design, f"opt -full; aigsynth -effort none; {yosys.prove_asserts('m')}")


def test_rules_in_merged_arithmetic(yosys):
    design = """module m (input signed [2:0] a, b, input c, output signed [4:0] y);
      assign y = $anyseq;
      wire signed [4:0] sum = a * b - y + b + $signed({1'b0, c});
      always @* assert (sum == 3);
    endmodule"""
    script = "opt_clean; wreduce; alumacc; opt_clean; select -assert-any t:$macc*; aigsynth -effort none"
    assert "SUCCESS" in yosys.run(design, f"{script}; {yosys.prove_asserts('m')}")


def test_an_assume_on_the_made_signal_is_kept(yosys):
    design = """module m (input a, output y);
      assign y = $anyseq;
      always @* assume (y != a);
    endmodule"""
    log = yosys.run(design, f"aigsynth; chformal -assume2assert; {yosys.prove_asserts('m')}")
    assert "Import proof for assert" in log


def test_arithmetic_is_reused_and_boxes_close_no_loop(yosys):
    design = r"""
    (* blackbox *) module box (input i, output o); endmodule
    module m (input [15:0] a, b, output [1:0] y, output \odd;name[0] );
      wire [31:0] product = a * b;
      wire before_, after;
      box first (a[0], before_), second (y[0], after);
      assign y = $anyseq, \odd;name[0]  = $anyseq;
      always @* assert (y[0] == product[20] && (y[1] || after) && \odd;name[0]  == before_);
    endmodule"""
    log = yosys.run(design, "aigsynth -effort none; hierarchy; check -assert; write_json out.json")
    assert "Proved: 0 ANDs" in log
    module = yosys.modules("out.json")["m"]
    bits = {name: net["bits"] for name, net in module["netnames"].items()}
    assert bits["y"] == [bits["product"][20], "1"]
    assert bits["odd;name[0]"] == bits["before_"]


IMPOSSIBLE = """module fine (input a, output y);
  assign y = $anyseq;
  always @* assert (y == a);
endmodule
module stuck (input [5:4] level, input spare, output [1:0] y, output z);
  assign y = $anyseq, z = $anyseq;
  always @* assert (y > level);
  always @* assert (z == spare);
endmodule
"""


def test_an_impossible_input_is_named_and_changes_nothing(yosys):
    prove = "sat -verify -prove-asserts -set level 2 stuck"
    log = yosys.session(
        IMPOSSIBLE,
        "proc",
        "write_rtlil a.il",
        "aigsynth",
        "write_rtlil b.il",
        "aigsynth -partial",
        "async2sync",
        prove,
    )
    cause = "The rules of module stuck are impossible when level = 2'b11:"
    assert f"ERROR: aigsynth: {cause}\n  assert at design.v:7\nMend" in log
    assert (yosys.folder / "a.il").read_text() == (yosys.folder / "b.il").read_text()
    assert f"Warning: {cause} assert at design.v:7\n" in log
    assert "SUCCESS" in log


def test_checks_above_the_module_count_only_after_flatten(yosys):
    design = """
    module inner (input a, output y); assign y = $anyseq; endmodule
    module outer (input a, output y); inner u (a, y); always @* assert (y != a); endmodule
    """
    warning = "The checks of module outer were not used for inner"
    assert warning in yosys.run(design, "aigsynth")
    log = yosys.run(design, f"flatten; aigsynth; {yosys.prove_asserts('outer')}")
    assert "SUCCESS" in log and warning not in log


def test_selection(yosys):
    log = yosys.run(
        IMPOSSIBLE, "aigsynth -seed 3 -jobs 2 -effort none fine; write_json out.json; aigsynth", code=1
    )
    assert {name: kinds.count("$anyseq") for name, kinds in yosys.types("out.json").items()} == {
        "fine": 0,
        "stuck": 2,
    }
    assert "ERROR: aigsynth: The rules of module stuck" in log


def test_errors_name_their_cause(yosys):
    design = """(* blackbox *) module box (input i, output o); endmodule
    module loop (output y); wire back; assign y = $anyseq; box b (y, back); always @* assert (y == back);
    endmodule
    module held (input c, y, output reg ok); always @(posedge c) ok <= y; endmodule
    module mute (input y); wire idle = y; endmodule
    module never (input a, y, output ok); assign ok = a && y; endmodule
    module broken (input a, output y); assign y = $anyseq; always @* assert (y); always @* assert (!a);
    endmodule
    module hard (input [79:0] n, output [39:0] p, q);
      assign p = $anyseq, q = $anyseq;
      always @* assert (p * q == n || n != 80'h9d2c5680efc60001b7a3);
    endmodule"""
    errors = {
        "aigsynth -partial loop": "module loop still has processes; run 'proc' first",
        "proc": "",
        "aigsynth loop": "whatever comes from cell box b at design.v:2, which the logic cannot read",
        "aigsynth broken": "impossible when a = 1'b1:\n  assert at design.v:7",
        "aigsynth -timeout 0.3 hard": "time ran out after 0.3 s with no proved result",
        "aigsynth -relation nevre -outputs y": "there is no module 'nevre'; did you mean 'never'",
        "aigsynth -relation never -outputs yy": "no input of the checker matches 'yy'; did you mean 'y'",
        "aigsynth -relation never -outputs y": "impossible when a = 1'b0:\n  output ok at design.v:6",
        "aigsynth -relation never -outputs y -name box": "there is a module box already",
        "aigsynth -relation held -outputs y": "combinational logic alone, but held depends on cell $dff",
        "aigsynth -relation mute -outputs y": "an output such as 'ok', or asserts, but mute has none",
    }
    log = yosys.session(design, *errors)
    assert [cause for cause in errors.values() if cause not in log] == []
    assert log.count("ERROR: aigsynth:") == len(errors) - 1
