"""The whole engine against brute force."""

import pytest
from helpers import build, cnf, obeys, random_relation

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.work import finish
from aigsynth.model.context import Context
from aigsynth.model.options import Options
from aigsynth.solve.search.manthan import engine, repair

SETTINGS = [
    {},
    {"definitions": False},
    {"features": False},
    {"clustering": False},
    {"lexicographic": False},
    {"cluster_distance": 1, "cluster_size": 2},
    {"definitions": False, "features": False, "clustering": False, "lexicographic": False},
]


@pytest.fixture(autouse=True)
def few_samples(monkeypatch):
    """Poor candidates leave more for repair to do."""
    monkeypatch.setattr(engine, "_SAMPLES", 6)


@pytest.mark.parametrize("settings", SETTINGS, ids=str)
def test_random_relations_agree_with_brute_force(settings):
    methods = set()
    for seed in range(60):
        relation = random_relation(seed, inputs=4, outputs=5)
        solution = finish(engine.solve(relation, Context(Options(**settings), seed=seed)))
        assert obeys(relation, solution.circuit), seed
        methods.update(solution.methods)
    assert {"unate", "learned", "repaired"} <= methods


@pytest.mark.parametrize("patience", [0, 1, 10])
def test_self_substitution_is_right_however_soon_it_comes(patience, monkeypatch):
    monkeypatch.setattr(repair, "_REPAIRS_BEFORE_SUBSTITUTION", patience)
    for seed in range(100, 140):
        relation = random_relation(seed, inputs=5, outputs=5)
        solution = finish(engine.solve(relation, Context(Options(definitions=False))))
        assert obeys(relation, solution.circuit) and len(solution.methods) == 5, seed


@pytest.mark.parametrize("settings", [SETTINGS[0], SETTINGS[-1]], ids=str)
@pytest.mark.parametrize(
    "relation",
    [
        build(2, 2, lambda *_: TRUE),
        build(2, 2, lambda *_: FALSE),
        build(2, 0, lambda aig, xs, ys: xs[0]),
        cnf(0, 3, [[1, 2, 3], [-1, -2], [-1, -3], [-2, -3]]),
        cnf(1, 2, [[2, 3], [-2, 3], [2, -3], [-2, -3]]),
    ],
    ids=["true", "false", "no outputs", "no inputs", "unsatisfiable"],
)
def test_degenerate_relations(relation, settings):
    assert obeys(relation, finish(engine.solve(relation, Context(Options(**settings)))).circuit)


def test_a_wrong_repair_does_not_pass_the_proof(monkeypatch):
    def wrong(self):
        yield
        return dict.fromkeys(self.candidates, FALSE)

    monkeypatch.setattr(repair.Repairer, "run", wrong)
    with pytest.raises(InternalError, match="failed its proof"):
        finish(engine.solve(cnf(1, 1, [[1, 2], [-1, -2]]), Context(Options(definitions=False))))


@pytest.mark.parametrize("finder", ["find_unates", "find_definitions"])
def test_a_wrong_constant_does_not_pass_the_proof(finder, monkeypatch):
    def wrong(aig, formula, xs, ys):
        yield
        return {ys[0]: TRUE}

    monkeypatch.setattr(engine, finder, wrong)
    with pytest.raises(InternalError, match="failed its proof"):
        finish(engine.solve(cnf(2, 1, [[1, 2, 3], [-1, -2, -3]]), Context()))


def test_the_same_seed_gives_the_same_circuit_for_the_same_work():
    def run():
        start = work.now()
        circuit = finish(engine.solve(random_relation(7, 6, 6), Context(seed=3))).circuit
        return circuit.aig.left, circuit.aig.right, circuit.roots, work.now() - start

    assert run() == run()
