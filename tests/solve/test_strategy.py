"""The default engine is right on anything, and each technique settles the shape it is there for."""

import re

import pytest
from helpers import allows, assignments, build, cnf, encoded_circuit, evaluate, obeys, random_relation

from aigsynth.errors import LimitError
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.work import SECOND, finish, within
from aigsynth.model.context import Context
from aigsynth.model.options import Options
from aigsynth.prove.error_formula import counterexample
from aigsynth.solve import solver
from aigsynth.solve.search import elimination, repairs, witnesses

SWITCHES = ["gates", "one_sided", "forced", "wires", "witnesses", "repairs", "elimination", "cases"]
SWITCHES += ["linear", "compressors", "priorities", "controls", "subsets", "components", "word_by_word"]


def small_relations(count):
    for seed in range(count):
        yield random_relation(seed, inputs=3 + seed % 3, outputs=2 + seed % 5)
        yield encoded_circuit(seed, gates=3 + seed % 4, one_sided=seed % 3 == 0)


def solve(relation, *off, offer=id, **settings):
    context = Context(Options.parse(dict.fromkeys(off, "off")), **settings)
    return finish(within(5 * SECOND, solver.solve(relation, context, offer=offer)))


def proved(relation, *off):
    solution = solve(relation, *off)
    assert finish(counterexample(relation, solution.circuit)) is None
    return solution


def add(aig, a, b):
    carry, total = FALSE, []
    for p, q in zip(a, b, strict=True):
        total.append(aig.xor(aig.xor(p, q), carry))
        carry = aig.mux(aig.xor(p, q), carry, p)
    return total


def equal(aig, a, b):
    return aig.all_(aig.xor(p, q) ^ 1 for p, q in zip(a, b, strict=True))


def at_most(aig, a, b):
    result = TRUE
    for p, q in zip(a, b, strict=True):
        result = aig.or_(aig.and_(p ^ 1, q), aig.and_(aig.or_(p ^ 1, q), result))
    return result


def maximum(aig, x, y):
    a, b = x[: len(y)], x[len(y) :]
    return aig.all_([aig.or_(equal(aig, y, a), equal(aig, y, b)), at_most(aig, a, y), at_most(aig, b, y)])


@pytest.mark.parametrize("off", [[], *[[name] for name in SWITCHES], SWITCHES[:4]], ids="+".join)
def test_random_relations_agree_with_brute_force(off):
    for index, relation in enumerate(small_relations(50)):
        solution = solve(relation, *off)
        assert obeys(relation, solution.circuit), index
        if solution.total:
            circuit, xs = solution.circuit, assignments(len(relation.inputs))
            assert all(allows(relation, x, evaluate(circuit.aig, circuit.roots, x)) for x in xs), index


@pytest.mark.parametrize("engine", [witnesses, repairs, elimination])
def test_each_engine_is_right_alone(engine):
    for index, relation in enumerate(small_relations(50)):
        assert obeys(relation, finish(engine.solve(relation, Context())).circuit), index


@pytest.mark.parametrize("lane", range(4))
def test_every_lane_is_right(lane):
    for relation in small_relations(10):
        assert obeys(relation, solve(relation, "wires", lane=lane, lanes=4).circuit)


def test_gates_are_recovered_from_shuffled_clauses():
    relation = encoded_circuit(1, inputs=20, choices=0, gates=300)
    assert proved(relation).methods.count("gate") >= 295
    assert "gate" not in proved(relation, "gates", "one_sided").methods


def test_one_sided_gates_are_recovered():
    relation = cnf(3, 4, [[7], [-7, 5, 6], [-5, 1], [-5, 4], [-6, 2], [-6, 3], [-6, -4]])
    assert proved(relation).methods[1:] == ("gate",) * 3
    assert "gate" not in proved(relation, "one_sided").methods


def test_an_equation_is_solved_bit_by_bit():
    relation = build(128, 64, lambda aig, x, y: equal(aig, add(aig, x[:64], y), x[64:]))
    solution = solve(relation)
    assert set(solution.methods) == {"definition"} and solution.total
    assert finish(counterexample(relation, solution.circuit)) is None


@pytest.mark.parametrize(
    ("outputs", "formula"),
    [
        (24, lambda aig, x, y: aig.and_(at_most(aig, x[:24], y), at_most(aig, y, [TRUE] * 24))),
        (48, lambda aig, x, y: equal(aig, add(aig, y[:24], y[24:]), x[:24])),
        (48, lambda aig, x, y: equal(aig, add(aig, x[:24], y[:24]), add(aig, x[24:], y[24:]))),
    ],
)
def test_answers_without_a_gate_are_found(outputs, formula):
    assert proved(build(48, outputs, formula)).circuit.ands == 0


def test_two_witnesses_give_the_maximum_of_two_words():
    solution = proved(build(64, 32, maximum), "repairs", "elimination", "cases")
    assert "witness" in solution.methods
    assert solution.circuit.ands < 32 * 32


def test_alternatives_are_solved_apart():
    def formula(aig, x, y):
        a, b, y = [*x[:24], FALSE], [*x[24:], FALSE], [*y, FALSE]
        return aig.or_(equal(aig, add(aig, a, y), b), equal(aig, add(aig, b, y), a))

    assert "cases" in proved(build(48, 24, formula)).methods


def test_independent_parts_are_eliminated_side_by_side():
    def formula(aig, x, y):
        return aig.all_(aig.xor(x[k], aig.and_(y[2 * k], y[2 * k + 1])) for k in range(400))

    relation = build(400, 800, formula)
    solution = finish(within(SECOND, elimination.solve(relation, Context())))
    assert finish(counterexample(relation, solution.circuit)) is None


def test_an_answer_is_offered_before_the_search_for_a_smaller_one():
    relation, offers = build(256, 128, maximum), []
    solution = solve(relation, "wires", "forced", offer=offers.append)
    assert offers and solution.circuit.ands <= offers[0].circuit.ands
    assert finish(counterexample(relation, offers[0].circuit)) is None


def test_the_same_seed_gives_the_same_circuit():
    relation = random_relation(5, inputs=8, outputs=8)
    first, second = (solve(relation, "wires", seed=3).circuit for _ in range(2))
    assert (first.aig.left, first.aig.right, first.roots) == (second.aig.left, second.aig.right, second.roots)


def test_with_no_engine_the_search_gives_up():
    relation = build(1, 2, lambda aig, x, y: aig.xor(x[0], aig.and_(*y)))
    with pytest.raises(LimitError, match="given up"):
        solve(relation, *SWITCHES)


def test_only_the_strategy_imports_tactics(root):
    sources = {path: path.read_text() for path in (root / "aigsynth/solve").rglob("*.py")}
    tactics = [path for path, text in sources.items() if "\ndef solve(" in text]
    assert len(tactics) > 10
    for tactic in tactics:
        package = ".".join(tactic.relative_to(root).parent.parts)
        imports = re.compile(rf"from {package}(\.{tactic.stem} import| import .*\b{tactic.stem}\b)")
        assert {path.name for path, text in sources.items() if imports.search(text)} <= {"strategy.py"}, (
            tactic
        )
