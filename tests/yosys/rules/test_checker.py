"""The mode -relation."""

CHECKER = r"""
module less (input signed [2:0] a, b, output y); assign y = a < b; endmodule
module bound ((* mark = "kept" *) input signed [6:4] y_low, input signed [2:0] a, input [0:1] y_pad,
              input signed [2:0] \b$1 , input unused, output ok);
  wire over, under;
  less first (a, y_low, over), second (\b$1 , y_low, under);
  assign ok = !over && !under && (y_low == a || y_low == \b$1 ) && y_pad[0] != y_pad[1];
endmodule
module top (input [2:0] a, b, input u);
  wire [2:0] low; wire [1:0] pad; wire ok;
  bound_impl made (low, a, pad, b, u);
  bound check (low, a, pad, b, u, ok);
  always @* assert (ok);
endmodule
"""


def test_relation_adds_a_module_with_the_checkers_ports(yosys):
    script = "aigsynth -effort none -relation bound -outputs y_*; write_json out.json; hierarchy -top top"
    assert "SUCCESS" in yosys.run(CHECKER, f"{script}; {yosys.prove_asserts('top')}")
    checker, made = (yosys.modules("out.json")[name] for name in ("bound", "bound_impl"))
    assert list(made["ports"]) == ["y_low", "a", "y_pad", "b$1", "unused"]
    for name, port in made["ports"].items():
        direction = "output" if name.startswith("y_") else "input"
        assert port == {**checker["ports"][name], "direction": direction, "bits": port["bits"]}
    assert made["netnames"]["y_low"]["attributes"]["mark"] == "kept"


def test_each_set_of_parameters_gets_a_module(yosys):
    """The checker has two outputs, and the default width leaves it impossible."""
    design = """
    module rules #(parameter N = 1) (output some, input [N-1:0] req, y_gnt, output [1:0] ok);
      assign ok = {(y_gnt & ~req) == 0, (y_gnt & (y_gnt - 1'b1)) == 0}, some = N > 1 && |y_gnt == |req;
    endmodule
    module one #(parameter N = 2) (input [N-1:0] r);
      wire [N-1:0] g;
      rules_impl #(.N(N)) made (.req(~r), .y_gnt(g));
      always @* assert ((g & r) == 0 && (g & (g - 1'b1)) == 0 && |g == ~&r);
    endmodule
    module top (input [4:0] r, output [2:0] g);
      one #(5) wide (r);
      rules_impl #(3) by_position (r[2:0], g);
      always @* assert ((g & ~r[2:0]) == 0 && |g == |r[2:0]);
    endmodule"""
    script = "aigsynth -effort none -relation rules -outputs y_*; hierarchy -check -top top; proc"
    log = yosys.run(design, f"{script}; {yosys.prove_asserts('top')}")
    assert log.count("Import proof for assert") == 6
    assert "Module rules #(N=5): implementing it as rules_impl #(N=5)." in log
    assert "Warning: No instance has the default parameters" in log
