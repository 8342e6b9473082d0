"""Both ways to quantify give the same function."""

import pytest

import aigsynth
from aigsynth.logic import arithmetic
from aigsynth.logic.graph import Aig
from aigsynth.sat.solver import Solver
from aigsynth.sequential.rules import quantify


@pytest.mark.parametrize("most_gates", [0, 50_000])
def test_what_is_below_a_is_below_b(most_gates, monkeypatch):
    monkeypatch.setattr(quantify, "_MOST_GATES", most_gates)
    aig = Aig()
    a, b, k = ([aig.add_input() for _ in range(4)] for _ in range(3))

    def less(p, q):
        return arithmetic.less(aig, p, q, False)

    always = quantify.for_all(
        aig, aig.or_(less(k, a) ^ 1, less(k, b)), k, lambda relation: aigsynth.synthesize(relation).circuit
    )
    assert Solver(aig).solve([aig.xor(always, less(b, a) ^ 1)]) is False
