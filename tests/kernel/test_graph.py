import pickle

import pytest

from aigsynth import kernel
from aigsynth.logic.graph import FALSE, TRUE, Aig


def test_gates_compute_their_functions_and_none_is_there_twice(twin):
    tables, aig = twin.tables(), twin.aig
    assert all(tables[lit] == table for lit, table in twin.expected.items())
    gates = {(a, b): 2 * node for node, (a, b) in enumerate(zip(aig.left, aig.right, strict=True)) if a}
    assert len(gates) == len(aig) - len(twin.inputs) - 1
    assert all(aig.find(b, a) == aig.and_(b, a) == lit > b > a for (a, b), lit in gates.items())


def test_cones_supports_and_depth(twin):
    aig, stop = twin.aig, set(twin.rng.sample(range(len(twin.aig)), 20))
    nodes = twin.below(twin.roots)
    assert aig.cone(twin.roots) == sorted(node for node in nodes if aig.left[node])
    assert aig.count(twin.roots) == len(aig.cone(twin.roots))
    assert aig.cone(twin.roots, stop) == sorted(n for n in twin.below(twin.roots, stop) if aig.left[n])
    assert aig.support(twin.roots) == [lit for lit in twin.inputs if lit >> 1 in nodes]
    levels = []
    for a, b in zip(aig.left, aig.right, strict=True):
        levels.append(1 + max(levels[a >> 1], levels[b >> 1]) if a else 0)
    assert aig.depth(twin.roots) == max(levels[root >> 1] for root in twin.roots)


def test_conjuncts_and_multiplexers_equal_what_they_come_from(twin):
    tables, muxes = twin.tables(), 0
    for lit, table in enumerate(tables):
        together = twin.mask
        for part in twin.aig.conjuncts(lit):
            assert part & 1 or not twin.aig.is_gate(part)
            together &= tables[part]
        assert together == table
        if parts := kernel.mux_parts(twin.aig, lit):
            select, then, otherwise = (tables[part] for part in parts)
            assert (select & then) | (~select & otherwise) == table
            muxes += 1
    assert muxes


def test_copying_and_substitution(twin):
    values = {lit: twin.rng.randrange(2 * len(twin.aig)) for lit in twin.inputs[:3]}
    before = twin.tables()
    wanted = twin.tables(columns=twin.columns | {lit: before[value] for lit, value in values.items()})
    roots = twin.aig.substitute(twin.roots, values)
    copy = Aig()
    copied = copy.copy_from(twin.aig, roots, {lit: copy.add_input() for lit in twin.inputs})
    assert [twin.tables(copy)[lit] for lit in copied] == [wanted[lit] for lit in twin.roots]


def test_definitions_are_resolved_through_one_another(twin):
    aig, (a, b, c, d, *_) = twin.aig, twin.inputs
    roots = kernel.resolve(aig, twin.roots, {a: aig.xor(b, c), b: aig.and_(c, d) ^ 1})
    inner = (twin.columns[c] & twin.columns[d]) ^ twin.mask
    wanted = twin.tables(columns=twin.columns | {a: inner ^ twin.columns[c], b: inner})
    assert [twin.tables()[lit] for lit in roots] == [wanted[lit] for lit in twin.roots]
    with pytest.raises(ValueError, match="cycle"):
        kernel.resolve(aig, [a], {a: aig.xor(b, c), b: a})


def test_supports_of_many_variables(make_twin):
    twin, aig = make_twin(0, gates=0), Aig()
    twin.aig, variables = aig, [aig.add_input() for _ in range(200)]
    pool = list(variables)
    for _ in range(400):
        pool.append(aig.and_(*(lit ^ twin.rng.getrandbits(1) for lit in twin.rng.sample(pool, 2))))
    chosen, gates = variables[30:180], aig.cone(pool)
    below = {gate: twin.below([2 * gate]) for gate in gates}
    masks = kernel.Supports(aig, pool, chosen)
    for gate in gates:
        assert masks[gate] == sum(1 << k for k, lit in enumerate(chosen) if lit >> 1 in below[gate])
    assert masks.gate_counts() == [sum(lit >> 1 in own for own in below.values()) for lit in chosen]
    assert kernel.dependents(aig, pool, chosen) == {lit >> 1 for lit in chosen} | {
        g for g in gates if masks[g]
    }


def test_polarities_orders_and_partners():
    aig = Aig()
    a, b, c, y, z = (aig.add_input() for _ in range(5))
    wide, narrow = aig.any_([a, y, z ^ 1]), aig.xor(z, c)
    formula = aig.and_(wide, narrow)
    assert kernel.reached(aig, [formula]) == {a, y, z, z ^ 1, c, c ^ 1}
    assert kernel.reached(aig, [wide], {z: b}) == {a, y, z ^ 1, b ^ 1}
    assert kernel.narrowest_first(aig, [wide, narrow], [b, y, z]) == [z, y, b]
    assert kernel.partners(aig, formula, [y, z], 2) == [[a, c], [c, a]]


def test_a_clone_and_a_pickle_go_their_own_ways(twin):
    size = len(twin.aig)
    for copy in (twin.aig.clone(), pickle.loads(pickle.dumps(twin.aig))):
        assert (copy.left, copy.right[:]) == (twin.aig.left, list(twin.aig.right))
        assert copy.and_(copy.left[size - 1], copy.right[size - 1]) == 2 * size - 2
        copy.add_input()
        assert len(twin.aig) == size == len(copy.left) - 1


def test_a_long_chain_needs_no_recursion():
    aig = Aig()
    a, b = aig.add_input(), aig.add_input()
    chain = a
    for k in range(100_001):
        chain = aig.and_(chain ^ 1, a if k & 1 else b)
    assert aig.depth([chain]) == 100_001
    assert kernel.resolve(aig, [chain], {a: FALSE, b: TRUE}) == [TRUE]
