"""Each of the eight parts of the engine, shown at work and, where it has a switch, switched off."""

import random
from functools import reduce

import pytest
from helpers import allows, assignments, build, cnf, evaluate, obeys, random_relation

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.simulate import simulate
from aigsynth.logic.work import finish
from aigsynth.model.context import Context
from aigsynth.model.options import Options
from aigsynth.sat import maxsat
from aigsynth.sat.sampling import Sampler
from aigsynth.sat.solver import Solver
from aigsynth.solve.search.manthan import engine, error, repair
from aigsynth.solve.search.manthan.cluster import clusters
from aigsynth.solve.search.manthan.definitions import find_definitions
from aigsynth.solve.search.manthan.diagnose import Diagnoser
from aigsynth.solve.search.manthan.learn import Learner
from aigsynth.solve.search.manthan.repair import Repairer
from aigsynth.solve.search.manthan.unates import find_unates


def solve(relation, **settings):
    return finish(engine.solve(relation, Context(Options(**settings))))


def parts(relation):
    return relation.aig, relation.root, list(relation.xs), list(relation.ys)


def repaired(relation, **settings):
    """The repairer, after it has mended candidates that are all 0."""
    aig, root, xs, ys = parts(relation)
    repairer = Repairer(aig, root, xs, dict.fromkeys(ys, FALSE), Context(Options(**settings)))
    finish(repairer.run())
    return repairer


@pytest.fixture
def spy(monkeypatch):
    """Record the arguments and the result of each call of `owner.name`."""

    def attach(owner, name):
        calls, real = [], getattr(owner, name)

        def wrapper(*args):
            calls.append((args, real(*args)))
            return calls[-1][1]

        monkeypatch.setattr(owner, name, wrapper)
        return calls

    return attach


def parity(width):
    return build(width, 1, lambda aig, xs, ys: aig.xor(ys[0], reduce(aig.xor, xs)) ^ 1)


# 1. Unates


def test_an_output_in_both_polarities_can_be_unate():
    relation = cnf(2, 1, [[1, 3], [2, -3], [2, 3]])
    assert finish(find_unates(*parts(relation))) == {6: TRUE}
    assert solve(relation, definitions=False).methods == ("unate",)


def test_unates_agree_with_brute_force():
    def unate(relation, fixed, k, value):
        points = [(x, y) for x in assignments(3) for y in assignments(4) if all(y[j] == v for j, v in fixed)]
        return all(
            allows(relation, x, [*y[:k], value, *y[k + 1 :]]) for x, y in points if allows(relation, x, y)
        )

    for seed in range(30):
        relation, fixed = random_relation(seed, 3, 4), []
        for y, value in finish(find_unates(*parts(relation))).items():
            assert unate(relation, fixed, relation.ys.index(y), value)
            fixed.append((relation.ys.index(y), value))
        others = set(range(4)).difference(k for k, _ in fixed)
        assert not any(unate(relation, fixed, k, value) for k in others for value in (0, 1))


# 2. Unique definitions


def hidden_parity(width):
    """y0 is the parity of the inputs, but only by way of a chain whose start is free."""

    def formula(aig, xs, ys):
        links = [
            aig.xor(aig.xor(before, x), after) ^ 1
            for x, before, after in zip(xs, ys[1:], ys[2:], strict=False)
        ]
        return aig.all_([*links, aig.xor(ys[0], aig.xor(ys[1], ys[-1])) ^ 1])

    return build(width, width + 2, formula)


def test_a_definition_over_70_variables_is_interpolated():
    aig, root, xs, ys = parts(hidden_parity(70))
    definition = finish(find_definitions(aig, root, xs, ys))[ys[0]]
    assert aig.support([definition]) == xs
    assert Solver(aig).solve([aig.xor(definition, reduce(aig.xor, xs))], 100_000) is False


