import random

from bit_rules import over_words, solved
from helpers import allows, assignments, build, obeys

from aigsynth.logic.arithmetic import add, equal
from aigsynth.prove.inversion import invert
from aigsynth.solve.library import inverse as layers


def test_rounds_of_addition_rotation_and_xor_are_undone():
    def rule(aig, left, right, a, b):
        for _ in range(2):
            a = add(aig, a[2:] + a[:2], b)
            b = list(map(aig.xor, b[1:] + b[:1], a))
        return equal(aig, a + b, left + right)

    assert solved(layers.solve, over_words({"left": 5, "right": 5}, {"a": 5, "b": 5}, rule)).total


def test_a_triangular_equation_is_left_to_forced_outputs():
    relation = over_words({"a": 6, "b": 6}, {"y": 6}, lambda aig, a, b, y: equal(aig, add(aig, a, y), b))
    assert solved(layers.solve, relation) is None and invert(relation).total


def test_random_equations_are_solved_rightly_and_called_total_only_if_they_are():
    answers = totals = 0
    for seed in range(400):
        rng = random.Random(seed)

        def rule(aig, xs, ys, rng=rng):
            state = list(ys)
            for _ in range(5):
                a, b = (lit ^ rng.getrandbits(1) for lit in rng.sample(xs + state, 2))
                k = rng.randrange(3)
                state[k] = aig.xor(state[k], rng.choice((a, aig.and_(a, b))))
            sides = [*zip(state, [*xs[:2], rng.choice((0, xs[2]))], strict=True), (a, b)]
            return aig.all_(aig.xor(*pair) for pair in sides[: rng.choice((3, 3, 4))])

        relation = build(3, 3, rule)
        if answer := invert(relation):
            assert obeys(relation, answer.circuit)
            if answer.total:
                assert all(any(allows(relation, x, y) for y in assignments(3)) for x in assignments(3))
            answers, totals = answers + 1, totals + answer.total
    assert answers > 50 and 0 < totals < answers
