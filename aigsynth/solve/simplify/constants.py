"""Settle the outputs whose best value the shape of the body shows: unit conjuncts and unates."""

from aigsynth.logic.work import Steps
from aigsynth.prove.derivation import Definition, Derivation


def settle_constants(derivation: Derivation) -> Steps[None]:
    before = None
    while len(derivation.open) != before:
        before = len(derivation.open)
        derivation.strip()
        settle_units(derivation)
        derivation.settle_unate()
        yield


def settle_units(derivation: Derivation) -> None:
    outputs = set(derivation.open)
    units = {lit >> 1: lit for lit in derivation.aig.conjuncts(derivation.body) if (lit & ~1) in outputs}
    if units:
        derivation.define([Definition(lit, [(lit,)], exact=True) for lit in units.values()], "unate")
