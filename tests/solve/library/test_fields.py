import pytest
from bit_rules import over_words, solved, spells

from aigsynth.logic.arithmetic import equal
from aigsynth.solve.library.fields import solve


def times(aig, a, b, modulus):
    """By Horner's rule."""
    product = [0] * len(a)
    for bit in reversed(b):
        doubled = [aig.xor(lit, product[-1] * (modulus >> k & 1)) for k, lit in enumerate([0, *product[:-1]])]
        product = [aig.xor(lit, aig.and_(bit, term)) for lit, term in zip(doubled, a, strict=True)]
    return product


@pytest.mark.parametrize(("modulus", "most_ands"), [(0x25, 110), (0x11D, 330)])
def test_a_reciprocal(modulus, most_ands):
    def rule(aig, a, y):
        return aig.mux(aig.any_(a), spells(aig, times(aig, a, y, modulus), 1), spells(aig, y, 0))

    width = modulus.bit_length() - 1
    answer = solved(solve, over_words({"a": width}, {"y": width}, rule))
    assert answer.total and answer.circuit.ands <= most_ands


def test_a_quotient_whichever_port_is_the_divisor():
    relation = over_words(
        {"n": 4, "d": 4}, {"q": 4}, lambda aig, n, d, q: equal(aig, times(aig, d, q, 0x19), n)
    )
    assert not solved(solve, relation).total


def test_a_rule_that_only_begins_like_a_field_is_declined():
    def rule(aig, a, y):
        return aig.mux(spells(aig, a, 13), spells(aig, y, 0), spells(aig, times(aig, a, y, 0x13), 1))

    assert solved(solve, over_words({"a": 4}, {"y": 4}, rule)) is None
