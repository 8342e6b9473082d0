"""Covers stay reachable under rules that would let the logic do nothing."""

LOOSE = """(input clk, input [2:0] req, output [2:0] gnt, output [2:0] hit);
  assign gnt = $anyseq;
  always @* assert ((gnt & ~req) == 0 && (gnt & (gnt - 3'd1)) == 0);"""

DESIGN = f"""module each {LOOSE}
  assign hit = gnt;
  always @* begin cover (hit[0]); cover (hit[1]); cover (hit[2]); end
  always @* cover (gnt == 3);
endmodule
module later {LOOSE}
  reg [1:0] count = 0;
  always @(posedge clk) count <= count + gnt[1];
  assign hit = {{count == 3, gnt[0] && req == 7, gnt[2]}};
  always @* assume (req != 4);
  always @(posedge clk) begin cover (hit[0]); cover (hit[1]); cover (hit[2]); end
endmodule
module bare {LOOSE}
  always @* assert (gnt[1:0] == 0 && gnt[2] == req[2]);
  assign hit = gnt;
endmodule
"""


def test_covers_are_reached_or_named(yosys):
    runs = [
        f"sat -falsify -set-assumes -seq 5 -prove hit[{k}] 0 {name}"
        for name in ("each", "later")
        for k in range(3)
    ]
    script = ["aigsynth; chformal -cover -remove; async2sync", *runs]
    log = yosys.run(DESIGN, "; ".join([*script, yosys.prove_asserts("each", "later")]))
    warnings = [line for line in log.splitlines() if line.startswith("Warning: In module")]
    assert warnings == ["Warning: In module each, the cover at design.v:6 is not reached."]
    assert "These outputs are constant: gnt[0] = 0, gnt[1] = 0." in log


def test_logic_with_covers_is_mapped_with_the_freedom_of_its_rules(yosys):
    design = """module top (input clk, input [3:0] req, output [3:0] g, output reg [3:0] last = 0);
      assign g = $anyseq;
      always @(posedge clk) last <= g;
      always @* assert ((g & ~req) == 0 && (g & (g - 4'd1)) == 0);
      always @* begin cover (g[0]); cover (g[1] && last[0]); cover (g[2]); cover (g[3] && last[2]); end
    endmodule"""
    log = yosys.run(
        design, f"aigsynth -target lut4 -max-depth 1; chformal -cover -remove; {yosys.prove_asserts('top')}"
    )
    assert "on 1 level" in log and "not reached" not in log
