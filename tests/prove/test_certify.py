"""Each way of proving a guess accepts what is right, and finds the one input at which a circuit is wrong."""

import random

import pytest
from helpers import allows, assignments, evaluate, obeys, random_relation
from word_rules import Number, rules

from aigsynth.kernel import Diagram
from aigsynth.logic import arithmetic, work
from aigsynth.logic.graph import Aig
from aigsynth.model.context import Context
from aigsynth.prove import algebra
from aigsynth.prove import certify as guesses
from aigsynth.prove.backward_rewriting import vanishes
from aigsynth.prove.polynomials import Polynomial
from aigsynth.prove.solution import Solution
from aigsynth.solve.search import witnesses
from aigsynth.solve.words import hints
from aigsynth.solve.words.lowering import circuit_of, lower
from aigsynth.solve.words.ports import recover
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.terms import ONE, SQUARE, make, word


def spoilt(circuit, row):
    """The circuit with its first output flipped on this one input."""
    aig = circuit.aig.clone()
    here = aig.all_(x ^ (not value) for x, value in zip(circuit.input_lits, row, strict=True))
    return circuit.with_logic(aig, circuit.input_lits, [aig.xor(circuit.roots[0], here), *circuit.roots[1:]])


@pytest.mark.parametrize("method", ["_by_simulation", "_by_sat", "_by_diagram"])
def test_each_method_agrees_with_brute_force(monkeypatch, method):
    monkeypatch.setattr(guesses, "_SLICE_INPUTS", 3)
    monkeypatch.setattr(guesses, "_PATTERNS", 1)
    monkeypatch.setattr(guesses, "_by_simulation", getattr(guesses, method))
    verdicts = set()
    for seed in range(40):
        relation, rng = random_relation(seed, inputs=5, outputs=3), random.Random(seed)
        monkeypatch.setattr(guesses, "_MOST_CUBES", seed // 2 % 2 * 4)
        circuit = work.finish(witnesses.solve(relation, Context())).circuit
        for guess in (circuit, spoilt(circuit, [rng.getrandbits(1) for _ in range(5)])):
            outcome = work.finish(guesses.certify(relation, guess, "guess"))
            meets = [allows(relation, x, evaluate(guess.aig, guess.roots, x)) for x in assignments(5)]
            assert isinstance(outcome, Solution) == obeys(relation, guess)
            if isinstance(outcome, Solution):
                assert outcome.total == all(meets)
            else:
                assert not allows(relation, outcome, evaluate(guess.aig, guess.roots, outcome))
                assert any(allows(relation, outcome, y) for y in assignments(3))
            verdicts.add(outcome.total if isinstance(outcome, Solution) else "wrong")
    assert verdicts == {True, False, "wrong"}


def test_an_input_that_the_rules_define_is_not_searched(monkeypatch):
    monkeypatch.setattr(guesses, "_MOST_CUBES", 0)
    relation = rules({"n": 6}, {"y": 3}, lambda n, y: y * y == n)
    circuit = work.finish(witnesses.solve(relation, Context())).circuit
    assert not work.finish(guesses.certify(relation, circuit, "guess")).total
    row = [bool(25 >> k & 1) for k in range(6)]
    assert work.finish(guesses.certify(relation, spoilt(circuit, row), "guess")) == row


def test_a_diagram_pauses_and_refuses_what_it_cannot_answer():
    aig = Aig()
    xs = [aig.add_input() for _ in range(16)]
    root = (Number(aig, xs[:8] + [0] * 8) * Number(aig, xs[8:] + [0] * 8) == 251 * 251).lit
    with pytest.raises(ValueError, match="not listed"):
        Diagram(aig, root, xs[1:])
    diagram, pauses = Diagram(aig, root, xs), 0
    with pytest.raises(ValueError, match="not built"):
        diagram.satisfy()
    while not diagram.advance(1000):
        pauses += 1
    assert pauses > 10 and diagram.satisfy() == [bool(251 >> k & 1) for k in range(8)] * 2


@pytest.mark.parametrize("shallow", [False, True])
def test_rewriting_proves_a_product_and_nothing_near_it(shallow):
    aig = Aig()
    a, b = ([aig.add_input() for _ in range(12)] for _ in range(2))
    for p, q in ((a, b), (a, a)):
        bits = arithmetic.multiply(aig, p + [0] * 12, q + [0] * 12, shallow)
        gap = Polynomial.of(bits) - Polynomial.of(p) * Polynomial.of(q)
        assert work.finish(vanishes(aig, gap, 24))
        assert not work.finish(vanishes(aig, gap + 1, 24))
        assert not work.finish(vanishes(aig, gap + Polynomial.of([0] * 23 + [aig.all_(a + b)]), 24))


def test_algebra_checks_every_part_of_a_claim():
    relation = rules({"n": 16}, {"y": 8}, lambda n, y: (y * y <= n) & (n - y * y <= y * 2))
    samples = WordSamples(relation, recover(relation), seed=0)
    assert work.finish(samples.draw())
    answers = {samples.ports.outputs[0]: make("root", word(samples.ports.inputs[0]), ONE, data=SQUARE)}
    circuit = circuit_of(lower(answers, samples), relation)
    (claim,) = hints.claims(answers, samples, shallow=False)

    def outcome(circuit, claim):
        aig = relation.aig.clone()
        return work.finish(algebra.simplified(relation, aig, circuit.instantiate(aig, relation.xs), claim))

    assert outcome(circuit, claim) == 1
    assert outcome(spoilt(circuit, [1, 0] * 8), claim) is None
    *stages, (part, bound, other) = claim.stages
    for wrong in (
        claim._replace(value=claim.value + 1),
        claim._replace(stages=[*stages, (part + 1, bound, other)]),
        claim._replace(stages=[*stages, (part, bound - 1, other)]),
        claim._replace(cuts=[cut._replace(extra=cut.extra + 4) for cut in claim.cuts]),
    ):
        assert outcome(circuit, wrong) is None
