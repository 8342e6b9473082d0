"""The mode -dc. Every result goes through a miter that ignores the original's undefined bits."""

import os
import random
import re

import pytest

from aigsynth.yosys.dontcare import mode, trial


def shrink(yosys, verilog, *after, selection=None):
    """Shrink the modules whose names start with `m`, and prove them. Returns the log."""
    names = re.findall(r"module (m\w*)", verilog)
    copies = [f"copy {name} gold_{name}" for name in names]
    run = [
        f"aigsynth -dc {selection or 'm*'}",
        "hierarchy; check -assert",
        "design -save shrunk",
        "write_json out.json",
    ]
    log = yosys.run(
        verilog, "; ".join([*copies, *run, yosys.prove_refinement(*names), "design -load shrunk", *after])
    )
    assert log.count("SUCCESS") >= len(names)
    return log


def replaced(log):
    return set(re.findall(r"Module (\w+): replaced", log))


SMALLER = """
module m_case (input [5:0] hot, output reg [2:0] code);
  always @* case (hot)
    1: code = 1; 2: code = 2; 4: code = 3; 8: code = 4; 16: code = 5; 32: code = 6;
    default: code = 'x;
  endcase
endmodule
module m_rom (input [3:0] d, output reg [1:0] third);
  always @* case (d)
    0: third = 0; 1: third = 0; 2: third = 0; 3: third = 0; 4: third = 1; 5: third = 1; 6: third = 1;
    7: third = 1; 8: third = 2; 9: third = 2; default: third = 'x;
  endcase
endmodule
module m_assume (input clk, input [3:1] s, input [6:4] d, output reg q);
  always @* assume (s == 1 || s == 2 || s == 4);
  always @(posedge clk) q <= s[1] ? d[4] : s[2] ? d[5] : s[3] && d[6];
endmodule
module m_parallel (input [3:0] s, d, output reg y);
  always @* (* parallel_case *) case (1'b1)
    s[0]: y = d[0]; s[1]: y = d[1]; s[2]: y = d[2]; s[3]: y = d[3]; default: y = 'x;
  endcase
endmodule
module m_dabble (input [3:0] digit, output high, output [3:0] y);
  always @* assume (digit < 10);
  assign high = digit == 9 || digit == 8, y = digit >= 5 ? digit + 4'd3 : digit;
endmodule
module m_range (input [2:0] i, input [4:0] row, output y);
  assign y = row[i];
endmodule
module m_sum (input [7:0] a, output y);
  always @* assume (a < 4);
  assign y = a + 8'd6 > 8'd7;
endmodule
module m_product (input [2:0] a, b, output [5:0] y);
  always @* assume (a < 2);
  assign y = a * b;
endmodule
module m_part (input [11:0] d, input [5:0] s, output [1:0] z);
  assign z = d[s +: 2];
endmodule
module m_same (input a, input [1:0] s, output z);
  wire [2:0] v = {3{a}};
  assign z = v[s];
endmodule
module m_unset (input [1:0] a, output [1:0] y);
  reg [1:0] words [0:3];
  initial begin words[0] = 0; words[1] = 1; words[2] = 2; end
  assign y = words[a];
endmodule
"""


def test_dont_cares_save_gates(yosys):
    log = shrink(
        yosys, SMALLER, "chformal -remove; synth -run coarse:; abc -g AND; opt_clean; write_json ands.json"
    )
    ands = {name: kinds.count("$_AND_") for name, kinds in yosys.types("ands.json").items()}
    bars = {"m_case": 6, "m_rom": 0, "m_assume": 5, "m_range": 12, "m_sum": 0, "m_product": 3}
    bars |= {"m_parallel": 7, "m_dabble": 13, "m_part": 39, "m_same": 0, "m_unset": 0}
    assert {name: ands[name] for name in bars if ands[name] > bars[name]} == {}
    assert all(ands[name] < ands[f"gold_{name}"] for name in bars)
    assert not yosys.modules("out.json")["m_rom"].get("memories")
    assert "The ROM words, of 8 bits, is replaced by logic." in log


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_the_trial_chooses_among_the_seeds_of_a_tiny_region(yosys, monkeypatch):
    design, tried = yosys.read(SMALLER), []
    monkeypatch.setattr(mode, "_confirm", lambda chosen, *_: [c.new for c in chosen.popitem()[1]])
    monkeypatch.setattr(trial, "of_region", lambda _, new: tried.append(new) or len(tried))
    monkeypatch.setattr(
        trial, "compare", lambda ks, *_: [(trial.Size(9, 20, 0), trial.Size(9, 12 + k % 2, 0)) for k in ks]
    )
    assert yosys.answer(design, "m_range", "-dc") == [tried[1]]
    assert len(tried) == 3


