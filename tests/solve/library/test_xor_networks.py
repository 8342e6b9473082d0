import random

from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import simulate
from aigsynth.prove.parities import build
from aigsynth.solve.library.xor_networks import plan


def gates_for(forms, count, hints=()):
    aig = Aig()
    xs = [aig.add_input() for _ in range(count)]
    roots = build(aig, forms, xs, plan(forms, hints))
    # Pattern 0 is all zeros and pattern k has variable k alone, so a signature spells its form.
    ones = (2 << count) - 1
    values = simulate(aig, {x: 2 << k for k, x in enumerate(xs)}, ones)
    assert [values[root ^ (form & 1)] for root, form in zip(roots, forms, strict=True)] == [
        f & ~1 for f in forms
    ]
    return len(aig.cone(roots)) // 3


def test_dense_sums_share_a_good_part_of_their_gates():
    rng = random.Random(0)
    for count in (12, 20):
        forms = [0, 1, 2, *(rng.getrandbits(count + 1) for _ in range(count))]
        apart = sum(max(0, (form >> 1).bit_count() - 1) for form in forms)
        assert gates_for(forms, count, [rng.getrandbits(count + 1) for _ in range(5)]) < 0.7 * apart


def test_a_term_is_cancelled_where_that_saves_gates():
    everything = (1 << 17) - 2
    assert gates_for([everything ^ (2 << k) for k in range(16)], 16, [everything]) <= 15 + 16


def test_a_prefix_sum_is_neither_a_chain_nor_the_full_tree():
    aig, forms = Aig(), [(4 << k) - 2 for k in range(16)]
    roots = build(aig, forms, [aig.add_input() for _ in range(16)], plan(forms, ()))
    assert aig.depth(roots) <= 2 * 8 and aig.count(roots) <= 3 * 26
