import random
from functools import reduce

import pysolvers
import pytest

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.simulate import exhaustive, simulate
from aigsynth.sat import interpolate
from aigsynth.sat.interpolate import interpolant
from aigsynth.sat.solver import Solver


@pytest.fixture(params=["proof", "cubes"])
def method(request, monkeypatch):
    """Leave only one of the two methods working."""
    if request.param == "proof":
        monkeypatch.delattr(interpolate, "_enumerate")
    else:
        monkeypatch.delattr(pysolvers, "cadical300_tracepr")


def random_side(aig, rng, pool):
    pool = list(pool)
    for _ in range(15):
        a, b = (lit ^ rng.getrandbits(1) for lit in rng.sample(pool, 2))
        pool.append(rng.choice((aig.and_, aig.or_, aig.xor))(a, b))
    return aig.all_(lit ^ rng.getrandbits(1) for lit in rng.sample(pool[-10:], 5))


def parity_chain(aig, xs):
    """A CNF-like chain through fresh variables, and its last variable."""
    links, last = [], xs[0]
    for x in xs[1:]:
        step = aig.add_input()
        links.append(aig.xor(step, aig.xor(last, x)) ^ 1)
        last = step
    return aig.all_(links), last


def opposed_parities(width):
    aig = Aig()
    xs = [aig.add_input() for _ in range(width)]
    (a, odd), (b, also_odd) = parity_chain(aig, xs), parity_chain(aig, xs)
    return aig, xs, aig.and_(a, odd), aig.and_(b, also_odd ^ 1)


def test_random_pairs_against_truth_tables(method):
    found = 0
    for seed in range(150):
        rng, aig = random.Random(seed), Aig()
        inputs = [aig.add_input() for _ in range(8)]
        shared = [*inputs[:4], aig.xor(*inputs[:2]), aig.and_(*inputs[2:4])]
        a, b = random_side(aig, rng, shared + inputs[4:6]), random_side(aig, rng, shared + inputs[6:])
        result = interpolant(aig, a, b, 1000, 1000)
        table = simulate(aig, dict(zip(inputs, exhaustive(8), strict=True)), (1 << 256) - 1)
        assert (result is None) == bool(table[a] & table[b])
        if result is not None:
            assert not table[a] & table[result ^ 1] and not table[b] & table[result]
            assert set(aig.support([result])) <= set(aig.support([a])) & set(aig.support([b]))
            found += result > TRUE
    assert found > 10


def test_constant_sides(method):
    aig = Aig()
    x = aig.add_input()
    assert interpolant(aig, FALSE, x, 10, 10) == FALSE
    assert interpolant(aig, x, FALSE, 10, 10) == TRUE
    assert interpolant(aig, x, x ^ 1, 10, 10) == x
    assert interpolant(aig, TRUE, TRUE, 10, 10) is None


def test_a_shared_gate_serves_as_a_variable(method):
    aig = Aig()
    gate = reduce(aig.xor, [aig.add_input() for _ in range(40)])
    p, q = aig.add_input(), aig.add_input()
    a, b = aig.and_(p, aig.or_(p ^ 1, gate)), aig.and_(q, aig.or_(q ^ 1, gate ^ 1))
    assert interpolant(aig, a, b, 100, 0) == gate


def test_a_parity_of_80_variables_comes_from_the_proof():
    aig, xs, a, b = opposed_parities(80)
    result = interpolant(aig, a, b, 10_000, 10_000)
    assert aig.support([result]) == xs
    assert Solver(aig).solve([aig.xor(result, reduce(aig.xor, xs))], 100_000) is False


def test_the_cap_on_gates_holds(method):
    aig, _, a, b = opposed_parities(30)
    assert interpolant(aig, a, b, 10_000, 20) is None


def test_a_proof_that_is_cut_short_is_not_trusted(monkeypatch):
    whole = interpolate._Recorder.proof
    monkeypatch.setattr(interpolate._Recorder, "proof", lambda self: whole(self)[3:])
    aig, xs, a, b = opposed_parities(5)
    result = interpolant(aig, a, b, 1000, 1000)
    assert Solver(aig).solve([aig.xor(result, reduce(aig.xor, xs))]) is False
