import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

import aiger
import pytest
from helpers import allows, assignments, build, evaluate, obeys, random_relation

import aigsynth
from aigsynth import pipeline
from aigsynth.model.problem import Problem
from aigsynth.prove.draft import Totality
from aigsynth.runtime.channel import Channel
from aigsynth.runtime.messages import Fact, Offer, Task
from aigsynth.runtime.throttle import Throttle
from aigsynth.stages.job import Job

ARBITER = "examples/arbiter.blif"


def test_every_example_is_solved_with_no_flag(folder):
    others = ("README.md", "cells.lib", "ring.v")  # The last is a design with registers, for `minimize`.
    specs = [path for path in Path("examples").glob("*.*") if path.name not in others]
    assert len(specs) >= 5
    for spec in specs:
        assert aigsynth.verify(spec, aigsynth.synthesize(spec, effort="none")) is None


def test_every_public_name_is_documented(root):
    page = (root / "docs/python.md").read_text()
    members = [*vars(aigsynth.Result), *aigsynth.Result.__annotations__]
    assert [name for name in aigsynth.__all__ + members if name[0] != "_" and f"`{name}" not in page] == []


@pytest.mark.parametrize("seed", range(12))
def test_every_circuit_on_the_way_has_a_right_valid_output(seed, monkeypatch):
    monkeypatch.setattr(Throttle, "put", lambda self, draft: self._hand_over(draft))
    relation, messages = random_relation(seed, inputs=4, outputs=2), []
    job = Job(Problem.of(relation), valid_output="valid")
    pipeline.synthesize(job, Channel(Task(b""), 0, messages.append, lambda: None))
    possible = {x: any(allows(relation, x, y) for y in assignments(2)) for x in assignments(4)}
    circuits = [message.value.circuit() for message in messages if isinstance(message, Offer)]
    assert circuits
    for circuit in circuits:
        for x in possible:
            *y, valid = evaluate(circuit.aig, circuit.roots, x)
            assert valid == possible[x] == allows(relation, x, y)
    facts = [message.value for message in messages if isinstance(message, Fact)]
    (witness,) = [fact.impossible_input for fact in facts if isinstance(fact, Totality)]
    assert all(possible.values()) if witness is None else not possible[tuple(witness.values())]


def test_one_impossible_input_in_billions_is_found():
    result = aigsynth.synthesize(build(40, 1, lambda aig, xs, ys: aig.all_([xs[0] ^ 1, *xs[1:]]) ^ 1))
    assert result.total is False
    assert result.impossible_input == {f"x{k}": k > 0 for k in range(40)}


def test_the_first_lane_to_finish_wins(folder):
    folder.inject("""
        def solve(relation, context):
            while context.lane != 2:
                time.sleep(1)
            return real_solve(relation, context)
    """)
    relation = random_relation(3)
    assert obeys(relation, aigsynth.synthesize(relation, jobs=3, effort="none").circuit)
    assert not folder.leftovers()


def test_at_max_effort_every_lane_optimizes_and_the_smallest_wins(folder):
    folder.inject("""
        def with_y(relation, y):
            return relation.implementation(relation.aig, relation.xs, [y])

        def solve(relation, context):
            from aigsynth.prove.solution import _trusted
            while context.lane != 0:
                yield time.sleep(1)
            return _trusted(relation, with_y(relation, relation.aig.all_(relation.xs)), ("given",))

        def improve(relation, solution, context):
            yield with_y(relation, relation.aig.all_(relation.xs[: 2 if context.lane else 3]))
    """)
    result = aigsynth.synthesize(build(4, 1, lambda aig, xs, ys: 1), jobs=2, effort="max")
    assert (result.initial_ands, result.ands, result.methods) == (3, 1, {"y0": "given"})


def test_effort_none_keeps_the_first_circuit(folder):
    result = aigsynth.minimize("examples/seven_segment.pla", effort="none")
    assert result.ands == result.initial_ands > aigsynth.minimize("examples/seven_segment.pla").ands


def test_threads(folder):
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(aigsynth.synthesize, [ARBITER, aigsynth.read(ARBITER)]))
    assert results[0].circuit.roots == results[1].circuit.roots
    assert not folder.leftovers()


@pytest.mark.parametrize("how", ["script", "prompt"])
def test_a_script_needs_no_guard_and_workers_ignore_the_current_directory(folder, how):
    Path("pysat.py").write_text("raise SystemExit('imported from the current directory')")
    script = f"import aigsynth\nprint('once')\nprint(aigsynth.synthesize({ARBITER!r}, effort='none').total)\n"
    Path("script.py").write_text(script)
    args = ["script.py"] if how == "script" else ["-c", script]
    assert subprocess.check_output([sys.executable, *args], text=True) == "once\nTrue\n"


def test_a_notebook_shows_a_picture_or_the_summary():
    a, b, y = aiger.atoms('<a & "b">', "b", "y")
    small = aigsynth.synthesize(y == (a & ~b), outputs="y")
    picture = ElementTree.fromstring(small._repr_svg_())
    assert {text.text for text in picture.iterfind("{*}text")} == {'<a & "b">', "b", "y"}
    assert len(picture.findall("{*}circle")) == 1
    large = aigsynth.synthesize(build(100, 1, lambda aig, xs, ys: ys[0]))
    assert large._repr_svg_() is None and "100 inputs, 1 output" in repr(large)


def test_a_result_feeds_minimize_and_verify_and_survives_pickling():
    a, b = aiger.atoms("a", "b")
    design = ((a & b) | (a & ~b)).with_output("z")
    result = pickle.loads(pickle.dumps(aigsynth.minimize(design)))
    assert result.ands == aigsynth.minimize(result).ands == 0
    assert aigsynth.verify(design, result.to_aiger()) is None
    wrong = aigsynth.verify(result, (a & b).with_output("z"))
    assert wrong == aigsynth.Counterexample(
        inputs={"a": True, "b": False}, outputs={"z": False}, allowed={"z": True}
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: aigsynth.synthesize(42), "expected a path"),
        (lambda: aigsynth.synthesize(ARBITER, engine="bdd"), "the engine is one of auto, manthan, not 'bdd'"),
        (lambda: aigsynth.synthesize(ARBITER, timeout=0), "positive number of seconds, not 0"),
        (lambda: aigsynth.synthesize(aigsynth.read(ARBITER), outputs="req"), "has its ports already"),
        (lambda: aigsynth.minimize(aigsynth.read(ARBITER)), "this is a relation"),
        (lambda: aigsynth.minimize(ARBITER, care="a", dont_care="b"), "not both"),
        (lambda: aigsynth.synthesize(ARBITER, valid_output=5), "needs a name, not 5"),
        (lambda: aigsynth.minimize(aiger.atom("a")).evaluate({"a": "0"}), "is 0 or 1, not '0'"),
    ],
)
def test_wrong_arguments_are_named(folder, call, message):
    with pytest.raises(aigsynth.InputError, match=message):
        call()


@pytest.mark.parametrize("nothing", [None, []])
def test_no_outputs_may_be_spelled_in_any_way(folder, nothing):
    assert aigsynth.read(ARBITER, outputs=nothing).outputs == aigsynth.read(ARBITER).outputs
    assert aigsynth.verify(ARBITER, ARBITER, outputs=nothing, care=ARBITER) is None


def test_an_input_error_keeps_its_place_across_processes(folder):
    Path("bad.aag").write_text("aag 1 1 0 1 0\n2\nx\n")
    with pytest.raises(aigsynth.InputError) as caught:
        aigsynth.synthesize("bad.aag")
    assert (caught.value.file, caught.value.line) == ("bad.aag", 3)
