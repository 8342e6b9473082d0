"""No circuit goes unimproved because it is large."""

import random

import pytest
from helpers import build

from aigsynth.errors import InternalError
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.work import finish
from aigsynth.model.context import Context
from aigsynth.optimize import improve, optimizer, schedule, tabulate
from aigsynth.prove.error_formula import counterexample
from aigsynth.prove.solution import _trusted
from aigsynth.solve.search import elimination


def product(aig, a, b):
    total = [FALSE] * (len(a) + len(b))
    for shift, bit in enumerate(a):
        carry = FALSE
        for k, other in enumerate([*b, *[FALSE] * (len(a) - shift)], shift):
            term = aig.and_(bit, other)
            odd = aig.xor(total[k], term)
            total[k], carry = aig.xor(odd, carry), aig.mux(odd, carry, term)
    return total


def factoring(aig, x, y):
    return aig.all_(aig.xor(p, q) ^ 1 for p, q in zip(product(aig, y[:5], y[5:]), x, strict=True))


def test_an_expansion_over_few_inputs_becomes_a_much_smaller_diagram():
    relation = build(10, 10, factoring)
    solution = finish(elimination.solve(relation, Context()))
    smaller = next(improve(relation, solution, Context()))
    assert smaller.ands < solution.circuit.ands / 2
    assert finish(counterexample(relation, smaller)) is None


def test_a_wrong_diagram_is_refused(monkeypatch):
    real, relation = tabulate.multiplex, build(10, 10, factoring)
    monkeypatch.setattr(tabulate, "multiplex", lambda *args: [root ^ 1 for root in real(*args[:3], 10**6)])
    with pytest.raises(InternalError):
        next(improve(relation, finish(elimination.solve(relation, Context())), Context()))


def redundant():
    """A relation whose outputs are forced, and an answer that spells each a and (b or c) as a sum."""
    rng = random.Random(0)
    triples = [rng.sample(range(200), 3) for _ in range(3000)]

    def sums(aig, x):
        return [aig.or_(aig.and_(x[a], x[b]), aig.and_(x[a], x[c])) for a, b, c in triples]

    def forced(aig, x, y):
        return aig.all_(aig.xor(p, q) ^ 1 for p, q in zip(sums(aig, x), y, strict=True))

    relation, aig = build(200, len(triples), forced), Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    return relation, _trusted(
        relation, relation.implementation(aig, xs, sums(aig, xs)), ("test",) * len(triples)
    )


def test_a_circuit_that_counts_as_huge_is_still_rewritten(monkeypatch):
    monkeypatch.setattr(schedule, "_HUGE", 1000)
    relation, solution = redundant()
    smaller = next(improve(relation, solution, Context()))
    assert smaller.ands < 0.85 * solution.circuit.ands
    assert finish(counterexample(relation, smaller)) is None


def test_a_fault_in_cut_rewriting_is_caught(monkeypatch):
    real = optimizer.rewrite

    def faulty(logic):
        aig, roots = real(logic)
        return aig, [roots[0] ^ 1, *roots[1:]]

    monkeypatch.setattr(optimizer, "rewrite", faulty)
    monkeypatch.setattr(schedule, "_HUGE", 1000)
    with pytest.raises(InternalError):
        next(improve(*redundant(), Context()))
