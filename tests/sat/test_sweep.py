import random

import pytest

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.simulate import exhaustive, simulate
from aigsynth.logic.work import finish
from aigsynth.model.circuit import Circuit
from aigsynth.prove.equivalence import difference
from aigsynth.sat.sweep import sweep


def adder(aig, a, b, by_majority):
    carry, sums = FALSE, []
    for p, q in zip(a, b, strict=True):
        if by_majority:
            sums.append(aig.xor(p, aig.xor(q, carry)))
            carry = aig.any_([aig.and_(p, q), aig.and_(p, carry), aig.and_(q, carry)])
        else:
            sums.append(aig.xor(aig.xor(p, q), carry))
            carry = aig.mux(aig.xor(p, q), carry, p)
    return [*sums, carry]


def circuit(inputs, logic):
    aig = Aig()
    xs = [aig.add_input() for _ in range(inputs)]
    outputs = [(f"y{k}", lit) for k, lit in enumerate(logic(aig, xs))]
    return Circuit.extract(aig, [(f"x{k}", lit) for k, lit in enumerate(xs)], outputs)


@pytest.mark.parametrize("inputs", [5, 15])
@pytest.mark.parametrize("seed", range(8))
def test_sweeping_keeps_functions_and_leaves_no_duplicate(seed, inputs):
    rng, aig = random.Random(seed), Aig()
    xs = [aig.add_input() for _ in range(inputs)]
    pool = list(xs)
    for _ in range(600):
        pool.append(
            aig.and_(rng.choice(pool) ^ (rng.random() < 0.2), rng.choice(pool) ^ (rng.random() < 0.2))
        )
    swept = finish(sweep(aig, pool))
    values = simulate(aig, dict(zip(xs, exhaustive(inputs), strict=True)), (1 << (1 << inputs)) - 1)
    assert [values[lit] for lit in swept] == [values[lit] for lit in pool]
    assert len({values[lit] for lit in swept}) == len(set(swept)) < len(set(pool))


def test_two_kinds_of_adder_become_one():
    aig = Aig()
    a, b = ([aig.add_input() for _ in range(100)] for _ in range(2))
    swept = finish(sweep(aig, adder(aig, a, b, True) + adder(aig, a, b, False)))
    assert swept[:101] == swept[101:]


def test_a_difference_on_one_input_in_a_trillion_is_found_unless_it_is_a_dont_care():
    def needle(aig, xs):
        return aig.all_(lit ^ k % 2 for k, lit in enumerate(xs))

    def faulty(aig, xs):
        *sums, carry = adder(aig, xs[:20], xs[20:], False)
        return [*sums, aig.xor(carry, needle(aig, xs))]

    good, bad = circuit(40, lambda aig, xs: adder(aig, xs[:20], xs[20:], True)), circuit(40, faulty)
    care = circuit(40, lambda aig, xs: [TRUE] * 20 + [needle(aig, xs) ^ 1])
    assert finish(difference(good, bad)) == [True, False] * 20
    assert finish(difference(good, bad, care)) is None
