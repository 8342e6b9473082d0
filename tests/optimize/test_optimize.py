import itertools
import random
import sys
import time

import pytest
from helpers import assignments, build, evaluate, obeys, random_relation

from aigsynth.errors import InternalError
from aigsynth.kernel import Walk
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.work import finish
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.cost import Cost, balanced
from aigsynth.model.register import Register
from aigsynth.model.relation import Design
from aigsynth.optimize import improve, minimize, sample, twolevel
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import REWRITE
from aigsynth.optimize.starts import starting_points
from aigsynth.prove.equivalence import difference
from aigsynth.prove.solution import _trusted
from aigsynth.solve import solver


def design(inputs, logic):
    """`logic(aig, xs)` gives the outputs, and for each one where it matters."""
    aig = Aig()
    ports = [(f"x{k}", aig.add_input()) for k in range(inputs)]
    both = logic(aig, [lit for _, lit in ports])
    return Design(*(Circuit.extract(aig, ports, [(f"y{k}", y) for k, y in enumerate(ys)]) for ys in both))


def random_logic(rng, aig, xs, gates, outputs):
    pool = list(xs)
    for _ in range(gates):
        a, b = (lit ^ rng.getrandbits(1) for lit in (rng.choice(pool[-8:]), rng.choice(pool)))
        pool.append(rng.choice((aig.and_, aig.or_, aig.xor, aig.xor))(a, b))
    return pool[-outputs:]


def random_design(seed, inputs=6):
    rng = random.Random(seed)

    def logic(aig, xs):
        (shared,), own = random_logic(rng, aig, xs, 6, 1), random_logic(rng, aig, xs, 6, 4)
        return random_logic(rng, aig, xs, 25, 4), [aig.and_(shared ^ 1, care ^ 1) for care in own]

    return design(inputs, logic)


def agrees(design, circuit):
    return all(
        wanted == given or not matters
        for x in assignments(len(design.inputs))
        for wanted, given, matters in zip(
            *(evaluate(each.aig, each.roots, x) for each in (design.circuit, circuit, design.care)),
            strict=True,
        )
    )


def one_hot(aig, xs):
    return [aig.all_(x ^ (x != hot) for x in xs) for hot in xs]


def encoder(aig, xs):
    cases = one_hot(aig, xs)
    bits = range(len(xs).bit_length() - 1)
    return [aig.any_(c for k, c in enumerate(cases) if k >> bit & 1) for bit in bits], [
        aig.any_(cases)
    ] * len(bits)


def smallest(design, **settings):
    return [design.circuit, *minimize(design, Context(**settings))][-1]


@pytest.fixture
def without_abc(monkeypatch):
    monkeypatch.setenv("AIGSYNTH_ABC", "no-such-program")


@pytest.fixture
def blind(monkeypatch):
    """Simulation sees next to nothing, so that most guesses are wrong and SAT has to catch them."""
    for name, value in (
        ("_ALWAYS_COMPLETE", 0),
        ("_MOST_COMPLETE_INPUTS", 0),
        ("_MOST_WORDS", 1),
        ("_LEAST_WORDS", 1),
    ):
        monkeypatch.setattr(sample, name, value)


def clumsy_solution(relation):
    """The first allowed output of each input, as a sum of minterms."""
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    ys = [FALSE] * len(relation.outputs)
    for x in assignments(len(xs)):
        allowed = (y for y in assignments(len(ys)) if evaluate(relation.aig, [relation.root], [*x, *y])[0])
        minterm = aig.all_(lit ^ (not value) for lit, value in zip(xs, x, strict=True))
        ys = [
            aig.or_(y, minterm) if value else y
            for y, value in zip(ys, next(allowed, [1] * len(ys)), strict=True)
        ]
    return _trusted(relation, relation.implementation(aig, xs, ys), ("table",) * len(ys))


