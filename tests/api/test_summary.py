from dataclasses import replace

import pytest
from helpers import build

import aigsynth
from aigsynth import optimize
from aigsynth.api import summary
from aigsynth.logic.graph import Aig
from aigsynth.runtime import launch
from aigsynth.runtime.outcome import Outcome, Timeline
from aigsynth.stages.job import Job, Loaded


def test_bits_are_gathered_into_words():
    names = ["q[0]", "ok", "q[1]", "q[2]", "q[5]", "m[1][3]", "q", "[3]", "r[x]"]
    wanted = {"q[5,2:0]": [0, 2, 3, 4], "ok": [1], "m[1][3]": [5], "q": [6], "[3]": [7], "r[x]": [8]}
    assert summary._positions(names) == wanted


@pytest.mark.parametrize(
    ("settled", "unsettled", "ending"),
    [
        (0, (), "Still open: q[1:0], s0, s1, s2, s3, s4, s5, s6 and 3 more."),
        (10, ("q[1]", "s3"), "Still open: q[1], s3."),
        (10, (), "--engine manthan."),
    ],
)
def test_a_timeout_names_the_open_outputs_as_far_as_they_are_known(settled, unsettled, ending):
    outcome, outputs = Outcome(Timeline(0)), ("q[0]", "q[1]", *(f"s{k}" for k in range(10)))
    outcome.timeline.phase, outcome.timeline.figures = "solve", {"settled": settled, "open": unsettled}
    outcome.timed_out, outcome.facts = True, [Loaded(False, outputs, 0, ())]
    error = summary.stall(Job(None), outcome)
    assert str(error).endswith(ending) and error.still_open == (ending if "open" in ending else "")


def test_a_later_circuit_wins_whatever_its_size_and_a_bloated_one_is_explained(forking, monkeypatch):
    relation = build(400, 4, lambda aig, xs, ys: aig.or_(aig.and_(xs[0], xs[1]), ys[3]))
    relation = replace(relation, outputs=("q[0]", "q[1]", "r", "ok"))
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    large = relation.implementation(aig, xs, [aig.all_(xs[:301]), xs[0], aig.any_(xs[:51]), 1])
    assert aigsynth.synthesize(relation, effort="none").warnings == ()
    monkeypatch.setattr(optimize, "improve", lambda *_: [large])
    launch.dismiss_all()
    (warning,) = aigsynth.synthesize(relation).warnings
    assert "175 times the size of its rules (350 ANDs against 2)" in warning
    assert "q[1:0] (300 ANDs), r (50 ANDs)." in warning