def test_the_engine_uses_definitions_unless_they_are_off():
    def formula(aig, xs, ys):
        either = aig.or_(aig.and_(ys[0], xs[0]), aig.and_(ys[0] ^ 1, xs[1]))
        return aig.xor(either, aig.xor(aig.xor(ys[0], xs[2]), either))

    relation = build(3, 1, formula)
    assert solve(relation).methods == ("definition",)
    assert solve(relation, definitions=False).methods == ("learned",)


def test_the_formula_implies_every_definition():
    found = 0
    for seed in range(80):
        aig, root, xs, ys = parts(random_relation(seed))
        for y, definition in finish(find_definitions(aig, root, xs, ys)).items():
            found += 1
            assert Solver(aig).solve([root, aig.xor(y, definition)]) is False
    assert found > 20


# 3. Determined features


def test_a_determined_feature_is_learned():
    def formula(aig, xs, ys):
        odd = reduce(aig.xor, xs[1:])
        return aig.and_(aig.xor(ys[0], odd), aig.or_(aig.xor(ys[1], ys[0]), aig.all_(xs)))

    assert solve(build(12, 2, formula)).methods[1] == "learned"
    assert solve(build(12, 2, formula), features=False).methods[1] != "learned"


def test_a_determined_feature_makes_one_repair_do():
    assert repaired(parity(8)).repairs.total() == 1
    assert repaired(parity(8), features=False).repairs.total() > 10


# 4. Adaptive weighted sampling


def test_samples_are_models_with_uniform_inputs_and_outputs_that_lean():
    # Output 5 follows an input. 6 can always be 1, and 7 can always be 0.
    aig, root, xs, ys = parts(cnf(4, 3, [[1, -5], [-1, 5], [2, 6], [3, -7]]))
    samples = finish(Sampler(aig, root, xs, ys, 0).adaptive(800, work.SECOND))
    assert samples.count == 800
    assert simulate(aig, samples.signatures, samples.mask)[root] == samples.mask
    assert all(0.4 < samples.share(lit) < 0.6 for lit in [*xs, ys[0]])
    assert samples.share(ys[1]) > 0.9 and samples.share(ys[2]) < 0.1


def test_the_engine_samples_with_adapted_weights(spy):
    draws = spy(Sampler, "draw")
    solve(cnf(3, 1, [[1, 2, 4], [-1, -4]]))
    assert [args[1] for args, _ in draws] == [[0.9], [0.1], [0.1]]


def test_a_partial_relation_is_sampled_where_it_has_models():
    aig, root, xs, ys = parts(cnf(30, 1, [*([k] for k in range(1, 21)), [21, 31]]))
    samples = finish(Sampler(aig, root, xs, ys, 0).draw([0.5], 100, work.SECOND))
    assert samples.count == 100 and 0.3 < samples.share(xs[-1]) < 0.7
    assert simulate(aig, samples.signatures, samples.mask)[root] == samples.mask


# 5. Clusters, trees and the order


@pytest.mark.parametrize(
    ("distance", "size", "sizes"), [(3, 5, [4, 4]), (1, 5, [2] * 4), (3, 3, [3, 3, 2]), (0, 5, [1] * 8)]
)
def test_a_path_is_clustered_by_distance_and_size(distance, size, sizes):
    aig, root, _, ys = parts(cnf(0, 8, [[k, k + 1] for k in range(1, 8)]))
    found = clusters(aig, root, ys, distance, size)
    assert list(map(len, found)) == sizes and [y for cluster in found for y in cluster] == ys


def test_neighbours_share_one_tree_unless_clustering_is_off(spy):
    relation = cnf(4, 2, [[-1, -2, 5], [1, -5], [2, -5], [-3, -4, 6], [3, -6], [4, -6], [-5, -6, 1]])
    fits = spy(Learner, "_fit")
    assert solve(relation, definitions=False, features=False).methods == ("learned", "learned")
    assert [tree.n_outputs for _, tree in fits] == [2]
    solve(relation, definitions=False, features=False, clustering=False)
    assert [tree.n_outputs for _, tree in fits[1:]] == [1, 1]


