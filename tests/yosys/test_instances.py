"""Logic must outlive `hierarchy`, which builds modules from their source again."""

PICK = """
module pick #(parameter W = 1) (input [W-1:0] req, output [W-1:0] grant);
  assign grant = $anyseq;
  always @* assert ((grant & ~req) == 0 && (grant == 0) == (req == 0) && (grant & (grant - 1'b1)) == 0);
  always @* assert (W > 1);
endmodule
"""
DESIGN = f"""{PICK}
module middle #(parameter N = 2) (input [N-1:0] req, output [N-1:0] grant);
  pick #(N) u (req, grant);
endmodule
// Only its parameter brings out the $anyseq.
module hidden #(parameter FREE = 0) (input a, output y);
  if (FREE) assign y = $anyseq; else assign y = !a;
  always @* assert (y != a);
endmodule
// It is read before the module that it holds.
module early (input [1:0] a, output y);
  wire both;
  late u (a ^ 2'd1, both);
  assign y = $anyseq;
  always @* assert (y == both);
endmodule
module late (input [1:0] a, output y); assign y = &a; endmodule
(* top *) module top (input [4:0] r, output [4:0] g, output [2:0] h, output y, z);
  middle #(.N(5)) five (r, g);
  pick #(.W(3)) three (r[2:0], h);
  hidden #(1) free (r[0], y);
  early e (r[1:0], z);
endmodule
module unused (input a, output y); assign y = a; endmodule
"""


def test_each_set_of_parameters_keeps_its_logic(yosys):
    kept = "select -assert-any unused; select -assert-count 1 A:top top/w:r %i"
    synth = "hierarchy -top top; proc; select -assert-none t:$anyseq"
    log = yosys.run(DESIGN, f"aigsynth -effort none; {kept}; {synth}; {yosys.prove_asserts('top')}")
    assert "Module pick #(W=5): making 5 bits" in log
    assert "Warning: Module pick is left as it is, since no instance uses it" in log


def test_an_error_undoes_the_elaboration_and_a_selection_outlives_it(yosys):
    design = DESIGN.replace(".W(3)", ".W(1)")
    commands = ["proc", "dump -o a.il", "aigsynth", "dump -o b.il", "aigsynth hidden", "hierarchy -top top"]
    log = yosys.session(design, *commands, "write_json out.json")
    assert "ERROR: aigsynth: The rules of module pick #(W=1) are impossible" in log
    before, after = ((yosys.folder / name).read_text().split("\n", 2)[2] for name in ("a.il", "b.il"))
    assert before == after
    free = {name for name, kinds in yosys.types("out.json").items() if "$anyseq" in kinds}
    assert len(free) == 3
    assert not any("hidden" in name for name in free)


def test_parameters_that_come_too_late_are_an_error(yosys):
    (yosys.folder / "top.v").write_text(
        "module top (input [2:0] r, output [2:0] g); pick #(3) u (r, g); endmodule"
    )
    script = "aigsynth -effort none; read_verilog top.v; hierarchy -top top"
    assert "is not parametric" in yosys.run(PICK.replace("W = 1", "W = 2"), script, code=1)


def test_dont_cares_are_used_for_the_parameters_in_use(yosys):
    design = """
    module row #(parameter N = 4) (input a, input [1:0] s, output z);
      wire [N-1:0] v = {N{a}};
      assign z = v[s];
    endmodule
    module top (input a, input [1:0] s, output z); row #(3) u (a, s, z); endmodule"""
    log = yosys.run(design, "aigsynth -dc; hierarchy -top top; opt_clean; select -assert-none t:$shiftx")
    assert "Module row #(N=3): replaced 1 region." in log
