from dataclasses import replace

import pytest
from helpers import build, obeys, random_relation

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Design
from aigsynth.prove import last_check
from aigsynth.prove.derivation import Derivation


def circuit_of(relation, functions):
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    return relation.implementation(aig, xs, functions(aig, xs))


def passes(problem, circuit, **keywords):
    try:
        last_check.check(problem, circuit, **keywords)
    except InternalError:
        return False
    return True


def test_on_few_inputs_it_agrees_with_brute_force():
    verdicts = set()
    for seed in range(30):
        relation = random_relation(seed)
        derivation = Derivation(relation)
        for y in relation.ys:
            derivation.expand([y])
        right = derivation.solution().circuit
        assert passes(relation, right)
        for root in (0, 3, right.roots[0] ^ 1):
            mutant = replace(right, roots=(root, *right.roots[1:]))
            verdicts.add(verdict := obeys(relation, mutant))
            assert passes(relation, mutant) == verdict
    assert verdicts == {False, True}


@pytest.mark.parametrize("corner", [[0] * 60, [1] * 60, [0] * 59 + [1], [1] * 30 + [0] + [1] * 29])
def test_a_fault_on_one_corner_of_many_inputs(corner):
    relation = build(60, 1, lambda aig, xs, ys: ys[0] ^ 1)
    right = circuit_of(relation, lambda aig, xs: [0])
    wrong = circuit_of(
        relation, lambda aig, xs: [aig.all_(x ^ bit ^ 1 for x, bit in zip(xs, corner, strict=True))]
    )
    assert not passes(relation, wrong) and not passes(Design.exact(right), wrong)
    assert passes(Design(right, replace(wrong, roots=(wrong.roots[0] ^ 1,))), wrong)


def test_a_fault_on_one_of_a_million_inputs():
    relation = build(20, 1, lambda aig, xs, ys: ys[0] ^ 1)
    wrong = circuit_of(relation, lambda aig, xs: [aig.all_(x ^ (k % 2) for k, x in enumerate(xs))])
    assert not passes(relation, wrong)
    assert not passes(Design.exact(circuit_of(relation, lambda aig, xs: [0])), wrong)


def test_a_fault_where_hardly_any_input_allows_an_output():
    relation = build(60, 1, lambda aig, xs, ys: aig.all_([ys[0], *(x ^ (k % 2) for k, x in enumerate(xs))]))
    right = circuit_of(relation, lambda aig, xs: [1])
    assert passes(relation, right) and not passes(relation, right, is_total=True)
    assert not passes(relation, circuit_of(relation, lambda aig, xs: [0]))


def test_a_fault_against_a_large_relation():
    def parity(aig, xs):
        total = 0
        for x in xs:
            total = aig.xor(total, x)
        return total

    relation = build(2000, 1, lambda aig, xs, ys: aig.xor(parity(aig, xs), ys[0]))
    assert passes(relation, circuit_of(relation, lambda aig, xs: [parity(aig, xs) ^ 1]))
    assert not passes(relation, circuit_of(relation, lambda aig, xs: [parity(aig, xs[1:]) ^ 1]))


def test_it_gives_up_on_an_input_that_is_hard_to_excuse():
    def pigeons(aig, xs, ys):
        rows = [ys[12 * k : 12 * k + 12] for k in range(13)]
        apart = [aig.and_(a[h], b[h]) ^ 1 for k, a in enumerate(rows) for b in rows[:k] for h in range(12)]
        return aig.all_([*map(aig.any_, rows), *apart])

    relation, started = build(3, 13 * 12, pigeons), work.now()
    assert passes(relation, circuit_of(relation, lambda aig, xs: [0] * 156))
    assert work.now() - started < work.SECOND // 2
