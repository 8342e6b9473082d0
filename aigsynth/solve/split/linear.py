"""Solve what is linear over GF(2) by Gaussian elimination, and hand the rest to the solver.

This suits scramblers, CRCs, mixing layers and decoders of linear codes. The XORs must lie at the
bottom of the relation, between its ports and whatever else it does.
"""

import random

from aigsynth.logic import work
from aigsynth.logic.masks import bits
from aigsynth.logic.simulate import simulate
from aigsynth.model.relation import Relation
from aigsynth.prove.change_of_variables import ChangeOfVariables, View
from aigsynth.prove.parities import Form, affine_forms, compose
from aigsynth.solve.library.xor_networks import plan
from aigsynth.solve.split.symmetries import factor_out_symmetries
from aigsynth.solve.tactic import Attempt, Solver

_TRIALS = 64
"""A gate that is far from affine fails the test of linearity in about every second trial."""


def solve(relation: Relation, solver: Solver) -> Attempt:
    """None if a change of variables would gain nothing."""
    forms = affine_forms(relation.aig, len(relation.inputs) + len(relation.outputs), _likely_affine(relation))
    view = View.of(relation, forms)
    if not _mixes_outputs(relation, view):
        return None
    yield
    view = yield from factor_out_symmetries(view)
    change = ChangeOfVariables(relation, view)
    if 2 * sum(_is_sum(form) for form in change.choices) <= len(change.choices):
        return None
    if (answer := (yield from solver.solve(change.core))) is None:
        return None
    # The sum of the outputs in an equation is a good stepping stone, even if no gate computes it alone.
    sides = [(form >> change.first) << change.first for form in change.choices]
    hints = [*forms.values(), *(compose(form, change.ports) for form in (*forms.values(), *sides))]
    return change.solution(answer, lambda targets: plan(targets, hints, solver.effort != "none"))


def _mixes_outputs(relation: Relation, view: View) -> bool:
    """Whether a third of the outputs are read through parities.

    Comparing an output with an input does not count. Nor does the half sum of an adder, whose two terms
    are also read on their own.
    """
    first, leaves, mixed = len(relation.inputs) + 1, set(view.leaves.values()), 0
    for form in leaves:
        terms = bits(form)
        is_copy = len(terms) == 2 and terms[0] < first
        if len(terms) > 2 or not (is_copy or all(1 << term in leaves for term in terms)):
            mixed |= form >> first
    return 3 * mixed.bit_count() >= len(relation.outputs)


def _is_sum(form: Form) -> bool:
    return (form >> 1).bit_count() > 1


def _likely_affine(relation: Relation) -> list[int]:
    """The gates that are not seen to be constant, and for which f(p) + f(q) + f(r) = f(p + q + r)."""
    rng, block = random.Random(0), (1 << _TRIALS) - 1
    inputs = {}
    for lit in (*relation.xs, *relation.ys):
        p, q, r = (rng.getrandbits(_TRIALS) for _ in range(3))
        inputs[lit] = p | (q << _TRIALS) | (r << (2 * _TRIALS)) | ((p ^ q ^ r) << (3 * _TRIALS))
    everything = (1 << (4 * _TRIALS)) - 1
    values, likely = simulate(relation.aig, inputs, everything), []
    for gate in range(len(inputs) + 1, len(relation.aig)):
        value = values[2 * gate]
        folded = value ^ (value >> (2 * _TRIALS))
        if 0 < value < everything and not (folded ^ (folded >> _TRIALS)) & block:
            likely.append(gate)
    work.spend(len(relation.aig))
    return likely
