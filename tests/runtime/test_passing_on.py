"""With `--jobs` at `max` effort, each lane hears of the best that the others have proved."""

import time
from dataclasses import replace
from pathlib import Path

import pytest

import aigsynth
from aigsynth import optimize

SPEC = "examples/adder_inverse.blif"


@pytest.mark.parametrize("flag", [None, "met"])
def test_a_lane_gets_the_best_of_another_with_its_own_ports(folder, forking, monkeypatch, flag):
    real_improve = optimize.improve

    def improve(relation, solution, context):
        if context.lane == 1:
            yield from real_improve(relation, solution, replace(context, effort="normal"))
            return
        while (other := context.elsewhere(solution.circuit)) is None:
            time.sleep(0.01)
        assert other.outputs == relation.outputs
        Path("heard").write_text(f"{solution.circuit.ands} {other.ands}")

    monkeypatch.setattr(optimize, "improve", improve)
    result = aigsynth.synthesize(SPEC, effort="max", jobs=2, valid_output=flag, options={"words": False})
    first, heard = map(int, Path("heard").read_text().split())
    assert result.ands <= heard < first and not result.timed_out
