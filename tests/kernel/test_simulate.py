import random

import pytest

from aigsynth import kernel
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.simulate import simulate


@pytest.fixture(params=kernel.vector_paths())
def path(request):
    kernel.use_vector_path(request.param)
    yield
    kernel.use_vector_path(kernel.vector_paths()[-1])


@pytest.mark.parametrize("patterns", [0, 1, 63, 64, 65, 256, 64 * 11, 5000])
def test_signatures_of_any_length_on_every_path(make_twin, path, patterns):
    twin = make_twin(patterns)
    twin.mask = (1 << patterns) - 1
    columns = {lit: twin.rng.getrandbits(patterns) for lit in twin.inputs[1:]}
    values = simulate(twin.aig, columns, twin.mask)
    assert [values[lit] for lit in range(2 * len(twin.aig))] == twin.tables(columns=columns)


def test_bits_beyond_the_patterns_are_dropped():
    aig = Aig()
    a, b = aig.add_input(), aig.add_input()
    values = simulate(aig, {a: (1 << 500) | (1 << 127) | 5, b: -2}, (1 << 128) - 1)
    assert (values[a], values[b ^ 1]) == ((1 << 127) | 5, 1)


@pytest.mark.parametrize("inputs", [1, 5, 6, 11, 14])
def test_every_input_is_simulated_in_order(make_twin, path, inputs):
    twin = make_twin(inputs, inputs)
    for lit, table in list(enumerate(twin.tables()))[-60:]:
        first = (table & -table).bit_length() - 1
        wanted = [bool((first >> k) & 1) for k in range(inputs)] if table else None
        assert kernel.satisfy(twin.aig, lit, twin.inputs) == wanted


def test_one_input_in_millions_is_found(path):
    aig, rng = Aig(), random.Random(0)
    xs, row = [aig.add_input() for _ in range(24)], [bool(rng.getrandbits(1)) for _ in range(24)]
    assert kernel.satisfy(aig, aig.all_(x ^ (not value) for x, value in zip(xs, row, strict=True)), xs) == row
    assert (kernel.satisfy(aig, TRUE, []), kernel.satisfy(aig, FALSE, [])) == ([], None)


def test_neighbours_differ_from_their_row_in_one_input():
    rows = [[bool((k * 37 >> bit) & 1) for bit in range(9)] for k in range(5)]
    columns = kernel.with_neighbours(rows, 50, 1)
    for pattern in range(250):
        flips = sum(
            (column >> pattern) & 1 != v for column, v in zip(columns, rows[pattern // 50], strict=True)
        )
        assert flips == (pattern % 50 > 0)


def test_some_random_patterns_wake_a_wide_gate():
    ones = zeros = (1 << 1000) - 1
    for column in kernel.random_patterns(24, 1000, 0):
        assert 400 < column.bit_count() < 600
        ones, zeros = ones & column, zeros & ~column
    assert ones and zeros


def test_a_window_finds_what_is_impossible_and_nothing_else(make_twin, twin):
    def verdicts(twin):
        tables = twin.tables()
        pairs = [twin.rng.sample(range(len(tables)), 2) for _ in range(400)]
        return {(kernel.locally_impossible(twin.aig, a, b), not tables[a] & tables[b]) for a, b in pairs}

    assert (True, False) not in verdicts(twin)
    assert verdicts(make_twin(twin.rng.random(), 5, 12)) == {(True, True), (False, False)}
