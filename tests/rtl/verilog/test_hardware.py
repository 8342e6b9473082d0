"""Designs in Verilog: what `minimize` keeps, what it may change, and what it refuses."""

import shutil
import subprocess

import pytest

import aigsynth

REGISTERS = """module m (input clk, we, g, s, c, input [1:0] a, input [2:0] d,
          output [2:0] q, output reg open, both, loaded, gated, output [3:0] chain);
  reg [2:0] ram [0:3];
  always @(posedge clk) if (we) ram[a] <= d;
  assign q = ram[a];
  always @* if (g) open = d[0] ^ d[1];
  always @(negedge clk or posedge s or negedge c) if (!c) both <= 0; else if (s) both <= 1; else both <= d[2];
  always @(posedge clk or posedge s) if (s) loaded <= d[0]; else loaded <= d[1];
  wire slow = clk & g;
  initial gated = 1;
  always @(posedge slow or negedge c) if (!c) gated <= 0; else gated <= ~gated;
  assign chain = {chain[2:0], 1'b1} << a & {d, g};
`ifndef SYNTHESIS
  assert property (@(posedge clk) we |=> !we);
`endif
endmodule
"""
BENCH = """module bench;
  reg clk = 0, we = 0, g = 0, s = 0, c = 1;  reg [1:0] a = 0;  reg [2:0] d = 0;
  wire [6:0] got;
  m u (clk, we, g, s, c, a, d, got[2:0], got[3], got[4], got[5], got[6], );
  integer k;
  initial for (k = 0; k < 300; k = k + 1) begin
    #1 {we, a, d} = k < 4 ? {1'b1, k[1:0], 3'd0} : $random;
    #1 g = k < 4 || $random % 2;
    #1 s = k % 7 == 1;  #1 s = 0;  #1 c = k % 11 != 1;  #1 c = 1;
    #1 clk = 1;  #1 clk = 0;
    #1 if (k > 4) $display("%b", got);
  end
endmodule
"""


def test_registers_of_every_kind_are_kept(command, save, lint):
    done = command("minimize", save("design.v", REGISTERS), "-o", "small.v")
    assert (
        "10 inputs, 11 outputs, 16 latches" in done.stderr and "memories become 12 flip-flops" in done.stderr
    )
    assert aigsynth.verify("design.v", "small.v") is None
    save(
        "unset.v",
        REGISTERS.replace("initial gated = 1;", "watcher w (clk);") + "module watcher (input c); endmodule",
    )
    aigsynth.minimize("unset.v", effort="none", output="small.blif")
    assert aigsynth.verify("unset.v", "small.blif") is None
    lint("small.v")
    traces = []
    for file in ("design.v", "small.v"):
        subprocess.run(["iverilog", "-DSYNTHESIS", "-o", "run", save("bench.v", BENCH), file], check=True)
        traces.append(subprocess.run([shutil.which("vvp"), "run"], capture_output=True, text=True).stdout)
    assert traces[0] == traces[1] and "x" not in traces[0] and len(set(traces[0].split())) > 20


def test_x_and_assumes_are_dont_cares(save):
    save(
        "design.v",
        """module m (input [3:0] hot, input [1:0] p, output reg [1:0] index, output one);
             always @* case (hot) 1: index = 0; 2: index = 1; 4: index = 2; 8: index = 3; default: index = 'x;
             endcase
             always @* assume (p != 3);
             assign one = p == 1;
           endmodule""",
    )
    assert aigsynth.minimize("design.v").ands == 2


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("assign q = a ? b : 1'bz;", 2, "tri-state"),
        ("\nbox u (a, b, q);", 3, "the logic of the module 'box' is unknown"),
        ("wire p = q & a; assign q = p | b;", 1, "'q' is in a combinational loop"),
        ("assign q = a & b; assign q = a ^ b;", 1, "'q' has several drivers"),
        ("assign q = a; assign q = b;", 1, "two drivers"),
        ("(* anyconst *) wire k; assign q = k;", 2, "$anyconst, which no chip has"),
        ("reg [7:0] big [0:99999]; always @(posedge a) big[b] <= 1; assign q = big[a];", None, "too large"),
    ],
)
def test_what_is_no_plain_hardware_is_refused(save, body, line, cause):
    with pytest.raises(aigsynth.InputError) as caught:
        aigsynth.minimize(save("design.v", f"module m (input a, b, output q);\n{body}\nendmodule\n"))
    assert cause in caught.value.cause and (caught.value.file, caught.value.line) == ("design.v", line)


def test_clocks_and_resets_follow_their_bits_when_the_ranges_differ(save):
    def module(name, declared, clock, reset):
        body = f"always @(posedge c[{clock}] or posedge c[{reset}]) if (c[{reset}]) q <= 0; else q <= d;"
        return save(name, f"module m (input {declared} c, input d, output reg q);\n{body}\nendmodule\n")

    spec = module("spec.v", "[1:0]", 0, 1)
    assert aigsynth.verify(spec, module("same.v", "[0:1]", 1, 0)) is None
    with pytest.raises(aigsynth.InputError, match="not clocked as it is"):
        aigsynth.verify(spec, module("swapped.v", "[0:1]", 0, 1))
