"""The passes that copy a circuit into a smaller one, and decision diagrams from truth tables."""

import random

import pytest

from aigsynth import kernel
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.simulate import exhaustive, simulate, truth_tables


@pytest.mark.parametrize("seed", range(40))
def test_the_functions_are_kept_and_rewriting_adds_neither_gates_nor_depth(make_twin, seed):
    twin = make_twin(seed, inputs=3 + seed % 6, gates=20 + 5 * seed)
    roots = twin.rng.sample(list(twin.expected), min(len(twin.expected), 1 + seed % 9))
    logic = twin.aig, roots
    for step in (kernel.rewrite, kernel.balance, kernel.rewrite, kernel.rewrite):
        (before, old), (aig, new) = logic, (logic := step(logic))
        tables = twin.tables(aig)
        assert [tables[root] for root in new] == [twin.expected[root] for root in roots]
        if step is kernel.rewrite:
            assert aig.count(new) <= before.count(old) and aig.depth(new) <= before.depth(old)


def test_rewriting_factors_a_sum_and_reuses_a_gate():
    aig = Aig()
    a, b, c, d = (aig.add_input() for _ in range(4))
    roots = [aig.or_(b, c), aig.and_(d, aig.or_(aig.and_(a, b), aig.and_(a, c)))]
    smaller, new = kernel.rewrite((aig, roots))
    assert (aig.count(roots), smaller.count(new)) == (5, 3)


def test_balancing_makes_a_tree_of_a_chain_and_sees_a_contradiction():
    aig = Aig()
    xs = [aig.add_input() for _ in range(16)]
    chain = xs[0]
    for x in [*xs[1:], *xs]:
        chain = aig.and_(chain, x)
    tree, roots = kernel.balance((aig, [chain]))
    assert (tree.count(roots), tree.depth(roots)) == (15, 4)
    assert kernel.balance((aig, [aig.and_(chain, xs[3] ^ 1)]))[1] == [FALSE]


@pytest.mark.parametrize("inputs", [0, 1, 3, 6, 7, 10])
def test_diagrams_meet_their_tables_where_they_matter(make_twin, inputs):
    twin, rng = make_twin(0, inputs, gates=0), random.Random(inputs)
    draws = [(rng.getrandbits(1 << inputs), rng.getrandbits(1 << inputs)) for _ in range(4)]
    sets = [(care & ~table, care & table) for table, care in draws]
    roots = kernel.multiplex(twin.aig, twin.inputs, sets, 10_000)
    tables = twin.tables()
    for root, (off, on) in zip(roots, sets, strict=True):
        assert tables[root] & (on | off) == on


def test_diagrams_use_dont_cares_share_complements_and_keep_to_their_limit(make_twin):
    twin = make_twin(0, 8, gates=0)
    a, b, *rest = twin.columns.values()
    assert kernel.multiplex(twin.aig, twin.inputs, [(b & ~a, b & a)], 0) == [twin.inputs[0]]
    parity = a ^ b ^ rest[0] ^ rest[5]
    sets = [(parity ^ twin.mask, parity), (parity, parity ^ twin.mask)]
    assert kernel.multiplex(twin.aig.clone(), twin.inputs, sets, 8) is None
    odd, even = kernel.multiplex(twin.aig, twin.inputs, sets, 9)
    assert odd == even ^ 1


@pytest.mark.parametrize("sets", [[(1, 1)], [(1,)], [None]])
def test_tables_that_make_no_sense_are_refused(make_twin, sets):
    twin = make_twin(0, 3, gates=0)
    with pytest.raises((ValueError, TypeError, IndexError)):
        kernel.multiplex(twin.aig, twin.inputs, sets, 100)


@pytest.mark.parametrize("inputs", [2, 14])
def test_truth_tables_in_blocks_equal_one_simulation(make_twin, inputs):
    twin = make_twin(1, inputs)
    order = twin.inputs[::-1]
    whole = simulate(twin.aig, dict(zip(order, exhaustive(inputs), strict=True)), twin.mask)
    assert truth_tables(twin.aig, twin.roots, order) == [whole[root] for root in twin.roots]
