"""The PLA writer: its covers are exact, prime, irredundant and shared, and huge ones are refused."""

import itertools
from functools import reduce

import pytest
from format_samples import meaning, random_circuit

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.formats.pla import cover
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit


@pytest.fixture(params=["tables", "sat"])
def way(request, monkeypatch):
    if request.param == "sat":
        monkeypatch.setattr(cover, "_NARROW", 0)


def build(width, functions):
    aig = Aig()
    xs = [aig.add_input() for _ in range(width)]
    outputs = [(f"f{k}", lit) for k, lit in enumerate(functions(aig, xs))]
    return Circuit.extract(aig, [(f"x{k}", lit) for k, lit in enumerate(xs)], outputs)


def points(pattern):
    return {
        int("".join(each)[::-1], 2) for each in itertools.product(*(c.replace("-", "01") for c in pattern))
    }


@pytest.mark.parametrize("seed", range(15))
def test_a_cover_is_exact_prime_and_irredundant(way, seed):
    circuit = random_circuit(seed, "abcdef", "ghij")
    rows = cover.minimized_cover(circuit)
    ons = [{k for k, value in enumerate(table) if value == "1"} for table in meaning(circuit)[2]]
    for k, on in enumerate(ons):
        cubes = [points(pattern) for pattern, outputs in rows if outputs[k] == "1"]
        assert set().union(*cubes) == on
        assert all(set().union(*cubes[:j], *cubes[j + 1 :]) != on for j in range(len(cubes)))
    for pattern, outputs in rows:
        allowed = set.intersection(*(on for on, mark in zip(ons, outputs, strict=True) if mark == "1"))
        wider = (pattern[:k] + "-" + pattern[k + 1 :] for k in range(6) if pattern[k] != "-")
        assert not any(points(each) <= allowed for each in wider)


def test_outputs_share_a_cube_that_is_prime_for_neither(way):
    circuit = build(
        3, lambda aig, x: [aig.and_(x[0], aig.or_(x[1], x[2] ^ 1)), aig.and_(x[2], aig.or_(x[1], x[0] ^ 1))]
    )
    assert cover.minimized_cover(circuit) == [("0-1", "01"), ("1-0", "10"), ("111", "11")]


def test_a_wide_circuit_with_a_small_cover():
    circuit = build(80, lambda aig, x: [aig.any_(map(aig.and_, x[:40], x[40:])), aig.all_(x), 0, 1])
    rows = cover.minimized_cover(circuit)
    pairs = [(("-" * k + "1").ljust(40, "-") * 2, "1000") for k in range(40)]
    assert rows == sorted([*pairs, ("1" * 80, "0100"), ("-" * 80, "0001")])


@pytest.mark.parametrize("width", [16, 40])
def test_a_huge_cover_is_refused_within_the_budget(monkeypatch, width):
    monkeypatch.setattr(cover, "_COLLAPSING", work.SECOND // 10)
    start = work.now()
    with pytest.raises(InputError, match=r"too large for a PLA.* at output 'f0'"):
        formats.render(build(width, lambda aig, x: [reduce(aig.xor, x)]), ".pla")
    assert work.now() - start < work.SECOND


@pytest.mark.parametrize("extension", [".pla", ".eqn"])
def test_latches_are_refused(extension):
    with pytest.raises(InputError, match="cannot hold latches"):
        formats.render(random_circuit(0, latches=1), extension)
