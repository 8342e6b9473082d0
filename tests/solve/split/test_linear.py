import random

import pytest
from bit_rules import at_most_one, by_witnesses, over_words, parity, solved
from helpers import allows, assignments, build, evaluate, obeys

from aigsynth.logic import work
from aigsynth.logic.arithmetic import equal
from aigsynth.prove.totality import decide_totality
from aigsynth.solve.library import tables
from aigsynth.solve.split.linear import solve
from aigsynth.solve.tactic import Solver, first

by_tables = first(tables.solve, by_witnesses)


def xorshift(aig, word, shifts):
    for shift in shifts:
        word = [
            aig.xor(lit, word[k - shift]) if 0 <= k - shift < len(word) else lit for k, lit in enumerate(word)
        ]
    return word


def test_the_layers_of_a_scrambler_are_undone_in_reverse():
    shifts = (13, -17, 5)
    relation = over_words({"h": 32}, {"y": 32}, lambda aig, h, y: equal(aig, xorshift(aig, y, shifts), h))
    answer = work.finish(solve(relation, Solver(effort="none", for_parts=by_tables)))
    assert answer.total and answer.circuit.ands == 3 * (19 + 15 + 27)
    # The answer is linear, so a basis of the inputs checks it.
    for place in range(33):
        h = [k == place for k in range(32)]
        assert allows(relation, h, evaluate(answer.circuit.aig, answer.circuit.roots, h))


def encoded(aig, data):
    places = [place for place in range(1, 64) if place.bit_count() > 1][: len(data)]
    checks = range(places[-1].bit_length())
    return data + [
        parity(aig, [d for d, at in zip(data, places, strict=True) if at >> k & 1]) for k in checks
    ]


def by_distance(aig, word, data):
    return at_most_one(aig, list(map(aig.xor, encoded(aig, data), word)))


def without_xor_gates(aig, word, data):
    """No node is the XOR of a sent bit and a received one."""
    pairs = list(zip(encoded(aig, data), word, strict=True))
    return at_most_one(aig, [aig.and_(a ^ flip, b ^ flip ^ 1) for a, b in pairs for flip in (0, 1)])


@pytest.mark.parametrize("rule", [by_distance, without_xor_gates])
def test_a_decoder_reads_only_the_syndrome(rule):
    answer = solved(solve, over_words({"w": 15}, {"y": 11}, rule), by_tables)
    assert answer.circuit.ands <= 130 and answer.circuit.depth <= 10


def test_what_follows_the_xors_is_left_to_the_other_engine():
    def rule(aig, a, b, y):
        return equal(aig, list(map(aig.or_, xorshift(aig, y, (1, -2)), a)), b)

    answer = solved(solve, over_words({"a": 6, "b": 6}, {"y": 6}, rule), by_tables)
    assert set(answer.methods) == {"linear"} and not answer.total


def test_random_constraints_on_random_parities():
    answers = totals = 0
    for seed in range(100):
        rng = random.Random(seed)

        def rule(aig, xs, ys, rng=rng):
            sums = [
                parity(aig, rng.sample(xs + ys, rng.randint(1, 5))) ^ rng.getrandbits(1) for _ in range(6)
            ]
            return aig.all_(aig.any_(rng.sample(sums, rng.randint(1, 3))) for _ in range(rng.randint(1, 5)))

        relation = build(3, 4, rule)
        if answer := work.finish(solve(relation, Solver(effort="none", for_parts=by_tables))):
            assert obeys(relation, answer.circuit)
            if answer.total:
                assert all(any(allows(relation, x, y) for y in assignments(4)) for x in assignments(3))
            answers, totals = answers + 1, totals + answer.total
    assert answers > 40 and 0 < totals < answers


def test_more_equations_than_outputs_are_not_called_total():
    relation = over_words({"w": 7}, {"y": 4}, lambda aig, w, y: equal(aig, encoded(aig, y), w))
    answer = solved(solve, relation, by_tables)
    assert not answer.total and answer.circuit.ands == 0
    assert work.finish(decide_totality(relation, answer.circuit, insist=True)).impossible_input is not None


def test_a_relation_without_sums_of_outputs_is_declined():
    relation = over_words({"a": 8}, {"y": 8}, lambda aig, a, y: at_most_one(aig, list(map(aig.and_, a, y))))
    assert solved(solve, relation, by_tables) is None
