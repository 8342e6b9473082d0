import pytest
from bit_rules import over_words, solved

from aigsynth.logic.arithmetic import add, equal, subtract
from aigsynth.solve.library.compressors import solve


def total(aig, words, width):
    result = [0] * width
    for word in words:
        result = add(aig, result, [*word, *[0] * width][:width])
    return result


@pytest.mark.parametrize(
    ("widths", "width", "depth"),
    [((10, 10, 10), 10, 4), ((6, 6, 6, 6), 8, 8), ((9, 3, 5), 9, 4), ((4,) * 6, 7, 12)],
)
def test_no_carry_travels_in_a_carry_save_sum(widths, width, depth):
    def rule(aig, *words):
        *terms, s, c = words
        return equal(aig, total(aig, terms, width), total(aig, [s[::-1], [0, *c]], width))

    inputs = {f"a{k}": each for k, each in enumerate(widths)}
    assert solved(solve, over_words(inputs, {"s": width, "c": width - 1}, rule)).circuit.depth <= depth


def test_a_further_rule_that_the_tree_would_break_is_noticed():
    def rule(aig, a, b, d, s, c):
        sums = equal(aig, total(aig, [a, b, d], 4), total(aig, [s, c], 4))
        return aig.and_(sums, aig.and_(s[2], c[2]) ^ 1)

    assert solved(solve, over_words({"a": 4, "b": 4, "d": 4}, {"s": 4, "c": 4}, rule)) is None


def test_a_plain_sum_is_declined():
    relation = over_words({"a": 4, "b": 4}, {"s": 4}, lambda aig, a, b, s: equal(aig, add(aig, a, b), s))
    assert solved(solve, relation) is None


def test_an_input_may_be_subtracted():
    def rule(aig, d, a, b, s, c):
        return equal(aig, subtract(aig, add(aig, a, b), d), add(aig, s, c))

    assert solved(solve, over_words({"d": 8, "a": 8, "b": 8}, {"s": 8, "c": 8}, rule)).circuit.depth == 4
