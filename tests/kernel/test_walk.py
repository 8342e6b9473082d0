"""The optimizers' passes and the sweep's classes, with truth tables in the place of a SAT solver."""

import pytest

from aigsynth import kernel
from aigsynth.logic.graph import FALSE, TRUE, Aig


class TableSolver:
    def __init__(self, twin, aig, calls):
        self.twin, self.aig, self.calls, self.tables, self.allowed = twin, aig, calls, [], twin.mask

    def table(self, lit):
        for node in range(len(self.tables) // 2, len(self.aig)):
            a, b = self.aig.left[node], self.aig.right[node]
            value = self.tables[a] & self.tables[b] if a else self.twin.columns.get(2 * node, 0)
            self.tables += [value, value ^ self.twin.mask]
        return self.tables[lit]

    def require(self, root):
        self.allowed &= self.table(root)

    def add(self, clause):
        self.require(self.aig.any_(clause))

    def encode(self, roots):
        pass

    def solve(self, assumptions, conflicts):
        self.models = self.allowed & self.table(self.aig.all_(assumptions))
        self.calls.append(bool(self.models))
        return bool(self.models)

    def values(self, lits):
        return [bool((self.table(lit) >> (self.models.bit_length() - 1)) & 1) for lit in lits]


def goal_of(twin, is_relation, complete, calls):
    """The arguments that state a goal, and a function that says under which patterns some roots miss it."""
    tables, cares = twin.tables(), [twin.rng.choice([TRUE, *twin.expected]) for _ in twin.roots]
    goal = twin.aig, cares
    if is_relation:
        aig = Aig()
        leaves = {lit: aig.add_input() for lit in twin.inputs}
        ys = [aig.add_input() for _ in twin.roots]
        *wanted, possible = aig.copy_from(
            twin.aig, [*twin.roots, twin.rng.choice(list(twin.expected))], leaves
        )
        errors = list(map(aig.xor, ys, wanted))
        goal = aig, [aig.all_([possible, errors[0] ^ 1, aig.xor(errors[1], errors[2]) ^ 1])]

    def wrong(aig, roots):
        given = [twin.tables(aig)[root] for root in roots]
        if is_relation:
            met = twin.tables(goal[0], twin.columns | dict(zip(ys, given, strict=True)))
            return met[possible] ^ met[goal[1][0]]
        return any((g ^ tables[r]) & tables[c] for g, r, c in zip(given, twin.roots, cares, strict=True))

    sample = kernel.Sample(len(twin.inputs), complete, 1, 0)
    return (goal, is_relation, sample, lambda aig: TableSolver(twin, aig, calls)), wrong


def walk_over(twin, is_relation, complete, calls):
    goal, wrong = goal_of(twin, is_relation, complete, calls)
    return kernel.Walk((twin.aig, twin.roots), *goal, 0), wrong


def as_luts(twin):
    """One LUT for each AND, even those that no root needs, and one for each root."""
    nets = [0, *range(2, len(twin.aig) + 1)]
    pairs = [(a, b) for a, b in zip(twin.aig.left, twin.aig.right, strict=True) if a]
    gates = [(-1, 8 >> (a & 1) >> 2 * (b & 1), [nets[a >> 1], nets[b >> 1]]) for a, b in pairs]
    gates += [(-1, 2 >> (root & 1), [nets[root >> 1]]) for root in twin.roots]
    return gates, [len(twin.aig) + 1 + k for k in range(len(twin.roots))]


def as_ands(twin, gates, outputs):
    aig = Aig()
    lits = [FALSE, TRUE, *(aig.add_input() for _ in twin.inputs)]
    for _, table, fanins in gates:
        rows = [row for row in range(1 << len(fanins)) if (table >> row) & 1]
        lits.append(
            aig.any_(aig.all_(lits[net] ^ (~row >> k & 1) for k, net in enumerate(fanins)) for row in rows)
        )
    return aig, [lits[net] for net in outputs]


@pytest.mark.parametrize("reach", [2, 1000])
@pytest.mark.parametrize("complete", [False, True])
@pytest.mark.parametrize("is_relation", [False, True])
def test_annealing_keeps_the_goal(make_twin, is_relation, complete, reach):
    calls = []
    for seed in range(12):
        twin = make_twin(seed, 13 if seed % 2 else 8, 70)
        goal, wrong = goal_of(twin, is_relation, complete, calls)
        start = as_luts(twin)
        assert not wrong(*as_ands(twin, *start))
        annealer = kernel.Annealer(kernel.Catalog(4, []), start, *goal, 0)
        annealer.reach = reach
        gates, outputs = annealer.run(10_000, 0.3, 0.0)
        assert not wrong(*as_ands(twin, gates, outputs))
        assert len(gates) <= twin.aig.count(twin.roots)
    assert set(calls) == (set() if complete else {False, True})


@pytest.mark.parametrize("reach", [2, 1000])
@pytest.mark.parametrize("complete", [False, True])
@pytest.mark.parametrize("is_relation", [False, True])
def test_every_pass_keeps_the_goal_and_the_depth(make_twin, is_relation, complete, reach):
    calls, before, after = [], 0, 0
    for seed in range(12):
        twin = make_twin(seed, 13 if seed % 2 else 8, 70)
        walk, wrong = walk_over(twin, is_relation, complete, calls)
        walk.depth, walk.reach, walk.heat = twin.aig.depth(twin.roots), reach, 0.1 * (seed % 3)
        before += walk.gates
        for move in (
            walk.merge,
            lambda ticks, walk=walk: walk.resubstitute(ticks, 3),
            walk.rederive_outputs,
            walk.rewrite_windows,
        ):
            move(5000)
            for aig, roots in filter(None, (walk.logic(), walk.take_record())):
                assert not wrong(aig, roots)
                assert aig.depth(roots) <= walk.depth
        assert aig.count(roots) <= walk.gates
        after += walk.gates
    assert after < before
    assert set(calls) == (set() if complete else {False, True})


def test_every_vector_path_gives_the_same_circuit_for_the_same_work(make_twin):
    results = []
    for path in [*kernel.vector_paths(), kernel.vector_paths()[-1]]:
        kernel.use_vector_path(path)
        start, (walk, _) = kernel.now(), walk_over(make_twin(1, 11, 150), False, True, [])
        walk.resubstitute(5000, 100)
        aig, roots = walk.logic()
        results.append((list(aig.left), list(aig.right), roots, walk.visits, kernel.now() - start))
    assert all(result == results[0] for result in results)


def test_rules_are_learnt_for_a_table(twin):
    values = kernel.Simulation(twin.aig, 128)
    for lit, column in twin.columns.items():
        values[lit] = column
    values.run()
    target, care = twin.rng.getrandbits(128), twin.rng.getrandbits(128)
    assert kernel.learn_rules(twin.aig, values, target, care, 2) is None
    root = kernel.learn_rules(twin.aig, values, target, care, 1000)
    assert twin.tables()[root] & care == target & care


def test_sweeping_leaves_no_two_gates_alike(twin):
    classes = kernel.Classes(twin.aig, list(twin.expected))
    assert classes.advance() == [] and classes.is_done
    tables, roots = twin.tables(), classes.roots()
    assert [tables[root] for root in roots] == list(twin.expected.values())
    functions = [min(tables[2 * gate], tables[2 * gate + 1]) for gate in twin.aig.cone(roots)]
    assert len(set(functions)) == len(functions)


def test_a_counterexample_splits_a_class():
    aig = Aig()
    xs = [aig.add_input() for _ in range(200)]
    rare = aig.all_(x ^ (k & 1) for k, x in enumerate(xs))
    classes = kernel.Classes(aig, [rare])
    assert rare in classes.rare()
    classes.add_counterexample([not k & 1 for k in range(200)], 0)
    classes.refine()
    assert classes.rare() == []


def test_a_very_deep_circuit_keeps_its_function_and_its_depth(make_twin):
    twin = make_twin(0, 10, 0)
    aig, chain = twin.aig, twin.inputs[0]
    for _ in range(200):
        a, b = twin.rng.sample(twin.inputs, 2)
        chain = aig.xor(chain, aig.and_(a, b ^ 1))
    sample = kernel.Sample(10, True, 1, 0)
    walk = kernel.Walk((aig, [chain]), (aig, [TRUE]), False, sample, len, 0)
    walk.depth, before = aig.depth([chain]), walk.gates
    walk.rewrite_windows(10_000)
    walk.resubstitute(10_000, 1)
    small, roots = walk.logic()
    assert twin.tables(small)[roots[0]] == twin.tables()[chain]
    assert small.depth(roots) <= walk.depth and walk.gates < before
