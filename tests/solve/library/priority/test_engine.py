import pytest
from bit_rules import at_most_one, over_words, solved, spells
from helpers import obeys, random_relation

from aigsynth.logic.arithmetic import equal, shift_right
from aigsynth.solve import strategy
from aigsynth.solve.library.priority import engine
from aigsynth.solve.tactic import then

solve = then(engine.solve, strategy.auto)


def first_is(aig, requests, k):
    return aig.and_(requests[k], aig.any_(requests[:k]) ^ 1)


@pytest.mark.parametrize("order", [1, -1])
def test_an_index_from_either_end_has_logarithmic_depth(order):
    def rule(aig, req, index):
        ranked = req[::order]
        return aig.any_(
            aig.and_(spells(aig, index, k), first_is(aig, ranked, ranked.index(req[k]))) for k in range(32)
        )

    circuit = solved(solve, over_words({"req": 32}, {"index": 5}, rule)).circuit
    assert circuit.depth <= 12 and circuit.ands <= 90


def test_a_one_hot_code_is_encoded_without_any_priority():
    def rule(aig, hot, index):
        return aig.any_(aig.and_(spells(aig, index, k), spells(aig, hot, 1 << k)) for k in range(16))

    assert solved(solve, over_words({"hot": 16}, {"index": 4}, rule)).circuit.depth == 3


def test_a_grant_with_a_flag():
    def rule(aig, req, grant, idle):
        asked = aig.all_(aig.or_(g ^ 1, r) for g, r in zip(grant, req, strict=True))
        busy = aig.all_(aig.xor(idle[0], aig.any_(word)) for word in (req, grant))
        return aig.all_([asked, busy, at_most_one(aig, grant)])

    circuit = solved(solve, over_words({"req": 24}, {"grant": 24, "idle": 1}, rule)).circuit
    assert circuit.depth <= 9 and circuit.ands <= 3 * 24


def test_two_words_leave_room_for_each_other():
    def rule(aig, free, a, b):
        taken = [aig.any_(aig.and_(spells(aig, word, k), free[k]) for k in range(8)) for word in (a, b)]
        return aig.all_([*taken, aig.any_(map(aig.xor, a, b))])

    assert solved(solve, over_words({"free": 8}, {"a": 3, "b": 3}, rule)).circuit.ands <= 32


@pytest.mark.parametrize("step", [1, -1])
@pytest.mark.parametrize(
    ("width", "code"), [(4, lambda k: k), (12, lambda k: 1 << k), (12, lambda k: 4096 - (1 << k))]
)
def test_a_rotating_priority_grows_linearly(step, width, code):
    def rule(aig, req, pointer, grant):
        ways = []
        for start in range(12):
            turn = [(start + step * k) % 12 for k in range(12)]
            wins = [
                aig.xor(grant[at], first_is(aig, [req[k] for k in turn], n)) ^ 1 for n, at in enumerate(turn)
            ]
            ways.append(aig.all_([spells(aig, pointer, code(start)), *wins]))
        return aig.any_(ways)

    assert (
        solved(solve, over_words({"req": 12, "pointer": width}, {"grant": 12}, rule)).circuit.ands <= 9 * 12
    )


def test_random_relations_get_a_right_answer_or_none():
    answers = [(relation, solved(solve, relation)) for relation in map(random_relation, range(60))]
    assert all(obeys(relation, answer.circuit) for relation, answer in answers if answer)
    assert sum(bool(answer) for _, answer in answers) > 20


def test_data_is_selected_by_the_word_that_has_a_list():
    def rule(aig, a, amount, moved):
        lost = shift_right(aig, moved[::-1], amount)[::-1]
        return aig.all_([moved[0], equal(aig, shift_right(aig, a, amount), moved), equal(aig, lost, a)])

    circuit = solved(solve, over_words({"a": 16}, {"amount": 4, "moved": 16}, rule)).circuit
    assert circuit.ands <= 3 * 16 * 4 + 20 and circuit.depth <= 14
