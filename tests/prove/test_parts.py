"""The steps that solve a relation in parts agree with brute force, and refuse what is wrong."""

import random

import pytest
from helpers import allows, assignments, build, obeys

from aigsynth.errors import InternalError
from aigsynth.logic.work import finish
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.error_formula import confirm
from aigsynth.prove.parts import Rules, by_components, in_two_stages


def by_expansion(goal):
    yield
    derivation = Derivation(goal)
    for y in goal.ys:
        derivation.expand([y])
    return derivation.solution()


def two_halves(seed, coupled):
    """Random rules on outputs 0 and 1, and on 2 and 3, perhaps under a premise or a condition on inputs."""
    rng = random.Random(seed)

    def formula(aig, xs, ys):
        def rule(ports, own):
            a, b, c = (lit ^ rng.getrandbits(1) for lit in [rng.choice(own), *rng.sample(ports, 2)])
            return rng.choice((aig.or_, aig.or_, aig.xor))(a, aig.and_(b, c))

        rules = [rule(xs + ys[:2], ys[:2]) for _ in range(rng.randint(1, 3))]
        rules += [rule(xs + ys[0 if coupled else 2 :], ys[2:]) for _ in range(rng.randint(1, 3))]
        body, condition = aig.all_(rules), aig.or_(*rng.sample(xs, 2))
        return rng.choice((body, body, aig.and_(condition, body), aig.or_(condition ^ 1, body)))

    return build(3, 4, formula)


def is_total(relation):
    return all(any(allows(relation, x, y) for y in assignments(4)) for x in assignments(3))


def test_components_agree_with_brute_force():
    totals = set()
    for seed in range(100):
        relation = two_halves(seed, coupled=False)
        answer = finish(by_components(Rules(relation), [0b0011, 0b1100], by_expansion))
        assert obeys(relation, answer.circuit) and answer.total <= is_total(relation), seed
        totals.add(answer.total)
    assert totals == {False, True}


def test_stages_agree_with_brute_force_or_are_refused():
    outcomes = set()
    for seed in range(300):
        relation = two_halves(seed, coupled=True)
        answer = finish(in_two_stages(Rules(relation), 0b0011, by_expansion))
        if answer:
            assert obeys(relation, answer.circuit) and answer.total <= is_total(relation), seed
        outcomes.add(answer and answer.total)
    assert outcomes == {None, False, True}


@pytest.mark.parametrize("components", [[0b001, 0b110], [0b011, 0b111], [0b011]], ids=str)
def test_components_that_share_a_rule_or_an_output_or_lack_one_are_refused(components):
    relation = build(1, 3, lambda aig, x, y: aig.and_(aig.xor(y[0], y[1]), aig.xor(x[0], y[2])))
    with pytest.raises(InternalError, match="component"):
        finish(by_components(Rules(relation), components, by_expansion))


def test_an_answer_to_another_part_is_refused():
    relation = build(1, 2, lambda aig, x, y: aig.and_(aig.xor(x[0], y[0]), aig.xor(x[0], y[1]) ^ 1))
    other = build(1, 1, lambda aig, x, y: y[0])
    with pytest.raises(InternalError, match="another goal"):
        finish(by_components(Rules(relation), [0b01, 0b10], lambda _: by_expansion(other)))


@pytest.mark.parametrize("value", [0, 1])
def test_a_choice_that_dooms_the_rest_is_refused(value):
    """The first output is free by its own rules, but the second can be met only where it is 1 or x is."""
    relation = build(1, 2, lambda aig, x, y: aig.or_(aig.and_(y[0], y[1]), aig.and_(x[0], y[1] ^ 1)))

    def solve(goal):
        if goal.outputs == ("y0",):
            return confirm(goal, goal.implementation(goal.aig, goal.xs, [value]), ["constant"])
        return by_expansion(goal)

    assert bool(finish(in_two_stages(Rules(relation), 0b01, solve))) == bool(value)
