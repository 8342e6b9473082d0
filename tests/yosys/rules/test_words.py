"""Word operators reach Yosys as its own cells, and mean to it what was proved."""

from aigsynth import synthesize

DIVIDER = """
module rules (input [6:0] n, d, y_q, y_r, output ok);
  wire [13:0] t = y_q * d + y_r;
  assign ok = t == n && (d == 0 ? &y_q : y_r < d);
endmodule
module check (input [6:0] n, d, output ok);
  wire [6:0] q, r;
  rules_impl made (.n(n), .d(d), .y_q(q), .y_r(r));
  assign ok = d == 0 ? {q, r} == {7'h7f, n} : {q, r} == {n / d, n % d};
endmodule
"""

SATURATION = """
module rules (input signed [7:0] a, b, y, output ok);
  wire signed [8:0] t = b - a;
  assign ok = y == t || (y == 127 && t > y) || (y == -128 && t < y);
endmodule
module check (input [7:0] a, b, output ok);
  wire [7:0] y;
  top made (.a(a), .b(b), .y(y));
  rules judge (.a(a), .b(b), .y(y), .ok(ok));
endmodule
"""

PROVE = "hierarchy -top check; flatten; sat -verify -enable_undef -set-def-inputs -prove ok 1"


def test_a_divider_is_subtractions_and_is_defined_for_a_divisor_of_zero(yosys):
    make = "aigsynth -relation rules -outputs y_* -effort none; write_json made.json"
    assert "SUCCESS" in yosys.run(DIVIDER, f"{make}; {PROVE}")
    types = yosys.types("made.json")["rules_impl"]
    assert types.count("$sub") == 7 and "$div" not in types


def test_verilog_holds_the_operators(yosys):
    yosys.run(SATURATION, "hierarchy -top rules; techmap; aigmap; opt_clean; write_aiger -symbols rules.aig")
    synthesize(yosys.folder / "rules.aig", outputs=["y*"]).write(yosys.folder / "made.v")
    text = (yosys.folder / "made.v").read_text()
    assert "{b[7], b} - {a[7], a};" in text and text.count("assign") < 8
    assert "SUCCESS" in yosys.run(SATURATION, f"read_verilog made.v; {PROVE}")
