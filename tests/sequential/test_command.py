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
    def said(script):
        command = [abc._find(), "-q", script]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=60).stdout

    for seed in range(4):
        old, _ = random_design(seed, count=12, plain=True)
        (tmp_path / "old.aig").write_bytes(formats.render(old.circuit, ".aig"))
        aigsynth.minimize(old, reachable=True, output=tmp_path / "new.aig")
        assert "Property proved" in said("miter old.aig new.aig; pdr")
        assert "NOT EQUIVALENT" in said("cec old.aig new.aig"), "they should differ in some unreachable state"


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
