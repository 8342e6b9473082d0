import pytest
from helpers import build

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.prove import change_of_variables as variables
from aigsynth.prove.change_of_variables import ChangeOfVariables, View
from aigsynth.prove.parities import affine_forms


def viewed(formula):
    relation = build(2, 1, formula)
    return relation, View.of(relation, affine_forms(relation.aig, 3, []))


def test_only_a_true_symmetry_removes_a_leaf():
    _, view = viewed(lambda aig, xs, ys: aig.and_(aig.xor(xs[0], ys[0]), xs[1]))
    x0, x1, y = view.leaves
    assert list(work.finish(view.quotient([x0, y])).leaves.values()) == [0b100, 0b1010]
    assert work.finish(view.quotient([x1, y])) in ({x0, x1}, {x1, y})


def test_a_slip_in_the_elimination_is_caught(monkeypatch):
    class Forgetful(variables.Span):
        def reduce(self, vector):
            return super().reduce(vector)[0], 0

    monkeypatch.setattr(variables, "Span", Forgetful)
    with pytest.raises(InternalError):
        ChangeOfVariables(*viewed(lambda aig, xs, ys: aig.mux(xs[0], ys[0], xs[1])))
