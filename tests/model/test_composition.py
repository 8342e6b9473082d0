"""Joined parts keep their word operators, and the plain gates among those are optimized and written."""

import pytest
from bit_rules import over_words

from aigsynth import formats
from aigsynth.formats.verilog.write import render
from aigsynth.logic import arithmetic, work
from aigsynth.logic.words_builder import WordsBuilder
from aigsynth.model.circuit import Circuit
from aigsynth.model.composition import Composition
from aigsynth.model.context import Context
from aigsynth.optimize.mapping.carries import around_chains
from aigsynth.optimize.words import improve_words
from aigsynth.prove.certify import certify
from aigsynth.prove.equivalence import difference
from aigsynth.prove.error_formula import counterexample

WIDTH = 8


def part(operator):
    """One operator on two words, with its word form."""
    builder = WordsBuilder(2 * WIDTH)
    words = builder.words(builder.apply(operator, builder.inputs[:WIDTH], builder.inputs[WIDTH:]))
    return Circuit.of_words(words, [""] * 2 * WIDTH, [""] * WIDTH)


@pytest.fixture(scope="module")
def relation():
    """`n` may be anything but 0, `y` is a sum, and `z` tells whether it is below its mirror image."""

    def formula(aig, a, b, n, y, z):
        value = arithmetic.subtract(aig, arithmetic.add(aig, a, [*n, *a[:1:-1]]), b)
        below = arithmetic.less(aig, y, y[::-1])
        return aig.all_([aig.any_(n), arithmetic.equal(aig, y, value), aig.xor(z[0], below) ^ 1])

    return over_words({"a": WIDTH, "b": WIDTH}, {"n": 2, "y": WIDTH, "z": 1}, formula)


@pytest.fixture(scope="module")
def mixed(relation):
    """Plain gates choose `n`, two operators read it, and plain gates read those."""
    whole = Composition(relation.inputs)
    a, b = whole.inputs[:WIDTH], whole.inputs[WIDTH:]
    choice = arithmetic.less(whole.aig, a, b)
    n = [choice, choice ^ 1]
    y = whole.add(part("sub"), [*whole.add(part("add"), [*a, *n, *a[:1:-1]]), *b])
    return whole.circuit(relation.outputs, [*n, *y, arithmetic.less(whole.aig, y, y[::-1])])


def operators(circuit):
    return [each.operator for each in circuit.words.operations if not each.is_gate]


def plain_gates(circuit):
    return sum(each.is_gate for each in circuit.words.operations)


def forms_agree(circuit, folder):
    (folder / "mixed.v").write_bytes(render(circuit))
    return work.finish(difference(formats.read_circuit(folder / "mixed.v"), circuit)) is None


def test_operators_of_all_parts_are_kept_among_the_plain_gates(relation, mixed, tmp_path):
    assert work.finish(counterexample(relation, mixed)) is None
    assert operators(mixed) == ["add", "sub"] and plain_gates(mixed) > 40
    assert forms_agree(mixed, tmp_path) and b" + " in render(mixed)
    assert around_chains(mixed.words, 2 * WIDTH).ands < mixed.ands


def test_a_form_whose_wide_operators_are_not_read_is_dropped():
    whole = Composition([f"x{k}" for k in range(2 * WIDTH)])
    total = whole.add(part("add"), whole.inputs)
    assert whole.circuit(["y"], total[-1:]).words and whole.circuit(["y"], total[1:2]).words is None


def test_plain_gates_are_optimized_with_the_freedom_of_the_relation(relation, mixed, tmp_path):
    solution = work.finish(certify(relation, mixed, "test", [*relation.xs, *relation.ys]))
    *_, best = circuits = list(improve_words(relation, solution, Context()))
    assert operators(best) == ["add", "sub"] and set(best.roots[:2]) <= {0, 1, *range(2, 4 * WIDTH + 2)}
    assert plain_gates(best) <= 14  # The comparison with the mirror image needs only half of its columns.
    for circuit in circuits:
        assert work.finish(counterexample(relation, circuit)) is None and forms_agree(circuit, tmp_path)