DECODE = """reg [1:0] code;
  always @* case (hot) 1: code = 0; 2: code = 1; 4: code = 2; 8: code = 3; default: code = 'x; endcase"""

SURVIVORS = f"""
module child (input [3:0] a, output [3:0] y); assign y = ~a; endmodule
(* note = "module" *)
module m_mixed (input clk, (* note = "port" *) input [7:4] hot, input signed [0:3] a, b,
                output signed [7:0] \\a*b;x , output reg [3:0] q, output [3:0] r, masked, picked);
  {DECODE}
  (* note = "memory" *) reg [3:0] store [0:3];
  (* note = "instance" *) child inner (store[code], r);
  always @(posedge clk) begin store[a[0:1]] <= b; if (b[0]) q <= a + code; end
  assign \\a*b;x  = hot[4] ? a * b : 8'sbx, masked = hot & a, picked = code[0] ? a : b;
endmodule
module m_exact (input [3:0] a, b, input s, output [3:0] y, output reg [3:0] z);
  assign y = s ? a + b : a - b;
  always @* case (a[1:0]) 0: z = b; 1: z = ~b; 2: z = a; 3: z = 0; endcase
endmodule
module m_compared (input [3:0] hot, output y); {DECODE} assign y = code === 2'bxx; endmodule
module m_unselected (input [3:0] hot, output [1:0] y); {DECODE} assign y = code; endmodule
"""


def test_all_else_survives(yosys):
    log = shrink(yosys, SURVIVORS, selection="m* m_unselected/t:$pmux %d")
    assert replaced(log) == {"m_mixed"}
    modules = yosys.modules("out.json")
    for name in ("m_exact", "m_compared", "m_unselected"):
        assert modules[name] == modules[f"gold_{name}"]
    old, new = modules["gold_m_mixed"], modules["m_mixed"]
    assert (new["attributes"], new["memories"]) == (old["attributes"], old["memories"])
    gone = [cell for name, cell in old["cells"].items() if name not in new["cells"]]
    assert {cell["type"] for cell in gone if "x" not in cell["connections"]["A"]} == {"$eq"}
    for group in ("ports", "netnames", "cells"):
        for name in old[group].keys() & new[group].keys():
            assert {**old[group][name], "bits": 0, "connections": 0} == {
                **new[group][name],
                "bits": 0,
                "connections": 0,
            }
    assert list(new["ports"]) == list(old["ports"])


def test_checks_are_not_weakened(yosys):
    design = """
    module m (input [2:0] s, d, output y, legal);
      assign legal = s == 1 || s == 2 || s == 4;
      assign y = s[0] ? d[0] : s[1] ? d[1] : s[2] && d[2];
      always @* assume (legal);
      always @* assert (s != 3);
    endmodule"""
    falsify = "async2sync; chformal -assume2assert; sat -falsify -prove-asserts -set s 0 m"
    keeps = "design -load shrunk; chformal -assume -remove; async2sync; sat -falsify -prove-asserts m"
    assert replaced(shrink(yosys, design, falsify, keeps)) == {"m"}


def test_assumes_count_only_where_they_hold(yosys):
    chain = "s[0] ? d[0] : s[1] ? d[1] : s[2] && d[2]"
    design = f"""
    module m_same (input c, input [2:0] s, d, output reg y);
      always @(posedge c) begin assume (s == 1 || s == 2 || s == 4); y <= {chain}; end
    endmodule
    module m_between (input c, input [2:0] s, d, output y);
      always @(posedge c) assume (s == 1 || s == 2 || s == 4);
      assign y = {chain};
    endmodule
    module m_absurd (input [2:0] s, d, output y);
      always @* begin assume (s == 1); assume (s == 2); end
      assign y = {chain};
    endmodule"""
    log = shrink(yosys, design)
    assert replaced(log) == {"m_same"}
    assert "Warning: The assumes of module m_absurd contradict each other" in log


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_a_gain_lost_in_a_large_module_is_taken_only_when_selected(yosys):
    design = f"""module m (input [3:0] hot, input [999:0] a, b, output [1:0] y, output [999:0] z);
      {DECODE}
      assign y = code, z = a & b;
    endmodule"""
    log = yosys.run(design, "aigsynth -dc; aigsynth -dc m/w:code %cie*")
    assert re.findall(r"Module m: (\w+)", log) == ["unchanged", "replaced"]


