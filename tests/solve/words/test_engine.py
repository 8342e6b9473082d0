"""Rules about words give the logic that a designer would write. Python's integers say what is right."""

import math
import random
from dataclasses import replace

import pytest
from word_rules import rules, run

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.words import Operation, WordGraph
from aigsynth.model.context import Context
from aigsynth.model.interface import Bus, Interface
from aigsynth.model.options import Options
from aigsynth.model.relation import Relation
from aigsynth.optimize.words import improve_words
from aigsynth.prove.equivalence import difference
from aigsynth.solve import solver
from aigsynth.solve.tactic import Solver
from aigsynth.solve.words import engine
from aigsynth.solve.words.ports import recover


def by_words(relation):
    return work.finish(engine.solve(relation, Solver()))


def signed(value, width):
    return value - (value >> (width - 1) << width)


def saturates(a, b, y):
    t, y = a.signed(9) + b.signed(9), y.signed(9)
    return (y == t) | ((y == 255) & (t > y)) | ((y == -256) & (t < y))


def is_first_least(a, y):
    return is_first_least_of([a[5 * k : 5 * k + 5] for k in range(5)], y)


def is_first_nearest(a, t, y):
    gaps = [a[5 * k : 5 * k + 5] - t for k in range(3)]
    return is_first_least_of([gap * gap for gap in gaps], y)


def is_first_least_of(fields, y):
    ok = y < len(fields)
    for k, mine in enumerate(fields):
        for j, other in enumerate(fields):
            ok &= ~(y == k) | (mine < other if j < k else mine <= other)
    return ok


def is_median(a, b, c, y):
    below, above = [word <= y for word in (a, b, c)], [word >= y for word in (a, b, c)]
    two_of = [(p & q) | (q & r) | (p & r) for p, q, r in (below, above)]
    return two_of[0] & two_of[1]


