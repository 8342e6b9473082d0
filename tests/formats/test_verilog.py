"""The Verilog reader. What it accepts is held against Yosys."""

import random
import subprocess
import sys

import pytest
from format_samples import meaning

from aigsynth import formats

PYOSYS = "import sys; from pyosys import libyosys as y; [y.run_pass(c) for c in sys.argv[1].split(';')]"
LEAVES = {
    1: ["c", "a[2]", "b[0]", "1'b1"],
    2: ["b", "a[2:1]", "b[0:1]", "2'b10", "{2{c}}"],
    3: ["a", "s", "s", "s[2:0]", "3'd5", "{b, c}"],
}
HEAD = "module m(a, b, f);\ninput a, b;\noutput f;\n"


def expression(rng, depth, width):
    """One in which nothing has to be widened."""
    if not depth:
        return rng.choice(LEAVES[width])
    other = rng.choice([1, 2, 3, 3])
    x, y, z, u, v, test = (expression(rng, rng.randrange(depth), n) for n in (*[width] * 3, other, other, 1))
    first, second = rng.choices("+-*&|^", k=2)
    forms = [f"{x} {first} {y} {second} {z}", f"{x} << {u}", f"{x} >> {u}", f"~{x}", f"$signed({x})"]
    forms += [f"{test} ? {x} : {y}", f"{x} {first} {y} >> {u}"]
    if width == 1:
        forms += [f"{u} < {v}", f"$signed({u}) < {v} {rng.choice('&|^')} {x}", f"{u} == {v}", f"!{x}"]
    return f"({rng.choice(forms)})"


def test_expressions_mean_what_they_do_in_yosys(save, tmp_path):
    rng, count = random.Random(0), 150
    ports = "".join(f", output [{k % 3}:0] y{k}" for k in range(count))
    values = (expression(rng, 3, rng.randint(k % 3 + 1, 3)) for k in range(count))
    body = "".join(f"assign y{k} = {value};\n" for k, value in enumerate(values))
    text = f"module m(input [2:0] a, input [0:1] b, input c, input signed [2:0] s{ports});\n{body}endmodule\n"
    ours = formats.read_circuit(save(text, "in.v"))
    script = "read_verilog in.v; techmap; opt_clean; write_blif out.blif"
    subprocess.run(
        [sys.executable, "-c", PYOSYS, script], cwd=tmp_path, capture_output=True, check=True, timeout=120
    )
    theirs = formats.read_circuit(tmp_path / "out.blif")
    assert meaning(ours)[2] == meaning(theirs)[2]


def test_statements_come_in_any_order(save):
    body = "wire t, u; /* two */ wire [1:0] w = {t, u};\n(* keep *) assign f = w[0] ^ w[1],\n"
    body += "{t, u} = {1'b0, \\a } + {1'b0, b}; // sum\n"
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
        ("wire [99999:0] w = {100000{a}} * {100000{b}};", 4, "too large"),
        ("assign f = f | ~f;", 4, "cycle"),
        ("wire t, u;\nassign f = t;\nassign u = f & a;\nassign t = u & b;", 5, "cycle"),
        ("wire [3:0] w = 1'sb1;", 4, "an unsigned number with a size"),
        ("assign f = (a + 'hffffffff) == 0;", 4, "an unsigned number with a size"),
        ("wire [1:0] w = a + b;", 4, "expected 2 bits, found 1"),
        ("assign f = {a, b} == ~a;", 4, "expected 2 bits, found 1"),
        ("assign f = a && b;", 4, "only plain netlists are read"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_files(refused, body, line, cause):
    refused(f"{HEAD}{body}\nendmodule\n", line, cause, reader=formats.read_circuit)
