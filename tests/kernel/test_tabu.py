"""Local search for MaxSAT, against trying every assignment."""

import itertools
import random

import pytest

from aigsynth.kernel import TabuSearch


def cost(clauses, weights, values):
    """None if a hard clause is broken."""
    pairs = zip(clauses, weights, strict=True)
    broken = [weight for clause, weight in pairs if all(values[lit >> 1] == lit & 1 for lit in clause)]
    return None if any(weight < 0 for weight in broken) else sum(broken)


@pytest.mark.parametrize("seed", range(30))
def test_it_finds_the_optimum_of_a_small_formula(seed):
    rng = random.Random(seed)
    clauses = [
        [2 * v + rng.getrandbits(1) for v in rng.sample(range(8), rng.randint(1, 3))] for _ in range(40)
    ]
    weights = [-30 if rng.random() < 0.25 else rng.randint(1, 20) for _ in clauses]
    costs = [cost(clauses, weights, values) for values in itertools.product((False, True), repeat=8)]
    least = min((each for each in costs if each is not None), default=None)
    found = TabuSearch(8, clauses, seed).minimize(weights, [False] * 8, 2000)
    assert (found and found[0]) == least
    assert found is None or cost(clauses, weights, found[1]) == least


def test_the_start_counts_and_an_empty_clause_is_always_broken():
    assert TabuSearch(2, [[0], [3], []], 0).minimize([-1, 5, 7], [True, True], 0) == (12, [True, True])
    assert TabuSearch(0, [[]], 0).minimize([-1], [], 10) is None


@pytest.mark.parametrize(
    ("clauses", "weights", "start"),
    [
        ([[4]], [1], [0, 0]),
        ([[-1]], [1], [0, 0]),
        ([[0, 1]], [1], [0, 0]),
        ([[0]], [], [0, 0]),
        ([[0]], [1], [0]),
    ],
)
def test_bad_arguments_are_refused(clauses, weights, start):
    with pytest.raises((IndexError, ValueError)):
        TabuSearch(2, clauses, 0).minimize(weights, start, 10)
