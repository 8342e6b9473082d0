"""A derivation refuses every step that would lose an input."""

import pytest
from helpers import build, cnf, obeys

from aigsynth.errors import InternalError
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.work import finish
from aigsynth.prove.derivation import Definition, Derivation

X1, X2, Y1, Y2 = 2, 4, 6, 8


def test_an_exact_definition_must_force_its_output():
    derivation = Derivation(cnf(2, 1, [[-3, 1], [3, -1, -2]]))
    with pytest.raises(InternalError, match="a choice"):
        derivation.define([Definition(Y1, derivation.clauses, exact=True)], "gate")


def test_a_definition_must_use_clauses_of_the_body():
    derivation = Derivation(cnf(2, 1, [[-3, 1], [3, 2]]))
    with pytest.raises(InternalError, match="lacks"):
        derivation.define([Definition(Y1, [(X1, Y1 ^ 1), (X1 ^ 1, Y1)], exact=True)], "gate")


def test_a_one_sided_definition_must_only_help():
    derivation = Derivation(cnf(2, 1, [[-3, 1], [-3, 2]]))
    with pytest.raises(InternalError, match="both polarities"):
        derivation.define([Definition(Y1, [(X1, Y1 ^ 1)], exact=False)], "gate")


def test_definitions_must_not_form_a_cycle():
    derivation = Derivation(cnf(2, 2, [[-3, 4], [3, -4]]))
    with pytest.raises(InternalError, match="cycle"):
        derivation.define([Definition(y, derivation.clauses, exact=True) for y in (Y1, Y2)], "gate")


def test_an_assignment_that_loses_an_input_is_refused():
    relation = cnf(2, 1, [[-3, 1], [3, 2]])
    derivation = Derivation(relation)
    assert not finish(derivation.assign({Y1: TRUE}, "wire"))
    assert derivation.open == [Y1]
    assert finish(derivation.assign({Y1: X1}, "wire"))
    assert obeys(relation, derivation.solution().circuit)


def test_outputs_cannot_be_assigned_one_another():
    derivation = Derivation(cnf(2, 2, [[1, 2]]))
    with pytest.raises(InternalError, match="one another"):
        finish(derivation.assign({Y1: Y2, Y2: FALSE}, "wire"))


def test_outputs_that_share_a_conjunct_are_not_expanded_together():
    derivation = Derivation(cnf(2, 2, [[1, 3, 4], [-3, -4]]))
    with pytest.raises(InternalError, match="share a conjunct"):
        derivation.expand([Y1, Y2])


def test_witnesses_must_cover_every_input():
    relation = build(2, 1, lambda aig, x, y: aig.xor(x[0], y[0]))
    derivation = Derivation(relation)
    cover = derivation.cover([Y1])
    cover.add({Y1: TRUE})
    assert finish(cover.gap())
    with pytest.raises(InternalError, match="not proved"):
        derivation.choose(cover)
    cover.add({Y1: FALSE})
    assert not finish(cover.gap())
    derivation.choose(cover)
    assert obeys(relation, derivation.solution().circuit)
