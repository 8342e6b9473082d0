"""The builders from truth tables to gates, against plain simulation."""

import random

import pytest

from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import pack, simulate, truth_tables
from aigsynth.logic.tables import PartialTable, swapped
from aigsynth.logic.tables.decisions import decision_lists, diagrams


def random_tables(rng, rows):
    pairs = [(rng.getrandbits(rows), rng.getrandbits(rows)) for _ in range(3)]
    return [PartialTable(care & ~value, care & value) for value, care in pairs]


@pytest.mark.parametrize("inputs", [0, 1, 4, 8])
def test_diagrams_fit_their_tables(inputs):
    aig, tables = Aig(), random_tables(random.Random(inputs), 1 << inputs)
    xs = [aig.add_input() for _ in range(inputs)]
    for found, (off, on) in zip(truth_tables(aig, diagrams(aig, xs, tables), xs), tables, strict=True):
        assert found & (on | off) == on


def test_swapping_two_inputs_is_simulating_in_the_other_order():
    aig, rng = Aig(), random.Random(0)
    xs = [aig.add_input() for _ in range(7)]
    roots = diagrams(aig, xs, random_tables(rng, 128))
    for low, high in [(0, 1), (0, 6), (2, 5), (5, 6)]:
        order = list(xs)
        order[low], order[high] = xs[high], xs[low]
        tables = [swapped(table, low, high, 7) for table in truth_tables(aig, roots, xs)]
        assert tables == truth_tables(aig, roots, order)


def test_decision_lists_fit_a_few_rows_of_many_inputs():
    rng = random.Random(0)
    columns, tables = [rng.getrandbits(90) for _ in range(100)], random_tables(rng, 90)
    assert decision_lists(columns, 90, tables, 3) is None
    aig, roots = decision_lists(columns, 90, tables, 1000)
    values = simulate(aig, {2 * k: column for k, column in enumerate(columns, 1)}, (1 << 90) - 1)
    assert [values[root] & (on | off) for root, (off, on) in zip(roots, tables, strict=True)] == [
        table.on for table in tables
    ]


def test_the_prefixes_of_a_one_hot_word_share_their_gates():
    width = 40
    columns = pack([[row == k for k in range(width)] for row in range(width)])
    tables = [PartialTable.of_rows(range(k, width), range(k)) for k in range(1, width + 1)]
    aig, roots = decision_lists(columns, width, tables, width**2)
    assert aig.count(roots) < width
