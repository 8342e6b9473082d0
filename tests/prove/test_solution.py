"""Nothing but a checked step can make a solution, or make use of one for another goal."""

import dataclasses
import pickle
import re

import pytest
from helpers import build

from aigsynth.errors import InternalError
from aigsynth.logic.work import finish
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.error_formula import confirm
from aigsynth.prove.solution import Solution, _trusted

COPY = build(1, 1, lambda aig, x, y: aig.xor(x[0], y[0]) ^ 1)
INVERT = build(1, 1, lambda aig, x, y: aig.xor(x[0], y[0]))
WIRE, INVERTER = (COPY.implementation(COPY.aig, COPY.xs, [lit]) for lit in (2, 3))


@pytest.fixture
def answer():
    return finish(confirm(COPY, WIRE, ["wire"]))


def test_a_solution_can_be_neither_built_nor_changed(answer):
    with pytest.raises(InternalError, match="checked step"):
        Solution(COPY, INVERTER, ("wire",), None, False)
    with pytest.raises(InternalError, match="checked step"):
        dataclasses.replace(answer, circuit=INVERTER)
    with pytest.raises(dataclasses.FrozenInstanceError):
        answer.total = True


def test_only_prove_uses_the_private_constructor(root):
    forging = re.compile(r"\b_trusted\b|__new__\(Solution")
    users = [path for path in (root / "aigsynth").rglob("*.py") if forging.search(path.read_text())]
    assert {path.parent.name for path in users} == {"prove"}


def test_a_solution_can_cross_to_another_process(answer):
    assert pickle.loads(pickle.dumps(answer)).circuit_for(COPY).roots == WIRE.roots


def test_a_wrong_circuit_is_not_confirmed():
    with pytest.raises(InternalError, match="failed its proof"):
        finish(confirm(COPY, INVERTER, ["wire"]))


def test_an_answer_to_another_goal_is_not_lifted(answer):
    assert Derivation(COPY).solution(answer).circuit.roots == WIRE.roots
    with pytest.raises(InternalError, match="another goal"):
        Derivation(INVERT).solution(answer)


def test_totality_passes_only_between_answers_to_one_relation(answer):
    assert answer.with_totality_of(_trusted(COPY, WIRE, ["wire"], total=True)).total
    assert not answer.with_totality_of(_trusted(INVERT, INVERTER, ["wire"], total=True)).total
