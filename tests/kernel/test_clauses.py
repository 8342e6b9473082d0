import random
from functools import reduce
from operator import and_, or_

import pytest

from aigsynth import kernel
from aigsynth.logic.graph import TRUE, Aig


def holds(tables, clauses, mask):
    return reduce(and_, (reduce(or_, (tables[lit] for lit in clause), 0) for clause in clauses), mask)


def test_the_encoding_has_one_model_for_each_input_and_it_is_the_graph_s(make_twin, twin):
    twin = make_twin(twin.rng.random(), 4, 12)
    encoder, clauses, tables = kernel.Encoder(twin.aig), [(-1,)], twin.tables()
    for lits in (twin.roots[:1], twin.inputs, twin.roots):
        assert [encoder.literal(each) for each in encoder.encode(lits, clauses.append)] == lits
    assert holds(tables, [map(encoder.literal, clause) for clause in clauses], twin.mask) == twin.mask
    for pattern in range(16):
        true = encoder.encode(twin.inputs, clauses.append)
        true = {v if (tables[encoder.literal(v)] >> pattern) & 1 else -v for v in true}
        for _ in range(len(encoder)):
            left = [[each for each in clause if -each not in true] for clause in clauses]
            true.update(clause[0] for clause in left if len(clause) == 1)
        model = sorted(true, key=abs)
        assert len(model) == len(encoder)
        assert encoder.values(model, twin.roots) == [bool((tables[lit] >> pattern) & 1) for lit in twin.roots]


def test_clauses_equal_their_formula(twin):
    tables = twin.tables()
    for lit, table in enumerate(tables):
        clause_set, encoder, required = kernel.ClauseSet(twin.aig, lit), kernel.Encoder(twin.aig), []
        clauses = clause_set.clauses()
        assert holds(tables, clauses, twin.mask) == table
        assert clause_set.has_all(clauses) and len(set(clauses)) == len(clauses)
        encoder.require(lit, required.append)
        assert holds(tables, [map(encoder.literal, clause) for clause in required], twin.mask) == table
        if lit % 16 == 0:
            rest = clause_set.without(clauses[::2], as_clauses=lit % 32 == 0)
            assert twin.tables()[rest] == holds(tables, clauses[1::2], twin.mask)


def test_a_clause_is_one_literal_however_it_is_written():
    aig = Aig()
    a, b, c = (aig.add_input() for _ in range(3))
    numbers = kernel.Numbers("7 -90 5 0\n5 +7\t-90 7 0 7 90 -7 0 0")
    assert (numbers.variables(), len(numbers), numbers.is_closed) == ([7, 90, 5], 14, True)
    same, again, always, empty = numbers.clauses(aig, [a, b, c])
    assert same == kernel.disjunction(aig, [c, a, b ^ 1])
    assert (same, always, empty) == (again, TRUE, 0)


def test_cofactors_claim_only_what_is_true(make_twin):
    twin, claims = make_twin(0, 4, 0), set()
    y = twin.inputs[0]
    for _ in range(300):
        clauses = [
            [
                lit ^ twin.rng.getrandbits(1)
                for lit in [y, *twin.rng.sample(twin.inputs[1:], twin.rng.randint(1, 2))]
            ]
            for _ in range(twin.rng.randint(1, 5))
        ]
        cofactors = kernel.Cofactors(twin.aig, y, clauses, ())
        lits = cofactors.when(False), cofactors.when(True)
        low, high = (
            holds(twin.tables(columns=twin.columns | {y: v}), clauses, twin.mask) for v in (0, twin.mask)
        )
        assert [twin.tables()[lit] for lit in lits] == [low, high]
        assert cofactors.are_exclusive() == (not low & high)
        assert not cofactors.are_exhaustive() or low | high == twin.mask
        claims.add((cofactors.are_exclusive(), cofactors.are_exhaustive()))
    assert len(claims) == 4


@pytest.mark.parametrize("seed", range(6))
def test_the_gates_of_a_shuffled_cnf_are_found_from_the_top_and_from_below(seed):
    aig, rng, clauses = Aig(), random.Random(seed), []
    variables = [aig.add_input() for _ in range(46)]
    for k, y in enumerate(variables[6:], 6):
        a, b, c = (lit ^ rng.getrandbits(1) for lit in rng.sample(variables[:k], 3))
        wide = [[y ^ 1, a], [y ^ 1, b], [y ^ 1, c], [y, a ^ 1, b ^ 1, c ^ 1]]
        clauses += rng.choice([wide, [[y ^ 1, a ^ 1, b], [y, a ^ 1, b ^ 1], [y ^ 1, a, c], [y, a, c ^ 1]]])
    rng.shuffle(clauses)
    formula = aig.all_(kernel.disjunction(aig, clause) for clause in clauses)
    clause_set = kernel.ClauseSet(aig, formula)
    for gates in (
        clause_set.peel_gates(variables[6:]),
        kernel.Propagation(clause_set, variables[6:]).spread(),
    ):
        assert sorted(lit & ~1 for lit, _ in gates) == variables[6:]
        assert all(kernel.Cofactors(aig, lit, own, ()).are_exclusive() for lit, own in gates)
