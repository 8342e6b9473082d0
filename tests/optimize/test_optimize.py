import pytest
from helpers import random_relation

from aigsynth.context import Context
from aigsynth.engines import auto
from aigsynth.optimize import improve, network
from aigsynth.prove.check import counterexample
from aigsynth.work import finish


@pytest.mark.parametrize("seed", range(100))
def test_sat(seed, monkeypatch):
    monkeypatch.setattr(network, "_MOST_EXHAUSTED_INPUTS", 0)
    monkeypatch.setitem(network.P, "start", 2)
    monkeypatch.setitem(network.P, "near", 1)
    monkeypatch.setenv("AIGSYNTH_ABC", "none")
    relation = random_relation(seed, 7, 4)
    solution = finish(auto.solve(relation, Context()))
    for c in improve(relation, solution, Context()):
        assert finish(counterexample(relation, c)) is None
