import pytest
from bit_rules import over_words, solved

from aigsynth.logic import work
from aigsynth.logic.arithmetic import add, equal, subtract
from aigsynth.model.options import Options
from aigsynth.solve.strategy import _library as solve
from aigsynth.solve.tactic import Solver


def rotated_scramble(aig, h, amount, y):
    word = [aig.xor(lit, y[k + 3]) if k < len(y) - 3 else lit for k, lit in enumerate(y)]
    for stage, select in enumerate(amount):
        word = [aig.mux(select, word[(k + (1 << stage)) % len(y)], lit) for k, lit in enumerate(word)]
    return equal(aig, word, h)


def lowest(aig, req):
    return list(map(aig.and_, req, subtract(aig, [0] * len(req), req)))


def carry_save(aig, a, b, d, s, c):
    return equal(aig, add(aig, add(aig, a, b), d), add(aig, s, c))


def either(aig, a, b, op, y):
    return aig.mux(op[0], equal(aig, a, y), equal(aig, b, y))


def test_the_core_of_a_linear_change_goes_to_the_other_methods():
    relation = over_words({"h": 16, "amount": 4}, {"y": 16}, rotated_scramble)
    answer = solved(solve, relation)
    assert answer.total and answer.circuit.ands <= 3 * (16 * 4 + 24)


@pytest.mark.parametrize(
    ("switch", "inputs", "outputs", "rule"),
    [
        ("linear", {"h": 8, "amount": 0}, {"y": 8}, rotated_scramble),
        ("priorities", {"req": 8}, {"y": 8}, lambda aig, req, y: equal(aig, lowest(aig, req), y)),
        ("compressors", dict.fromkeys("abd", 4), dict.fromkeys("sc", 4), carry_save),
        ("controls", {"a": 8, "b": 8, "op": 1}, {"y": 8}, either),
    ],
)
def test_each_switch_turns_its_method_off(switch, inputs, outputs, rule):
    relation = over_words(inputs, outputs, rule)
    without = work.finish(solve(relation, Solver(Options.parse({switch: "off"}))))
    assert solved(solve, relation).methods != (without and without.methods)
