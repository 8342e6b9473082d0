"""`minimize --reachable` and `verify --reachable`, from files to files."""

import subprocess

import pytest
from machines import random_design

import aigsynth
from aigsynth import formats
from aigsynth.optimize import abc

RING = """
module ring(input clk, rst_n, output y);
  reg [5:0] s;
  always @(posedge clk or negedge rst_n) if (!rst_n) s <= 1; else s <= {s[4:0], s[5]};
  assign y = s == 1 || s == 4;
  always @* assert (s != 0);
endmodule
"""


def test_abc_finds_random_designs_equivalent_to_their_results(tmp_path):
    script, saved = [], 0
    for seed in range(5):
        old, _ = random_design(seed, count=12, plain=True)
        (tmp_path / f"old{seed}.aig").write_bytes(formats.render(old.circuit, ".aig"))
        saved += (
            old.circuit.ands - aigsynth.minimize(old, reachable=True, output=tmp_path / f"new{seed}.aig").ands
        )
        script.append(f"miter old{seed}.aig new{seed}.aig; pdr")
    script.append("cec old0.aig new0.aig")
    command = [abc._find(), "-q", "; ".join(script)]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60).stdout
    assert said.count("Property proved") == 5
    assert saved > 0 and "NOT EQUIVALENT" in said, "the results should differ in states that never occur"


def test_a_result_verifies_only_with_the_flags_that_made_it(folder):
    (folder.path / "ring.v").write_text(RING)
    flags = ["--reachable", "--reset", "rst_n"]
    made = folder.run("minimize", "ring.v", *flags, "-o", "small.v")
    assert "the reset is 'rst_n' = 0" in made.stderr and "after the reset, s[5:0] is one-hot" in made.stderr
    assert "after the reset, assert at ring.v:6 holds" in made.stderr and " 1 AND," in made.stderr
    codes = [folder.run("verify", "ring.v", "small.v", *each).returncode for each in (flags, flags[:1])]
    assert codes == [0, 1]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"reset": "rst"}, "--reset goes with --reachable"),
        ({"reachable": True, "reset": ""}, "name of an input"),
    ],
)
def test_a_reset_needs_a_name_and_its_flag(keywords, cause):
    with pytest.raises(aigsynth.InputError, match=cause):
        aigsynth.minimize(random_design(0)[0], **keywords)
