"""Blocks that do two things are taken apart, and each part gets the engine that suits it."""

import pytest
from bit_rules import at_most_one, by_witnesses, over_words, solved, spells
from helpers import build

from aigsynth.logic import work
from aigsynth.logic.arithmetic import add, equal, less, multiply
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.model.options import Options
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.equivalence import difference
from aigsynth.solve import strategy
from aigsynth.solve.split import cases, cofactors, components, word_by_word
from aigsynth.solve.tactic import Solver, on_core, then
from aigsynth.solve.words import engine as words


def arbitrates(aig, req, grant):
    asked = aig.all_(aig.or_(g ^ 1, r) for g, r in zip(grant, req, strict=True))
    return aig.all_([asked, aig.xor(aig.any_(req), aig.any_(grant)) ^ 1, at_most_one(aig, grant)])


def divides(aig, n, d, q, r):
    n, d, q, r = ([*word, *[FALSE] * len(word)] for word in (n, d, q, r))
    return aig.and_(equal(aig, add(aig, multiply(aig, q, d), r), n), less(aig, r, d))


def arbiter_and_subtractor(aig, en, req, a, b, grant, y):
    return aig.or_(aig.all_(en) ^ 1, aig.and_(arbitrates(aig, req, grant), equal(aig, add(aig, a, y), b)))


def slot_and_offset(aig, free, top, slot, y):
    is_free = aig.any_(aig.and_(spells(aig, slot, k), lit) for k, lit in enumerate(free))
    return aig.and_(is_free, equal(aig, add(aig, y, [*slot, *[FALSE] * (len(y) - len(slot))]), top))


def two_part_block(premise=0):
    inputs = {"en": premise, "req": 12, "a": 10, "b": 10}
    return over_words(inputs, {"grant": 12, "y": 10}, arbiter_and_subtractor)


def choice_block():
    return over_words({"free": 16, "top": 12}, {"slot": 4, "y": 12}, slot_and_offset)


def operators(answer):
    """The wide operators of the word form, which must be the same function as the gates."""
    circuit, aig = answer.circuit, Aig()
    xs = [aig.add_input() for _ in circuit.inputs]
    assert not work.finish(
        difference(circuit, circuit.with_logic(aig, xs, circuit.words.instantiate(aig, xs)))
    )
    return [each.operator for each in circuit.words.operations if each.is_wide]


def noting(goals):
    def solve(goal, solver):
        goals.append(goal)
        return by_witnesses(goal, solver)

    return solve


@pytest.mark.parametrize(
    ("switch", "relation"),
    [("components", two_part_block()), ("components", two_part_block(1)), ("word_by_word", choice_block())],
    ids=["side by side", "under a premise", "a choice and arithmetic on it"],
)
def test_each_part_gets_its_own_engine_and_the_subtractor_stays_one(switch, relation):
    neither = {"components": False, "word_by_word": False}
    answer = work.finish(strategy.auto(relation, Solver(Options(**neither | {switch: True}))))
    assert set(answer.methods) == {"priority", "words"} and operators(answer) == ["sub"]
    assert work.finish(strategy._split(relation, Solver(Options(**neither)))) is None


def test_equal_lanes_are_solved_once():
    def lanes(aig, *ports):
        return aig.all_([divides(aig, *(word[k : k + 3] for word in ports)) for k in (0, 3, 6)])

    goals = []
    assert solved(components.solve, over_words({"n": 9, "d": 9}, {"q": 9, "r": 9}, lanes), noting(goals))
    assert [(len(goal.inputs), len(goal.outputs)) for goal in goals] == [(6, 6)]


def test_tiny_components_are_left_together():
    def formula(aig, x, y):
        return aig.all_(aig.xor(x[k], aig.and_(y[2 * k], y[2 * k + 1])) for k in range(2000))

    assert solved(components.solve, build(2000, 4000, formula), by_witnesses) is None


def test_a_remainder_is_not_settled_before_its_quotient():
    goals = []
    assert not solved(
        word_by_word.solve, over_words({"n": 4, "d": 4}, {"q": 4, "r": 4}, divides), noting(goals)
    )
    assert not goals


def test_a_settled_word_is_an_input_of_the_rest():
    goals = []
    relation = over_words({"free": 4, "top": 4}, {"slot": 2, "y": 4}, slot_and_offset)
    assert solved(word_by_word.solve, relation, noting(goals))
    names = [([w.name for w in goal.input_words], [w.name for w in goal.output_words]) for goal in goals]
    assert names == [(["free"], ["slot"]), (["top", "slot"], ["y"])]


def test_the_word_form_of_a_core_is_lifted():
    def rule(aig, a, b, y, one):
        return aig.and_(equal(aig, add(aig, a, y), b), one[0])

    relation = over_words({"a": 8, "b": 8}, {"y": 8, "one": 1}, rule)
    derivation = Derivation(relation)
    assert derivation.settle_unate()
    assert operators(solved(on_core(derivation, words.solve), relation)) == ["sub"]


@pytest.mark.parametrize("split", [cases, cofactors])
def test_the_word_forms_of_cases_are_lifted(split):
    def rule(aig, a, b, op, y):
        return aig.mux(op[0], equal(aig, add(aig, a, y), b), equal(aig, add(aig, b, y), a))

    relation = over_words({"a": 8, "b": 8, "op": 1}, {"y": 8}, rule)
    assert operators(solved(then(split.solve, words.solve), relation)) == ["sub", "sub"]


def test_a_small_word_that_nothing_reads_is_not_split_off():
    def rule(aig, n, d, q, r, is_odd):
        return aig.and_(divides(aig, n, d, q, r), equal(aig, is_odd, n[:1]))

    relation = over_words({"n": 4, "d": 4}, {"q": 4, "r": 4, "is_odd": 1}, rule)
    assert not solved(word_by_word.solve, relation, by_witnesses)


def test_the_work_to_find_one_large_component_grows_in_proportion_to_it():
    def ticks(length):
        star = build(1, length, lambda aig, xs, ys: aig.all_(aig.or_(ys[0], y) for y in ys[1:]))
        start = work.now()
        assert work.finish(components.solve(star, Solver())) is None
        return work.now() - start

    assert ticks(2000) < 8 * ticks(500)
