from bit_rules import by_witnesses, over_words, solved

from aigsynth.logic.arithmetic import equal
from aigsynth.solve.split.cofactors import solve


def rotation(aig, a, amount, y):
    for stage, select in enumerate(amount):
        y = [aig.mux(select, y[(k + (1 << stage)) % len(y)], lit) for k, lit in enumerate(y)]
    return equal(aig, a, y)


def test_the_cases_of_a_rotation_merge_into_a_barrel_shifter():
    answer = solved(solve, over_words({"a": 16, "amount": 4}, {"y": 16}, rotation), by_witnesses)
    assert (answer.circuit.ands, answer.circuit.depth, answer.total) == (3 * 16 * 4, 2 * 4, True)


def test_a_value_that_allows_nothing_costs_nothing_and_is_not_total():
    def rule(aig, a, amount, y):
        return aig.and_(rotation(aig, a, amount, y), aig.all_(amount) ^ 1)

    answer = solved(solve, over_words({"a": 8, "amount": 2}, {"y": 8}, rule), by_witnesses)
    assert answer.circuit.ands == 3 * 8 * 2 and not answer.total


def test_one_case_that_is_not_solved_ends_the_attempt():
    def gives_up(case, context):
        yield

    assert solved(solve, over_words({"a": 8, "amount": 2}, {"y": 8}, rotation), gives_up) is None