def test_what_must_stay_is_not_touched(yosys):
    """With `sampled` or `k` in reach, the assumes would make each `y` a plain wire."""
    table = " ".join(f"{k}: word = 8'd{k * k % 251};" for k in range(100))
    design = f"""
    module bus (input [3:0] s, input a, b, output y);
      assign y = s[0] ? a : s[1] ? b : s[2] ? 1'bz : 1'bx;
    endmodule
    module styled (input [1:0] a, output [1:0] y);
      (* rom_style = "block" *) reg [1:0] words [0:3];
      initial begin words[0] = 0; words[1] = 1; words[2] = 2; end
      assign y = words[a];
    endmodule
    module large (input clk, en, input [6:0] a, output reg [7:0] q);
      reg [7:0] word;
      always @* case (a) {table} default: word = 'x; endcase
      always @(posedge clk) if (en) q <= word;
    endmodule
    module constant (input [2:0] a, output y);
      (* anyconst, keep *) wire k;
      always @* assume (k == (a[0] ^ a[1] ^ a[2]));
      assign y = a[0] ^ a[1] ^ a[2];
    endmodule
    module delayed (input clk, input [2:0] a, output y, output reg sampled);
      always @(posedge clk) sampled <= $anyseq;
      always @* assume (sampled == (a[0] ^ a[1] ^ a[2]));
      assign y = a[0] ^ a[1] ^ a[2];
    endmodule"""
    log = yosys.run(design, "write_rtlil a.il; aigsynth -dc; write_rtlil b.il")
    assert (yosys.folder / "a.il").read_text() == (yosys.folder / "b.il").read_text()
    assert "of 1,024 bits, is left for block RAM" in log


@pytest.mark.parametrize("yosys", ["pyosys"], indirect=True)
def test_a_large_rom_is_replaced_when_selected_by_name(yosys):
    design = """module m (input [6:0] a, output [7:0] y);
      reg [7:0] words [0:127];
      integer k;
      initial for (k = 0; k < 127; k = k + 1) words[k] = k;
      assign y = words[a];
    endmodule"""
    assert "The ROM words, of 1,024 bits, is replaced" in shrink(yosys, design, selection="m/words")


def random_module(seed):
    """Case statements, muxes, selects out of range and arithmetic, with 'x, a register and an assume."""
    rng, words, body = random.Random(seed), ["a", "b", "q"], []

    def constant():
        return "3'b" + "".join(rng.choices("01x", (3, 3, 1), k=3))

    def value():
        return rng.choice([*words, constant(), constant(), "3'bx"])

    for k in range(rng.randint(2, 4)):
        p, r = rng.sample(words, 2)
        arms = [f"{n}: w{k} = {value()};" for n in rng.sample(range(8), rng.randint(2, 5))]
        table = [f"{n}: w{k} = {constant()};" for n in rng.sample(range(16), 9)]
        hot = [f"{p}[{n}]: w{k} = {value()};" for n in range(3)]
        statement = rng.choice(
            [
                f"case ({p}) {' '.join(arms)} default: w{k} = 'x; endcase",
                f"case ({{{p}, {r}[0]}}) {' '.join(table)} default: w{k} = 'x; endcase",
                f"(* parallel_case *) case (1'b1) {' '.join(hot)} default: w{k} = {value()}; endcase",
                f"w{k} = {p} == {rng.randrange(8)} ? {value()} : {r}[1] ? {value()} : {value()};",
                f"w{k} = {p}[{r}[1:0] +: 2] ^ {value()};",
                f"w{k} = {p} {rng.choice(['&', '|', '+', '-', '<', '>>', '%'])} {r};",
            ]
        )
        body.append(f"reg [2:0] w{k}; always @* {statement}")
        words.append(f"w{k}")
    if rng.random() < 0.4:
        body.append(f"always @* assume ({rng.choice(['a < 5', 'a != b', '(a & b) == 0', 'a[0] || b[1]'])});")
    body += [f"always @(posedge clk) q <= {rng.choice(words)};", f"assign y = {words[-1]}, z = {words[-2]};"]
    ports = "input clk, input [2:0] a, b, output reg [2:0] q, output [2:0] y, z"
    return "\n".join([f"module m{seed} ({ports});", *body, "endmodule\n"])


FIRST, LAST = map(int, os.environ.get("AIGSYNTH_TEST_SEEDS", "0:3").split(":"))


@pytest.mark.parametrize("first", range(FIRST, LAST, 3))
def test_random_modules(yosys, first):
    log = shrink(yosys, "".join(random_module(seed) for seed in range(first, first + 3)))
    assert replaced(log) or first, "the first seeds must give the proof something to check"
