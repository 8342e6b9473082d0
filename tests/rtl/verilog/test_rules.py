"""Rules in Verilog, from the command line and the API."""

import json
from pathlib import Path

import aigsynth

ARBITER = """module arb (input clk, input [3:0] req, output [3:0] gnt);
  (* anyseq *) wire [3:0] pick;
  assign gnt = pick;
  always @* begin assert ((gnt & ~req) == 0); assert ($onehot0(gnt)); end
  %s
endmodule
"""
HOLDING = """always @* assert (|req == |gnt);
  always @(posedge clk) if (($past(gnt) & req) != 0) assert (gnt == $past(gnt));"""
ROTATING = """module mine (input clk, rst, input [3:0] req, output [3:0] %s);
  reg [3:0] first %s;
  wire [7:0] both = {req, req} & ~({req, req} - first);
  wire [3:0] g = both[3:0] | both[7:4];
  assign %s = g;
  always @(posedge clk or posedge rst) if (rst) first <= 1; else if (|req) first <= {g[2:0], g[3]};
endmodule
"""


def test_a_checker_keeps_its_ports_and_must_be_content_on_every_output(command, save, lint):
    save(
        "rules.v",
        """module r (output ok_sum, output ok_bit, input signed [7:0] y_d, input signed [3:-4] a,
                     input [8:1] b, input [0:0] set, input [4:5] y_e);
             assign ok_sum = a + y_d == b, ok_bit = y_e == {set, 1'b0};
           endmodule""",
    )
    assert command("rules.v", "-o", "impl.v").returncode == 0
    text = Path("impl.v").read_text()
    assert text.startswith("// Made by aigsynth from the rules of module r in rules.v.\n")
    assert (
        "module r_impl (\n  y_d,\n  a,\n  b,\n  set,\n  y_e\n);\n  output signed [7:0] y_d;\n"
        "  input signed [3:-4] a;\n  input [8:1] b;\n  input [0:0] set;\n  output [4:5] y_e;\n"
    ) in text and " - " in text
    # As a design with other indices, it is matched by the weights of the bits.
    save(
        "reference.v",
        "module m (input [7:0] a, b, input set, output [7:0] y_d, output [1:0] y_e);"
        " assign y_d = b - a, y_e = set << 1; endmodule",
    )
    assert command("verify", "reference.v", "impl.v", "--impl-top", "r_impl").returncode == 0
    lint("impl.v")


def test_an_instance_of_the_new_module_gives_the_parameters(command, save, lint):
    save(
        "rules.v",
        """module rules #(parameter N = 2) (input [N-1:0] a, y, output ok); assign ok = y == ~a; endmodule
           module top (input [4:0] r, output [4:0] g); rules_impl #(5) u (.a(r), .y(g)); endmodule""",
    )
    done = command("rules.v", "-o", "impl.v")
    assert "the instance of 'rules_impl' sets N=5" in done.stderr and "5 inputs, 5 outputs" in done.stderr
    assert len(aigsynth.read("rules.v", param={"N": 3}).outputs) == 3
    user = "module user (input [4:0] r, output [4:0] g); rules_impl #(.N(%d)) u (.a(r), .y(g)); endmodule\n"
    # The logic is for one value, so another must not elaborate.
    wrong = command("minimize", save("wrong.v", user % 6), "impl.v")
    assert wrong.returncode == 2 and "made_for_another_value" in wrong.stderr
    lint(save("user.v", user % 5), "impl.v")


def test_a_cover_stays_reachable_and_constants_are_named(command, save):
    save("rules.v", ARBITER % "always @* begin cover (gnt[2]); cover (gnt == 3); end")
    done = command("rules.v", "-o", "impl.v", "--report", "report.json")
    assert done.returncode == 0 and "these outputs are constant: gnt[0]=0 gnt[1]=0 gnt[3]=0" in done.stderr
    report = json.loads(Path("report.json").read_text())
    assert report["warnings"] == ["in module arb, the cover at rules.v:5 is not reached"]
    assert (report["kind"], report["total"]) == ("relation", True)


def test_rules_with_past_give_a_module_with_registers(command, save, lint):
    rules = aigsynth.read(save("rules.v", ARBITER % HOLDING))
    Path("rules.v").unlink()
    result = aigsynth.synthesize(rules, output="impl.v")
    assert result.latches and result.total and rules.outputs == result.outputs[:4]
    assert aigsynth.verify(rules, "impl.v") is None
    # A round-robin arbiter moves on, although the request stays.
    found = aigsynth.verify(rules, save("mine.v", ROTATING % ("gnt", "= 1", "gnt")))
    [before] = found.earlier
    assert found.allowed == {name: before[name] for name in rules.outputs} != found.outputs
    lint("impl.v")


def test_outputs_may_be_computed_from_the_free_signals(save):
    save(
        "rules.v",
        """module m (input [3:0] r, output any, output [3:0] g);
             (* anyseq *) wire [1:0] index;
             assign any = |r, g = any << index;
             always @* if (any) assert (r[index]);
           endmodule""",
    )
    rules = aigsynth.read("rules.v")
    result = aigsynth.synthesize(rules)
    given = result.evaluate({f"r[{k}]": k == 2 for k in range(4)})
    assert [name for name in given if given[name]] == ["any", "g[2]"]
    save("all.v", "module m (input [3:0] r, output any, output [3:0] g); assign any = |r, g = r; endmodule")
    assert sum(aigsynth.verify(rules, "all.v").inputs.values()) > 1


def test_verify_takes_rtl_and_answers_in_words(command, save):
    save(
        "mine.v",
        """module mine (input [3:0] req, output reg [3:0] grant);
             always @* casez (req)
               4'b???1: grant = 1;  4'b??10: grant = 2;  4'b?100: grant = 4;
               4'b1000: grant = `LAST;
               default: grant = 0;
             endcase
           endmodule""",
    )
    done = command("verify", "-q", "examples/arbiter.v", "mine.v", "--define", "LAST=4")
    assert done.returncode == 1 and done.stderr.splitlines()[1:] == [
        "  inputs:  req=4'b1000 (8)",
        "  outputs: grant=4'b0100 (4)",
        "  allowed: grant=4'b1000 (8)",
    ]
    rules = aigsynth.read("examples/arbiter.v")
    assert aigsynth.verify(rules, "mine.v", define={"LAST": 8}) is None
    # An 'x is not lucky.
    assert aigsynth.verify(rules, "mine.v", define={"LAST": "4'bx000"}).outputs["grant[3]"] is False
    # The pointer is one-hot in every state that is reached, but only if it starts so.
    assert aigsynth.verify(rules, save("good.v", ROTATING % ("grant", "= 1", "grant"))) is None
    assert aigsynth.verify(rules, save("bad.v", ROTATING % ("grant", "", "grant"))).start
    assert aigsynth.verify(rules, "bad.v", reset="rst") is None


def test_a_free_signal_that_feeds_a_register_is_judged_by_the_next_state(save):
    head = "module m (input clk, rst, input [1:0] a, output reg [1:0] c);\n"
    body = "(* anyseq *) wire [1:0] n; always @(posedge clk) c <= rst ? 0 : n; always @* assert (n != a);"
    rules = aigsynth.read(save("rules.v", f"{head}{body} endmodule"))
    assert aigsynth.verify(rules, aigsynth.synthesize(rules)) is None
    found = aigsynth.verify(rules, save("mine.v", f"{head}always @(posedge clk) c <= rst ? 0 : 1; endmodule"))
    assert (found.inputs["a[0]"], found.inputs["a[1]"], found.outputs["c[0]$next"]) == (True, False, True)
