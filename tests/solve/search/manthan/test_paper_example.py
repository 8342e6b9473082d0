"""Example 1 of the paper, step by step."""

from helpers import cnf, obeys

from aigsynth.kernel import resolve
from aigsynth.logic.simulate import exhaustive, pack, simulate
from aigsynth.logic.work import finish
from aigsynth.model.context import Context
from aigsynth.model.options import Options
from aigsynth.sat.sampling import Samples
from aigsynth.solve.search.manthan import engine
from aigsynth.solve.search.manthan.cluster import clusters
from aigsynth.solve.search.manthan.definitions import find_definitions
from aigsynth.solve.search.manthan.diagnose import Diagnoser, Repair
from aigsynth.solve.search.manthan.error import ErrorFormula
from aigsynth.solve.search.manthan.learn import Learner
from aigsynth.solve.search.manthan.repair import Repairer

X1, X2, Y1, Y2, Y3, Y4 = range(2, 14, 2)
XS, YS = [X1, X2], [Y1, Y2, Y3, Y4]
SIGMA = {X1: X1, X2: X2 ^ 1, Y1: Y1, Y2: Y2 ^ 1, Y3: Y3 ^ 1, Y4: Y4}


def example():
    return cnf(2, 4, [[1, 2, 3], [2, -3, 4], [5, 6], [-5, -6]])


def first_candidates(aig):
    return {Y1: aig.or_(X1, X2 ^ 1), Y2: X1 ^ 1, Y3: X2, Y4: Y3 ^ 1}


def table(aig, lit):
    return simulate(aig, dict(zip(XS + YS, exhaustive(6), strict=True)), (1 << 64) - 1)[lit]


def test_only_y4_is_defined():
    relation = example()
    assert finish(find_definitions(relation.aig, relation.root, XS, YS)) == {Y4: Y3 ^ 1}


def test_y1_and_y2_form_a_cluster():
    relation = example()
    assert clusters(relation.aig, relation.root, [Y1, Y2, Y3], 3, 5) == [[Y1, Y2], [Y3]]


def test_the_samples_give_the_papers_candidates():
    aig = example().aig
    rows = [[0, 0, 1, 1, 0], [0, 1, 0, 1, 1], [1, 1, 1, 0, 1]]
    samples = Samples(3, dict(zip(XS + YS[:3], pack(rows), strict=True)))
    learner = Learner(aig, YS[:3], XS + YS[:3], samples)
    learner.learn([Y1, Y2])
    learner.learn([Y3])
    for y in YS[:3]:
        assert table(aig, learner.candidates[y]) == table(aig, first_candidates(aig)[y])
    assert learner.order() == [Y1, Y2, Y3]


def test_the_error_formula_finds_the_counterexample():
    relation = example()
    error = ErrorFormula(relation.aig, relation.root, XS, YS)
    for y, function in first_candidates(relation.aig).items():
        error.set_candidate(y, function)
    assert finish(error.counterexample()) == SIGMA


def test_y2_is_repaired_with_y1():
    relation = example()
    diagnoser = Diagnoser(relation.aig, relation.root, XS, YS, Options(features=False))
    # The paper's core is y1 alone, but the clause (x2 or not y1 or y2) forces y2 only where x2 is 0.
    assert finish(diagnoser.repairs(SIGMA, first_candidates(relation.aig))) == [Repair(Y2, [X2 ^ 1, Y1])]


def test_one_repair_ends_the_loop():
    relation = example()
    aig = relation.aig
    repairer = Repairer(aig, relation.root, XS, first_candidates(aig), Context())
    functions = finish(repairer.run())
    assert repairer.repairs == {Y2: 1}
    assert obeys(relation, relation.implementation(aig, XS, resolve(aig, YS, functions)))


def test_the_whole_engine_sees_that_y2_and_then_y1_are_unate():
    solution = finish(engine.solve(example(), Context()))
    assert solution.methods[:2] == ("unate", "unate")
    assert obeys(example(), solution.circuit)