# The inputs, the outputs, the rules, the answer (None where nothing is allowed), and the most gates.
BLOCKS = {
    "difference": (
        {"a": 20, "b": 20}, {"y": 20}, lambda a, b, y: (a + y)[:20] == b,
        lambda a, b: [(b - a) % 2**20], 140,
    ),
    "distance": (
        {"a": 9, "b": 9}, {"y": 9}, lambda a, b, y: (a + y == b) | (b + y == a),
        lambda a, b: [abs(a - b)], 120,
    ),
    "saturation": (
        {"a": 9, "b": 9}, {"y": 9}, saturates,
        lambda a, b: [max(-256, min(255, signed(a, 9) + signed(b, 9))) % 512], 90,
    ),
    "inverse factor": (
        {"h": 32}, {"y": 32}, lambda h, y: (y * 0xFFF1 + 77)[:32] == h,
        lambda h: [(h - 77) * pow(0xFFF1, -1, 2**32) % 2**32], 1400,
    ),
    "division": (
        {"n": 7, "d": 7}, {"q": 7, "r": 7}, lambda n, d, q, r: (q * d + r == n) & (r < d),
        lambda n, d: divmod(n, d) if d else None, 280,
    ),
    "division of a signed number, rounded down": (
        {"n": 6, "d": 5}, {"q": 6},
        lambda n, d, q: (q.signed(6) * d <= n.signed(6)) & (n.signed(6) < q.signed(6) * d + d),
        lambda n, d: [signed(n, 6) // d % 64] if d else None, 180,
    ),
    "nearest field": (
        {"a": 15, "t": 5}, {"y": 2}, is_first_nearest,
        lambda a, t: [min(range(3), key=lambda k: abs((a >> 5 * k & 31) - t))], 250,
    ),
    "division by zero defined": (
        {"n": 6, "d": 6}, {"q": 6}, lambda n, d, q: ((d == 0) & (q == 9)) | ((q * d <= n) & (n < q * d + d)),
        lambda n, d: [n // d if d else 9], 220,
    ),
    "division upward by a constant": (
        {"n": 14}, {"q": 12}, lambda n, q: (q * 7 >= n) & (q * 7 < n + 7),
        lambda n: [-(-n // 7)], 270,
    ),
    "square root": (
        {"n": 14}, {"y": 7}, lambda n, y: (y * y <= n) & (n < (y + 1) * (y + 1)),
        lambda n: [math.isqrt(n)], 250,
    ),
    "cube root": (
        {"n": 9}, {"y": 3}, lambda n, y: (y * y * y <= n) & (n < (y + 1) * (y + 1) * (y + 1)),
        lambda n: [max(y for y in range(8) if y**3 <= n)], 130,
    ),
    "digits in one port": (
        {"n": 9}, {"y": 12},
        lambda n, y: (y[:4] < 10) & (y[4:8] < 10) & (y[8:] * 100 + y[4:8] * 10 + y[:4] == n),
        lambda n: [int(str(n), 16)], 170,
    ),
    "rotation": (
        {"a": 8, "s": 3}, {"y": 8}, lambda a, s, y: ((y * 257) >> s)[:8] == a,
        lambda a, s: [(a * 257 << s >> 8) % 256], 72,
    ),
    "first minimum": (
        {"a": 25}, {"y": 3}, is_first_least,
        lambda a: [min(range(5), key=lambda k: a >> 5 * k & 31)], 140,
    ),
    "median": (
        {"a": 8, "b": 8, "c": 8}, {"y": 8}, is_median,
        lambda *words: [sorted(words)[1]], 160,
    ),
}  # fmt: skip


@pytest.mark.parametrize("name", BLOCKS)
def test_the_answer_is_right_and_small(name):
    inputs, outputs, formula, answer, most_gates = BLOCKS[name]
    solution, rng = by_words(rules(inputs, outputs, formula)), random.Random(0)
    assert solution.circuit.ands <= most_gates
    assert solution.total == (answer(*[0] * len(inputs)) is not None)
    for _ in range(200):
        numbers = [
            rng.getrandbits(width) >> rng.choice([0, 0, width // 2, width]) for width in inputs.values()
        ]
        if (expected := answer(*numbers)) is not None:
            assert run(solution.circuit, inputs, outputs, *numbers) == tuple(expected)


def test_slack_is_spent_on_leaving_low_bits_out():
    relation = rules({"a": 10, "b": 10}, {"y": 11}, lambda a, b, y: (y <= a + b + 8) & (a + b <= y + 8))
    circuit = by_words(relation).circuit
    assert len(circuit.aig.support(circuit.roots)) == 2 * (10 - 3)


def test_a_case_that_no_sample_shows_is_found_by_the_proof():
    inputs, outputs = {"a": 16, "b": 16}, {"y": 16}
    rare = lambda a, b: (a == 0x1234) & (b == 0xBEEF)  # noqa: E731
    relation = rules(
        inputs, outputs, lambda a, b, y: (rare(a, b) & (y == 5)) | (~rare(a, b) & ((a + y)[:16] == b))
    )
    circuit = work.finish(solver.solve(relation, Context())).circuit
    assert run(circuit, inputs, outputs, 0x1234, 0xBEEF) == (5,)
    assert run(circuit, inputs, outputs, 0x1234, 0xBEEE) == (0xBEEE - 0x1234,)


def test_words_may_be_numbered_from_the_top():
    relation = rules(*BLOCKS["difference"][:3])
    names = ([f"{name}[{19 - k}]" for name in side for k in range(20)] for side in ("ab", "y"))
    solution = by_words(Relation(relation.aig, *map(tuple, names), relation.root))
    assert [operation.operator for operation in solution.circuit.words.operations] == ["sub"]


def test_declared_buses_give_each_word_its_own_order_and_sign():
    inputs, outputs = {"a": 7, "b": 7, "c": 7}, {"y": 15}
    relation = rules(inputs, outputs, lambda a, b, c, y: (y + c)[:15] == (a.signed(7) * b)[:15])
    buses = (
        Bus("a", "input", range(6, -1, -1), signed=True),
        Bus("b", "input", range(-3, 4)),
        Bus("c", "input", range(7)),
        Bus("y", "output", range(18, 3, -1)),
    )
    names = [bit for bus in buses for bit in bus.bits]
    relation = replace(relation, inputs=tuple(names[:21]), outputs=tuple(names[21:]))
    circuit = by_words(replace(relation, interface=Interface(buses=buses))).circuit
    assert run(circuit, inputs, outputs, 127 - 4, 100, 3) == ((-5 * 100 - 3) % 2**15,)


def test_a_word_that_the_rules_compute_is_an_operand_and_keeps_its_operators():
    aig, graph = Aig(), []
    a, b, c, y = (tuple(aig.add_input() for _ in range(10)) for _ in range(4))

    def apply(operator, *operands):
        graph.append(Operation(operator, operands, tuple(Operation(operator, operands).gates(aig))))
        return graph[-1].result

    mixed = apply("xor", apply("add", a, b[3:] + b[:3]), apply("sub", b, a[::-1]))
    (root,) = apply("eq", apply("add", y, mixed), c)
    ports = [
        (f"{name}[{k}]", lit)
        for name, bits in zip("abcy", (a, b, c, y), strict=True)
        for k, lit in enumerate(bits)
    ]
    relation = Relation.extract(aig, ports[:30], ports[30:], root, word_graph=WordGraph(tuple(graph)))
    operations = by_words(relation).circuit.words.operations
    assert sorted(each.operator for each in operations) == ["add", "sub", "sub", "xor"]


def test_rules_that_allow_nothing_give_no_answer():
    assert by_words(rules({"a": 5}, {"y": 5}, lambda a, y: y + y == a + a + 1)) is None


def test_ports_without_indices_are_no_words():
    relation = rules(*BLOCKS["difference"][:3])
    names = (tuple(name.replace("[", "_") for name in side) for side in (relation.inputs, relation.outputs))
    assert recover(Relation(relation.aig, *names, relation.root)) is None


def test_the_default_engine_prefers_the_word_form_unless_it_is_switched_off():
    relation = rules(*BLOCKS["difference"][:3])
    assert work.finish(solver.solve(relation, Context())).circuit.words
    assert not work.finish(solver.solve(relation, Context(Options(words=False)))).circuit.words


def test_optimized_gates_keep_the_function_of_their_words_where_the_rules_leave_it_free():
    relation = rules(
        {"n": 8, "d": 8}, {"r": 8}, lambda n, d, r: (n < d * 2) & (r < d) & ((r == n) | (r + d == n))
    )
    solution = by_words(relation)
    circuit = [*improve_words(relation, solution, Context())][-1]
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    cells = relation.implementation(aig, xs, circuit.words.instantiate(aig, xs))
    assert circuit.ands < solution.circuit.ands and work.finish(difference(circuit, cells)) is None
