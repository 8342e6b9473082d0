"""The Verilog reader. Its widths and signs are held against Yosys."""

import random
import subprocess
import sys

import pytest
from format_samples import meaning

from aigsynth import formats

PYOSYS = "import sys; from pyosys import libyosys as y; [y.run_pass(c) for c in sys.argv[1].split(';')]"
LEAVES = ["a", "b", "c", "s", "a[2]", "a[2:1]", "b[0:1]", "3'd5", "2'sb10", "4'hA", "1"]
BINARY = "+ - * & | ^ ~^ << >> >>> < <= > >= == != && ||"
HEAD = "module m(a, b, f);\ninput a, b;\noutput f;\n"


def expression(rng, depth):
    if not depth:
        return rng.choice(LEAVES)
    x, y, z = (expression(rng, rng.randrange(depth)) for _ in range(3))
    sized = rng.choice(LEAVES[:-1])
    binary = [f"{x} {operator} {y}" for operator in rng.sample(BINARY.split(), 6)]
    unary = f"{rng.choice(['~', '-', '!', '&', '|', '^', '~&', '~^'])}({x})"
    others = [f"({x} ? {y} : {z})", f"{{{sized}, c}}", f"{{2{{{sized}}}}}", f"$signed({x})", f"({binary[0]})"]
    return rng.choice([*binary, f"({unary})", *others])


def test_expressions_mean_what_they_do_in_yosys(save, tmp_path):
    rng, count = random.Random(0), 60
    ports = "".join(f", output [{k % 5}:0] y{k}" for k in range(count))
    body = "".join(f"assign y{k} = {expression(rng, 3)};\n" for k in range(count))
    text = f"module m(input [2:0] a, input [0:1] b, input c, input signed [2:0] s{ports});\n{body}endmodule\n"
    ours = formats.read_circuit(save(text, "in.v"))
    script = "read_verilog in.v; techmap; opt_clean; write_blif out.blif"
    subprocess.run(
        [sys.executable, "-c", PYOSYS, script], cwd=tmp_path, capture_output=True, check=True, timeout=120
    )
    theirs = formats.read_circuit(tmp_path / "out.blif")
    assert meaning(ours)[2] == meaning(theirs)[2]


def test_statements_come_in_any_order(save):
    body = "wire t, u; /* two */ wire [1:0] w = {t, u};\n(* keep *) assign f = ^w, {t, u} = \\a + b; // sum\n"
    assert meaning(formats.read_circuit(save(HEAD + body + "endmodule"))) == (("a", "b"), ("f",), ["0111"])


@pytest.mark.parametrize(
    ("body", "line", "cause"),
    [
        ("assign f = a & c;", 4, "'c' is not declared"),
        ("wire t;\nassign f = a & t;", 5, "'t' has no driver"),
        ("assign f = a & b;\nassign f = a & b;", 5, "driven twice"),
        ("assign a = a & b;", 4, "driven twice"),
        ("wire t = f;\nassign f = t;", 4, "cycle"),
        ("wire t;\nwire t;", 5, "declared twice"),
        ("assign f = a[0];", 4, "has no bits"),
        ("assign f = 1'bx;", 4, "no x or z"),
        ("and g(f, a, b);", 4, "only plain netlists are read"),
        ("reg q;\nalways @* q <= a;\nassign f = q;", 5, "expected a latch"),
        ("assign f = a;\nalways @(posedge a) f <= b;", 5, "expected a reg"),
        ("assign f = " + "(" * 500 + "a;", 4, "too large"),
        ("wire [999999999:0] w;", 4, "too large"),
        ("wire [99999:0] w = a * b;", 4, "too large"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files(refused, body, line, cause):
    refused(f"{HEAD}{body}\nendmodule\n", line, cause, reader=formats.read_circuit)