@pytest.mark.parametrize("by_sat", [False, True])
@pytest.mark.parametrize("seed", range(16))
def test_every_circuit_on_the_way_obeys_the_relation(seed, by_sat, request, without_abc):
    if by_sat:
        request.getfixturevalue("blind")
    relation = random_relation(seed, 5, 3)
    solution = clumsy_solution(relation)
    circuits = list(improve(relation, solution, Context(seed=seed)))
    assert all(obeys(relation, circuit) for circuit in circuits)
    steps = [solution.circuit, *circuits]
    assert all(balanced(before) > balanced(after) for before, after in itertools.pairwise(steps))
    assert steps[-1].ands <= steps[0].ands / 2


@pytest.mark.parametrize("by_sat", [False, True])
@pytest.mark.parametrize("seed", range(12))
def test_every_move_keeps_a_design_right(seed, by_sat, request):
    if by_sat:
        request.getfixturevalue("blind")
    subject = random_design(seed)
    optimizer = Optimizer(subject, subject.circuit, Abc(print), random.Random(seed))
    for move in (
        optimizer.rewrite_windows,
        optimizer.merge,
        optimizer.rederive_outputs,
        lambda ticks: optimizer.resubstitute(ticks, 4, 0.5),
    ):
        move(100_000)
        assert agrees(subject, optimizer.current)


def test_an_edit_that_slips_past_the_prover_is_not_handed_out(blind, without_abc, monkeypatch):
    subject = design(8, encoder)
    optimizer = Optimizer(subject, subject.circuit, Abc(print), random.Random(0))
    careless = subject.circuit.aig, [FALSE] * len(subject.outputs)
    monkeypatch.setattr(
        "aigsynth.optimize.optimizer.Walk", lambda circuit, _, *rest: Walk(circuit, careless, *rest)
    )
    with pytest.raises(InternalError, match="failed its check"):
        optimizer.resubstitute(100_000, 1)


def test_a_wide_output_becomes_a_wire_where_the_relation_allows_one():
    def parity(aig, xs):
        return list(itertools.accumulate(xs, aig.xor))[-1]

    def formula(aig, xs, ys):
        return aig.or_(aig.xor(ys[0], parity(aig, xs)) ^ 1, aig.xor(ys[0], xs[7]) ^ 1)

    relation, aig = build(40, 1, formula), Aig()
    xs = [aig.add_input() for _ in range(40)]
    first = _trusted(relation, relation.implementation(aig, xs, [parity(aig, xs)]), ("given",))
    *_, last = improve(relation, first, Context())
    assert last.roots == (xs[7],)


@pytest.mark.parametrize("seed", range(0, 16, 2))
def test_the_default_engine_s_answers_stay_right(seed):
    relation = random_relation(seed, 6, 5)
    solution = finish(solver.solve(relation, Context()))
    assert all(obeys(relation, each) for each in [solution.circuit, *improve(relation, solution, Context())])


@pytest.mark.parametrize(("width", "most"), [(8, 9), (16, 24), (32, 60)])
def test_a_one_hot_encoder_needs_only_ors(width, most):
    subject = design(width, encoder)
    result = smallest(subject)
    assert finish(difference(subject.circuit, result, subject.care)) is None
    assert result.ands <= most


def test_a_priority_mux_loses_its_priority_under_a_one_hot_select():
    def logic(aig, xs):
        result = FALSE
        for select, data in zip(xs[:4], xs[4:], strict=True):
            result = aig.mux(select, data, result)
        return [result], [aig.any_(one_hot(aig, xs[:4]))]

    assert smallest(design(8, logic)).ands <= 7


