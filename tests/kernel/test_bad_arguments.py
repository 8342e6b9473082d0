"""Whatever Python hands over, the kernel raises an exception and does not crash."""

import contextlib
import random

import pytest

from aigsynth import kernel
from aigsynth.logic.graph import Aig

REFUSALS = (IndexError, OverflowError, TypeError, ValueError, AttributeError, RuntimeError)


def calls(aig, lit):
    clause_set, values = kernel.ClauseSet(aig, 2), kernel.Simulation(aig, 8)
    sample = kernel.Sample(len(aig.support(range(2 * len(aig)))), True, 1, 0)
    return [
        *(lambda f=f: f(2, lit) for f in (aig.and_, aig.or_, aig.xor, aig.find)),
        *(lambda f=f: f([2, lit]) for f in (aig.all_, aig.any_, aig.cone, aig.count, aig.support, aig.depth)),
        *(lambda f=f: f(lit) for f in (aig.is_gate, aig.conjuncts, aig.left.__getitem__, values.__getitem__)),
        *(lambda f=f: f(aig, lit) for f in (kernel.mux_parts, kernel.ClauseSet)),
        *(lambda f=f: f(aig, [lit]) for f in (kernel.reached, kernel.Classes, kernel.disjunction)),
        *(
            lambda f=f: f(aig, [2], [lit])
            for f in (kernel.dependents, kernel.Supports, kernel.narrowest_first)
        ),
        *(lambda f=f: f((aig, [lit])) for f in (kernel.balance, kernel.rewrite)),
        lambda: kernel.multiplex(aig, [lit], [(1, 2)], 10),
        lambda: aig.mux(2, 4, lit),
        lambda: aig.substitute([2], {2: lit}),
        lambda: Aig().copy_from(aig, [lit], {}),
        lambda: kernel.resolve(aig, [2], {lit: 2}),
        lambda: kernel.partners(aig, 2, [lit], 1),
        lambda: kernel.satisfy(aig, lit, [2]),
        lambda: kernel.locally_impossible(aig, 2, lit),
        lambda: values.__setitem__(lit, 1),
        lambda: values.run([lit]),
        lambda: kernel.Encoder(aig).encode([lit], len),
        lambda: kernel.Encoder(aig).require(lit, len),
        lambda: kernel.Encoder(aig).literal(lit),
        lambda: kernel.Encoder(aig).values([1], [lit]),
        lambda: clause_set.peel_gates([lit]),
        lambda: clause_set.without([[lit]], False),
        lambda: kernel.Propagation(clause_set, [2]).learn(lit),
        lambda: kernel.Cofactors(aig, 2, [[2, lit]], ()).when(True),
        lambda: kernel.Cofactors(aig, lit, [[2, 4]], aig.cone([lit])).are_exclusive(),
        lambda: kernel.Walk((aig, [lit]), (aig, [lit]), False, sample, len, 0).resubstitute(100, 1),
    ]


@pytest.mark.parametrize("lit", [-2, 10**6, 2**32 + 2, 2**80, None, "2", 2.0])
def test_a_literal_that_the_graph_lacks(make_twin, lit):
    for call in calls(make_twin(0).aig, lit):
        with pytest.raises(REFUSALS):
            call()


def test_any_literal_of_the_graph_is_taken_or_refused(make_twin):
    twin = make_twin(0, 4, 6)
    for lit in range(2 * len(twin.aig)):
        for call in calls(twin.aig, lit):
            with contextlib.suppress(*REFUSALS):
                call()
    assert all(twin.tables()[lit] == table for lit, table in twin.expected.items())


def test_sizes_and_states_that_cannot_be(make_twin):
    twin = make_twin(0, 6)
    aig, wide = twin.aig, Aig()
    done = kernel.Classes(aig, [2])
    for call in (
        lambda: kernel.Simulation(aig, 2**40),
        lambda: kernel.Simulation(aig, -1),
        lambda: kernel.Simulation(None, 1),
        lambda: kernel.Encoder(None),
        *(lambda text=text: kernel.Numbers(text) for text in ("1 -", "1-2", "9" * 30, "1 x", "\udc80")),
        lambda: kernel.Numbers("1 2 0").clauses(aig, [2]),
        lambda: kernel.Sample(40, True, 1, 0),
        lambda: kernel.Sample(40, False, 0, 0),
        lambda: kernel.Sample(4, False, 1, 0).add([True]),
        lambda: kernel.with_neighbours([], 1, 0),
        lambda: kernel.with_neighbours([[True], [True, False]], 1, 0),
        lambda: kernel.satisfy(wide, 2, [wide.add_input() for _ in range(70)]),
        lambda: kernel.satisfy(aig, 2, [2, 2]),
        lambda: kernel.satisfy(aig, aig.and_(2, 4), [2]),
        lambda: kernel.use_vector_path("none"),
        lambda: kernel.Walk((aig, [2]), (aig, []), False, kernel.Sample(6, True, 1, 0), len, 0),
        lambda: kernel.Walk((aig, [12]), (aig, [1]), False, kernel.Sample(2, True, 1, 0), len, 0),
        lambda: done.settle(None),
        lambda: done.add_counterexample([True] * 9, 0),
        lambda: kernel.Classes(aig, twin.roots).roots(),
    ):
        with pytest.raises(REFUSALS):
            call()


def test_a_damaged_pickle_is_refused_or_is_a_graph(make_twin):
    state, rng, refused = make_twin(0).aig.__getstate__(), random.Random(0), 0
    for _ in range(200):
        left = bytearray(state[0])
        left[rng.randrange(len(left))] = rng.randrange(256)
        aig = Aig.__new__(Aig)
        try:
            aig.__setstate__((bytes(left), state[1]))
        except ValueError:
            refused += 1
        else:
            assert all(fanin < 2 * node for node, fanin in enumerate(aig.left) if node)
    assert refused > 100
