"""Rules that are impossible in states that never occur."""

import os
import random
import re

import pytest

from aigsynth.errors import InputError


def arbiter(name, *extra):
    return f"""
    module {name} (input clk, other, rst, input [2:0] req, output [2:0] gnt);
      assign gnt = $anyseq;
      always @* assert ((gnt & ~req) == 0 && |req == |gnt && (gnt & (gnt - 3'd1)) == 0);
      {" ".join(extra)}
    endmodule"""


LAST = "always @(posedge clk) last <= gnt;"
HOLD = "always @* if (last & req) assert (gnt == last);"
PROVED = {
    "past": ["always @(posedge clk) if ($past(gnt) & req) assert (gnt == $past(gnt));"],
    "further": ["always @(posedge clk) if ($past(gnt, 2) & req) assert (gnt == $past(gnt, 2));"],
    "own": ["reg [2:0] last = 2;", LAST, HOLD],
    "delayed": [
        "reg [2:0] last = 0, before_ = 0; always @(posedge clk) {before_, last} <= {last, gnt};",
        "always @(posedge clk) if ($past(req, 2) == 7) assert (before_ == 2);",
    ],
    "reset": [
        "reg [2:0] last; always @(posedge clk) last <= rst ? 0 : gnt; initial assume (rst);",
        "always @* if (!rst && (last & req)) assert (gnt == last);",
    ],
}
REFUSED = {
    "bad_start": (["reg [2:0] last = 3;", LAST, HOLD], r"last = 3'b011(.|\n)*in the initial state"),
    "any_start": (["reg [2:0] last;", LAST, HOLD], "in the initial state"),
    "bad_step": (["reg [2:0] last = 0; always @(posedge clk) last <= req;", HOLD], "1 cycle after"),
    "late": (
        [
            "reg [2:0] last = 0; reg [5:0] n = 0;",
            "always @(posedge clk) begin n <= n + 1; last <= n == 50 ? 3 : gnt; end",
            HOLD,
        ],
        "Induction over 8 cycles did not",
    ),
    "bad_reset": (
        [
            "reg [2:0] last = 0; always @(posedge clk, posedge rst) if (rst) last <= 3; else last <= gnt;",
            HOLD,
        ],
        "last = 3'b011",
    ),
    "two_clocks": (
        [
            "reg [1:0] low = 0; reg high = 0; wire [2:0] last = {high, low};",
            "always @(posedge clk) low <= gnt[1:0]; always @(posedge other) high <= gnt[2];",
            HOLD,
        ],
        "impossible when",
    ),
    "named": (
        ["always @(posedge clk) assert (gnt == $past(gnt));"],
        r"impossible when req = 3'b..., \$past\(gnt\) = 3'b",
    ),
}


def test_yosys_proves_the_result_from_the_initial_state(yosys):
    design = "".join(arbiter(name, *lines) for name, lines in PROVED.items())
    proofs = [f"sat -verify -prove-asserts -set-assumes -seq 6 {name}" for name in PROVED]
    log = yosys.run(design, "; ".join(["aigsynth -effort none; async2sync", *proofs]))
    assert log.count("hold by induction") == log.count("SUCCESS") == len(PROVED)
    assert log.count("get the initial value 0: $past(gnt)") == 2


def test_states_that_may_occur_are_errors(yosys):
    design = yosys.read("".join(arbiter(name, *lines) for name, (lines, _) in REFUSED.items()))
    for name, (_, cause) in REFUSED.items():
        with pytest.raises(InputError, match=cause):
            yosys.answer(design, name, "-effort", "none")


def random_rules(seed):
    """A register of any kind that may take the grant, and asserts on it and on the past."""
    rng = random.Random(seed)

    def word():
        return rng.choice(["gnt", "gnt", "gnt", "last", "req", f"3'd{rng.choice([0, 1, 2, 3, 4])}"])

    update = rng.choice(["", "if (other) ", "if (req[0]) "]) + f"last <= {word()};"
    reset = f"if (rst) last <= {rng.choice([0, 1, 4, 6])}; else "
    register = rng.choice([f"clk) {update}", f"clk) {reset}{update}", f"clk, posedge rst) {reset}{update}"])
    rules = [
        HOLD,
        "always @* assert ((last & (last - 3'd1)) == 0);",
        f"always @(posedge clk) if ($past({word()}) & req) assert (gnt == $past({word()}));",
        "always @(posedge clk) if ($past(last) & req) assert (gnt == $past(last));",
        f"always @(posedge clk) if (&$past(req) && !$past(rst)) assert (last != {rng.choice([1, 2, 4])});",
        f"always @{rng.choice(['*', '(posedge clk)'])} assume (req != {rng.choice([3, 5, 6, 7])});",
    ]
    declaration = f"reg [2:0] last{rng.choice(['', ' = 0', ' = 0', ' = 2', ' = 5'])};"
    return arbiter(f"m{seed}", declaration, f"always @(posedge {register}", *rng.sample(rules, 2))


FIRST, LAST_SEED = map(int, os.environ.get("AIGSYNTH_TEST_SEEDS", "0:8").split(":"))


def test_random_rules_hold_unless_there_is_a_warning(yosys):
    seeds = range(FIRST, LAST_SEED)
    script = "opt_dff; aigsynth -partial -effort none; async2sync; write_rtlil made.il"
    log = yosys.run("".join(map(random_rules, seeds)), script)
    refused = set(re.findall(r"rules of module (\w+) are impossible", log))
    proofs = [
        f"sat -verify -prove-asserts -set-assumes -seq 12 m{k}" for k in seeds if f"m{k}" not in refused
    ]
    assert yosys.call("-p", "; ".join(["read_rtlil made.il", *proofs])).count("SUCCESS") == len(proofs)
    assert refused
    assert "hold by induction" in log