@pytest.mark.parametrize("seed", range(4))
def test_normal_effort_is_repeatable_and_no_deeper_than_abc(seed, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyeda.boolalg", None)  # Espresso repeats only in a new process.
    subject = random_design(seed, inputs=10 + 2 * seed)
    subject = Design.exact(subject.circuit) if seed % 2 else subject
    first, second = smallest(subject), smallest(subject)
    assert (first.aig.left, first.aig.right, first.roots) == (second.aig.left, second.aig.right, second.roots)
    assert finish(difference(subject.circuit, first, subject.care)) is None
    rewritten = Abc(print).rewrite(subject.circuit, REWRITE)
    assert first.ands <= rewritten.ands
    assert first.depth <= rewritten.depth


def test_max_effort_searches_until_the_deadline_and_none_does_nothing():
    subject, deadline = design(8, encoder), time.monotonic() + 1.5
    result = smallest(subject, effort="max", deadline=deadline)
    assert time.monotonic() > deadline - 0.2
    assert agrees(subject, result)
    assert result.ands < subject.circuit.ands
    assert not list(minimize(subject, Context(effort="none")))


def test_constant_and_free_outputs_and_unused_inputs():
    def logic(aig, xs):
        never = aig.and_(aig.and_(xs[0], xs[1]), aig.xor(xs[0], xs[1]))
        return [never, never ^ 1, aig.xor(xs[2], xs[3])], [TRUE, TRUE, FALSE]

    for inputs in (5, 30):
        result = smallest(design(inputs, logic))
        assert (result.ands, result.roots[:2], len(result.inputs)) == (0, (FALSE, TRUE), inputs)


def test_latches_and_names_are_kept():
    subject = design(8, encoder)
    circuit = Circuit(
        **{**vars(subject.circuit), "latches": (Register("x7", "x7", "", 1, "re", "x0"),), "name": "coder"}
    )
    result = smallest(Design(circuit, subject.care))
    assert result.ands < circuit.ands
    for part in ("inputs", "outputs", "latches", "name"):
        assert getattr(result, part) == getattr(circuit, part)


@pytest.mark.parametrize("with_pyeda", [False, True])
def test_every_starting_point_is_right(with_pyeda, monkeypatch):
    if with_pyeda:
        pytest.importorskip("pyeda")
    else:
        monkeypatch.setitem(sys.modules, "pyeda.boolalg", None)
    rng = random.Random(0)

    def logic(aig, xs):
        minterms = [aig.all_(x ^ bit for x, bit in zip(xs, row, strict=True)) for row in assignments(5)]
        return [[aig.any_(rng.sample(minterms, count)) for count in (8, 16, 26)] for _ in range(2)]

    subject = design(5, logic)
    starts = list(filter(None, starting_points(subject, Abc(print))))
    assert len(starts) >= 7
    assert all(agrees(subject, start) for start in starts)


def test_espresso_uses_the_dont_cares():
    pytest.importorskip("pyeda")
    assert twolevel.espresso([("11-", "1"), ("101", "1")], [("100", "1")]) == [("1--", "1")]


def test_sweeping_merges_what_two_outputs_compute_alike():
    def logic(aig, xs):
        return [list(itertools.accumulate(order, aig.xor))[-1] for order in (xs, xs[::-1])], [TRUE, TRUE]

    subject = design(8, logic)
    optimizer = Optimizer(subject, subject.circuit, Abc(print), random.Random(0))
    optimizer.sweep(1_000_000)
    assert agrees(subject, optimizer.best)
    assert optimizer.best.ands == subject.circuit.ands // 2


def chains(aig, xs):
    """Prefix ORs and a ripple carry, which are as deep as they are wide."""
    carry = FALSE
    for a, b in zip(xs[::2], xs[1::2], strict=True):
        carry = aig.mux(aig.xor(a, b), carry, a)
    outputs = [*itertools.accumulate(xs, aig.or_), carry]
    return outputs, [TRUE] * len(outputs)


@pytest.mark.parametrize("effort", ["none", "normal"])
def test_a_limit_on_depth_is_met_at_any_effort(effort):
    subject = design(12, chains)
    result = smallest(subject, effort=effort, cost=Cost(max_depth=7))
    assert result.depth <= 7 < subject.circuit.depth
    assert finish(difference(subject.circuit, result)) is None


def test_depth_can_come_first():
    subject = design(12, chains)
    small, shallow = (smallest(subject, cost=Cost(objective)) for objective in ("area", "depth"))
    assert shallow.depth <= 6 < small.depth
    assert small.ands < shallow.ands
    assert finish(difference(subject.circuit, shallow)) is None
