import pytest
from helpers import allows, assignments, build, random_relation

from aigsynth.errors import InternalError
from aigsynth.logic import arithmetic, work
from aigsynth.logic.graph import Aig
from aigsynth.logic.work import finish
from aigsynth.prove import totality
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.draft import Totality


def decide_totality(*arguments, **keywords):
    return finish(totality.decide_totality(*arguments, **keywords))


def solved(relation):
    derivation = Derivation(relation)
    for y in relation.ys:
        derivation.expand([y])
    return derivation.solution().circuit


def test_it_agrees_with_brute_force():
    seen = set()
    for seed in range(20):
        relation = random_relation(seed, outputs=2)
        possible = {x: any(allows(relation, x, y) for y in assignments(2)) for x in assignments(4)}
        found = decide_totality(relation, solved(relation), insist=False).impossible_input
        assert all(possible.values()) if found is None else not possible[tuple(found.values())]
        seen.add(found is None)
    assert seen == {False, True}


@pytest.mark.parametrize("width", [20, 60], ids=["simulation", "SAT"])
def test_a_single_impossible_input(width):
    relation = build(
        width + 1, 1, lambda aig, xs, ys: aig.all_(x ^ (k % 2) for k, x in enumerate(xs[1:])) ^ 1
    )
    found = decide_totality(relation, solved(relation), insist=False).impossible_input
    assert list(found.values()) == [False] + [True, False] * (width // 2)


@pytest.mark.parametrize(("width", "wanted"), [(10, Totality(None)), (24, None)])
def test_that_multiplication_commutes_is_simulated_or_soon_given_up(width, wanted):
    def commutes(aig, xs, ys):
        a, b = [*xs[:width], *[0] * width], [*xs[width:], *[0] * width]
        return arithmetic.equal(aig, arithmetic.multiply(aig, a, b), arithmetic.multiply(aig, b, a))

    relation, started = build(2 * width, 1, commutes), work.now()
    assert decide_totality(relation, solved(relation), insist=False) == wanted
    assert work.now() - started < 2 * work.SECOND


def test_a_wrong_circuit_is_not_taken_for_a_partial_relation():
    relation, aig = build(1, 1, lambda aig, xs, ys: ys[0]), Aig()
    with pytest.raises(InternalError):
        decide_totality(relation, relation.implementation(aig, [aig.add_input()], [0]), insist=False)
