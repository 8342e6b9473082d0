"""The logic of a term computes the term's value, and so does the Verilog of that logic."""

import random
from dataclasses import replace

import pytest
from bit_rules import over_words

from aigsynth import formats
from aigsynth.formats.verilog.write import render
from aigsynth.logic import work
from aigsynth.logic.simulate import simulate
from aigsynth.prove.equivalence import difference
from aigsynth.solve.words import choices, grammar, networks
from aigsynth.solve.words.lowering import circuit_of, lower
from aigsynth.solve.words.ports import recover
from aigsynth.solve.words.samples import TermValues, WordSamples
from aigsynth.solve.words.terms import CUBE, LINEAR, ONE, PRONIC, const, make, times, word

WIDTH = 11


@pytest.fixture(scope="module")
def samples():
    relation = over_words({"a": 10, "b": 5, "c": 2}, {"y": WIDTH}, lambda *_: 1)
    samples = WordSamples(relation, recover(relation), seed=0)
    assert work.finish(samples.draw())
    return samples


@pytest.fixture(scope="module")
def terms(samples):
    inputs, rng = samples.ports.inputs, random.Random(0)
    a, b, c = map(word, inputs)
    pool = grammar.Grammar([a, b, c, word(inputs[0], True), word(inputs[1], True)], samples.probes)
    terms = [term for size in (2, 3, 4) for term in rng.sample(work.finish(pool.terms(size)), 25 * size - 25)]
    terms += rng.sample(
        [term for array in grammar.arrays(inputs) for term in grammar.rankings(array, inputs)], 30
    )
    terms += [make(op, a, ONE, data=curve) for op in ("root", "rest") for curve in (PRONIC, CUBE)]
    terms += [make("rest", a, const(modulus), data=LINEAR) for modulus in (3, 6, 7, 100)]
    terms += [times(operand, k) for operand in (b, word(inputs[1], True)) for k in (-1, 3, -6, 45, 119)]
    bit = word(inputs[2][:1])
    terms += [make(op, a, make("add", b, carry)) for op in ("add", "sub") for carry in (bit, ONE)]
    return [*terms, choices.shared(bit, make("sub", a, b), make("add", b, a))]


def test_logic_computes_the_value_of_its_term(samples, terms):
    relation, table, (y,) = samples.relation, samples.all, samples.ports.outputs
    for count, term in enumerate(terms):
        circuit = circuit_of(lower({y: term}, samples).with_shallow(count % 2), relation)
        values = simulate(circuit.aig, {x: table.signatures[x] for x in relation.xs}, table.everywhere)
        expected = table.values(term)
        assert TermValues(values, table.count).numbers(circuit.roots) == [v % 2**WIDTH for v in expected], (
            term
        )
        assert term.low <= min(expected) <= max(expected) <= term.high, term


def test_one_adder_serves_a_sum_and_a_difference(samples):
    a, b, _ = map(word, samples.ports.inputs)
    test = make("lt", a, b)
    term = choices.shared(test, make("sub", a, b), make("add", b, a))
    pairs = zip(samples.all.values(a), samples.all.values(b), strict=True)
    assert samples.all.values(term) == [p - q if p < q else p + q for p, q in pairs]
    operators = [each.operator for each in lower({samples.ports.outputs[0]: term}, samples).operations]
    assert operators.count("add") + operators.count("sub") == 1


def test_verilog_of_words_reads_back_as_the_same_function(samples, terms, tmp_path):
    for term in terms[::3]:
        words = lower({samples.ports.outputs[0]: term}, samples)
        circuit = replace(circuit_of(words, samples.relation), words=words)
        (tmp_path / "words.v").write_bytes(render(circuit))
        assert work.finish(difference(formats.read_circuit(tmp_path / "words.v"), circuit)) is None, term


@pytest.mark.parametrize("count", [2, 3, 5, 6, 9])
def test_networks_sort_and_their_pruned_parts_select(count):
    rng, middle = random.Random(count), count // 2
    for _ in range(50):
        keys = [rng.randrange(count) for _ in range(count)]
        ranked = networks.run(keys, descending=False)
        assert [key for key, _ in ranked] == sorted(keys) and ranked[0][1] == keys.index(min(keys))
        for i, j in networks.selection(count, [middle]):
            keys[i], keys[j] = sorted([keys[i], keys[j]])
        assert keys[middle] == ranked[middle][0]
