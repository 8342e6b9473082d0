import random

import pytest

from aigsynth.errors import InternalError
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import exhaustive, simulate
from aigsynth.prove.parities import affine_forms, build, compose


def test_every_form_that_is_claimed_is_the_gates_function():
    count, claimed = 10, 0
    ones = (1 << (1 << count)) - 1
    columns = [ones, *exhaustive(count)]
    for seed in range(40):
        rng, aig = random.Random(seed), Aig()
        pool = [aig.add_input() for _ in range(count)]
        for _ in range(60):
            a, b = (lit ^ rng.getrandbits(1) for lit in rng.sample(pool, 2))
            pool.append(rng.choice((aig.xor, aig.xor, aig.xor, aig.and_))(a, b))
        values = simulate(aig, dict(zip(pool, columns[1:], strict=False)), ones)
        forms = affine_forms(aig, count, range(count + 1, len(aig)))
        assert all(values[2 * node] == compose(form, columns) for node, form in forms.items())
        claimed += len(forms) - count - 1
    assert claimed > 500


def test_an_xor_of_three_is_seen_in_a_sum_of_products():
    aig = Aig()
    a, b, c = (aig.add_input() for _ in range(3))
    odd = aig.any_(aig.all_([a ^ p, b ^ q, c ^ p ^ q]) for p in (0, 1) for q in (0, 1))
    assert affine_forms(aig, 3, range(4, len(aig)))[odd >> 1] ^ (odd & 1) == 0b1110


def test_a_network_that_skips_a_sum_is_refused():
    aig = Aig()
    with pytest.raises(InternalError):
        build(aig, [0b1110], [aig.add_input() for _ in range(3)], {0b1110: 0b10})