def test_the_order_puts_each_output_after_those_it_reads():
    aig, root, xs, ys = parts(cnf(1, 3, [[2, -3], [-2, 3], [3, -4], [-3, 4]]))
    learner = Learner(
        aig, ys, xs + ys, finish(Sampler(aig, root, xs, ys, 0).draw([0.5] * 3, 200, work.SECOND))
    )
    for y in ys:
        learner.learn([y])
    assert learner.order() == ys[::-1]
    assert [learner.candidates[y] for y in ys[:2]] == ys[1:]


# 6. The error formula


def test_one_solver_checks_every_round_of_repairs(spy):
    solvers, checks = spy(error, "Solver"), spy(error.ErrorFormula, "counterexample")
    repaired(parity(4), features=False)
    assert (len(solvers), len(checks)) == (1, 9)


def test_an_input_that_allows_nothing_is_no_error():
    assert not repaired(cnf(1, 1, [[1, 2], [1, -2]])).repairs


# 7. MaxSAT


@pytest.mark.parametrize("seed", range(30))
def test_maxsat_agrees_with_brute_force(seed):
    relation, rng = random_relation(seed, 0, 7), random.Random(seed)
    aig, root, _, ys = parts(relation)
    soft = [y ^ rng.getrandbits(1) for y in ys]
    models = [evaluate(aig, soft, y) for y in assignments(7) if allows(relation, [], y)]
    solver = Solver(aig, light=True)
    solver.require(root)
    if not models:
        with pytest.raises(ValueError, match="hard constraints"):
            finish(maxsat.fewest_broken(solver, [], soft))
        return
    finish(maxsat.fewest_broken(solver, [], soft))
    assert sum(solver.values(soft)) == max(map(sum, models))
    finish(maxsat.lexicographic(solver, [], soft))
    assert solver.values(soft) == max(models)


def test_maxsat_repairs_only_what_has_to_change():
    relation = cnf(1, 6, [[1, 7], *([-k, k + 1] for k in range(2, 7))])
    assert repaired(relation).repairs == {relation.ys[-1]: 1}


@pytest.mark.parametrize(("length", "on", "calls"), [(150, True, 1), (150, False, 0), (40, True, 0)])
def test_lexicographic_maxsat_ends_a_cascade(length, on, calls, spy):
    """Changing the first output would do, but the order passes the blame on to all of the others."""
    aig, root, xs, ys = parts(cnf(0, length, [[1, k] for k in range(2, length + 1)]))
    used = spy(maxsat, "lexicographic")
    diagnoser = Diagnoser(aig, root, xs, ys, Options(lexicographic=on))
    repairs = finish(diagnoser.repairs({y: y ^ 1 for y in ys}, dict.fromkeys(ys, FALSE)))
    assert [each.literal for each in repairs] == ys[1:]
    assert len(used) == calls


# 8. Repair and self-substitution


def test_a_core_repairs_many_inputs_at_once():
    repairer = repaired(cnf(20, 1, [[-3, -7, 21], [3, 5, -21]]), features=False)
    assert repairer.repairs.total() == 1
    assert list(repairer.candidates.values()) == [repairer._aig.and_(6, 14)]


def test_self_substitution_follows_the_tenth_repair(monkeypatch):
    repairer = repaired(parity(7), features=False)
    assert repairer.repairs.total() == 11 and len(repairer.substituted) == 1
    solution = solve(parity(10), definitions=False, features=False)
    assert solution.methods == ("self-substitution",) and obeys(parity(10), solution.circuit)
    monkeypatch.setattr(repair, "_REPAIRS_BEFORE_SUBSTITUTION", 1000)
    assert repaired(parity(7), features=False).repairs.total() == 64
