"""The options -reachable and -reset. Yosys proves each result equal to its original, from the start."""

import random
import re

import pytest

from aigsynth.errors import InputError
from aigsynth.yosys import usage

DECODE = "s == 1 || s == 4, s == 2 || s == 32, s == 8"
STEP = "{s[4:0], s[5]}"


def shrink(yosys, verilog, options="", reset=""):
    """Shrink the modules whose names start with `m`. Their results must agree for 9 cycles.

    A register with no initial value starts as 'x in both. `reset` is an input and its level in cycle 1.
    """
    names = re.findall(r"module (m\w*)", verilog)
    script = ["design -save gold", f"aigsynth -dc -reachable {options} m* in_*", "hierarchy; check -assert"]
    script += ["flatten; design -stash new; design -load gold; hierarchy; flatten"]
    script += [f"design -copy-from new -as new_{name} {name}" for name in names]
    script += ["chformal -remove; memory_map; async2sync; opt_clean"]
    for name in names:
        start = f"-set-at 1 in_{reset} -prove-skip 1" if reset else ""
        script += [
            f"miter -equiv -flatten -ignore_gold_x {name} new_{name} proof_{name}",
            f"sat -verify -prove trigger 0 -set-init-undef -set-def-inputs -seq 9 {start} proof_{name}",
        ]
    log = yosys.run(verilog, "; ".join(script))
    assert log.count("SUCCESS") == len(names)
    return log, set(re.findall(r"Module (\w+): replaced", log))


def random_module(seed):
    """A state machine on some of its codes, beside a register that remembers something of it."""
    rng = random.Random(seed)
    codes = rng.sample(range(16), 6)
    arms = (
        f"{code}: s <= d[{rng.randrange(2)}] ? {rng.choice(codes)} : {rng.choice(codes)};" for code in codes
    )

    def some():
        return " || ".join(f"s == {code}" for code in rng.sample(range(16), 5))

    return f"""
    module m{seed} (input clk, input [1:0] d, output [1:0] y, output reg q = 0);
      reg [3:0] s = {codes[0]};
      always @(posedge clk) begin case (s) {" ".join(arms)} default: s <= s + 1; endcase q <= {some()}; end
      assign y = {{{some()}, q ^ ({some()})}};
    endmodule"""


@pytest.mark.parametrize("yosys", ["system"], indirect=True)
def test_the_states_that_follow_from_initial_values_are_used(yosys):
    verilog = f"""
    module m_ring (input clk, output [2:0] y);
      reg [5:0] s = 1;
      always @(posedge clk) s <= {STEP};
      assign y = {{{DECODE}}};
      always @* assert (s != 0);
      always @* assert (s != 4);
    endmodule
    module m_loose (input clk, output [2:0] y);
      reg [5:0] s;
      always @(posedge clk) s <= {STEP};
      assign y = {{{DECODE}}};
    endmodule
    module m_clocks (input a, b, output [2:0] y);
      reg [2:0] low = 1, high = 0; wire [5:0] s = {{high, low}};
      always @(posedge a) low <= {{s[1:0], s[5]}};
      always @(posedge b) high <= s[4:2];
      assign y = {{{DECODE}}};
    endmodule
    module m_memory (input clk, a, input [5:0] d, output [2:0] y);
      reg [5:0] s = 1, store [0:1];
      initial begin store[0] = 1; store[1] = 2; end
      always @(posedge clk) begin store[a] <= d; s <= store[0]; end
      assign y = {{{DECODE}}};
    endmodule
    module m_undefined (input clk, a, output [2:0] y);
      reg [5:0] s = 1;
      always @(posedge clk) s <= a ? 6'bx : {STEP};
      assign y = {{{DECODE}}};
    endmodule
    module m_gate (input clk, d, output reg q = 0);
      reg [5:0] s = 1; wire clear = s == 1 || s == 4;
      always @(posedge clk) s <= {STEP};
      always @(posedge clk, posedge clear) if (clear) q <= 0; else q <= d;
    endmodule"""
    log, replaced = shrink(yosys, verilog + "".join(map(random_module, range(2))))
    assert replaced - {"m_undefined"} == {"m_ring", "m0", "m1"}
    assert re.search(
        r"m_ring: proved 2 invariants.\n  s\[5:0\] is one-hot\n  assert at design.v:6 holds", log
    )
    assert "m_loose: found no invariant. Without -reset" in log
    assert all(f"{name}: found no invariant.\n" in log for name in ("m_clocks", "m_memory", "m_undefined"))


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_a_reset_is_followed_into_the_modules_that_get_it(yosys):
    def ring(name, event="", port="rst_n"):
        return f"""
        module {name} (input clk, {port}, output [2:0] y);
          reg [5:0] s;
          always @(posedge clk {event}) if (!{port}) s <= 1; else s <= {STEP};
          assign y = {{{DECODE}}};
        endmodule"""

    verilog = f"""{ring("m_sync")} {ring("m_async", "or negedge rst_n")}
    {ring("in_wired", port="run")} {ring("in_other")} {ring("in_gated")}
    module m_top (input clk, rst_n, soft_n, output [8:0] y);
      in_wired a (clk, rst_n, y[2:0]); in_other b (clk, soft_n, y[5:3]);
      in_gated c (clk & soft_n, rst_n, y[8:6]);
    endmodule
    module m_stored (input clk, rst_n, output reg [2:0] y);
      reg [5:0] s;
      always @(posedge clk) begin s <= rst_n ? {STEP} : 1; y <= {{{DECODE}}}; end
    endmodule"""
    log, replaced = shrink(yosys, verilog, "-reset rst_n", "rst_n 0")
    assert replaced == {"m_sync", "m_async"}
    assert "The reset is rst_n = 0" in log and log.count("after the reset, s[5:0] is one-hot") == 4
    assert set(re.findall(r"Module (\w+) is not known to get that reset", log)) == {"in_other", "in_gated"}


@pytest.mark.parametrize("args", ["-reachable", "-dc -reset rst"])
def test_the_options_need_each_other(args):
    with pytest.raises(InputError, match="goes with -dc"):
        usage.parse(args.split())
