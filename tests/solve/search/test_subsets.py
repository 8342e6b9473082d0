"""The engine for clauses that split into a condition on the inputs and literals of outputs."""

import random

import pytest
from helpers import allows, assignments, build, evaluate, obeys

from aigsynth.logic.work import SECOND, finish, within
from aigsynth.model.context import Context
from aigsynth.model.options import Options
from aigsynth.prove.error_formula import counterexample
from aigsynth.solve import solver
from aigsynth.solve.search import subsets
from aigsynth.solve.tactic import Solver


def controlled(seed, inputs, outputs, alternatives, width=3):
    """An OR of random CNFs, in each of which every input switches between two clauses."""
    rng = random.Random(seed)

    def formula(aig, xs, ys):
        def clause(condition):
            return aig.any_([condition, *(y ^ rng.getrandbits(1) for y in rng.sample(ys, width))])

        return aig.any_(
            [aig.all_([clause(x ^ sign) for x in xs for sign in (0, 1)]) for _ in range(alternatives)]
        )

    return build(inputs, outputs, formula)


def test_total_and_partial_relations_agree_with_brute_force():
    totals = set()
    for seed in range(40):
        relation = controlled(seed, inputs=7, outputs=3, alternatives=1 + seed % 3, width=1 + seed % 2)
        solution = finish(subsets.solve(relation, Solver(seed=seed)))
        circuit = solution.circuit
        assert obeys(relation, circuit), seed
        always = all(allows(relation, x, evaluate(circuit.aig, circuit.roots, x)) for x in assignments(7))
        assert always or not solution.total, seed
        totals.add((always, solution.total))
    assert {(True, True), (False, False)} <= totals


def test_the_default_engine_solves_what_its_other_engines_do_not():
    relation = controlled(1, inputs=100, outputs=40, alternatives=3)
    solution = finish(within(SECOND, solver.solve(relation, Context(effort="none"))))
    assert finish(counterexample(relation, solution.circuit)) is None
    without = Context(Options(subsets=False), effort="none")
    assert finish(within(SECOND, solver.solve(relation, without))) is None


@pytest.mark.parametrize(
    "relation",
    [
        build(1, 3, lambda aig, x, y: aig.and_(aig.or_(x[0], aig.xor(y[0], y[1])), aig.or_(y[1], y[2]))),
        controlled(0, inputs=200, outputs=100, alternatives=1, width=2),
    ],
    ids=["outputs under a gate", "long cubes"],
)
def test_it_gives_up_where_it_cannot_win(relation):
    assert finish(subsets.solve(relation, Solver())) is None


def test_with_long_cubes_it_waits_for_the_others_and_then_goes_on():
    relation, waits = controlled(0, inputs=80, outputs=20, alternatives=1), []
    counts = [0]
    solver = Solver(
        progress=lambda repairs: counts.append(repairs), postpone=lambda: waits.append(counts[-1])
    )
    finish(within(SECOND // 20, subsets.solve(relation, solver)))
    assert len(waits) == 1 and counts[-1] > waits[0] + 10
