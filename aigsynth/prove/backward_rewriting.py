"""Backward rewriting: prove an identity of arithmetic by putting gates' polynomials in place of their names.

From the outputs down, a sum and its carry cancel each other's products, so the polynomial stays about as
small as a row of the circuit. Where an optimizer has dissolved the adders, it grows, and this gives up.
"""

from graphlib import CycleError, TopologicalSorter
from itertools import product

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.prove import adders
from aigsynth.prove.polynomials import Monomial, Polynomial

_MOST_MONOMIALS = 20_000
"""A product of two words of 64 bits has 4,096."""


def vanishes(aig: Aig, polynomial: Polynomial, width: int) -> work.Steps[bool]:
    """True only if the polynomial, over literals of `aig`, is always 0 modulo 2^width."""
    variables = sorted({variable for monomial in polynomial.terms for variable in monomial})
    definitions = yield from adders.definitions(aig, variables)
    reads = {lit: sorted(set().union(*each.terms)) for lit, each in definitions.items()}
    try:
        order = list(TopologicalSorter(reads).static_order())
    except CycleError:
        return False
    rank = {lit: k for k, lit in enumerate([*variables, *order])}
    groups: dict[int, dict[Monomial, int]] = {}
    """The terms that are left, by the variable that is to be rewritten first."""

    def include(monomial: Monomial, coefficient: int) -> None:
        group = groups.setdefault(max(definitions.keys() & monomial, key=rank.__getitem__, default=0), {})
        if total := (group.pop(monomial, 0) + coefficient) % (1 << width):
            group[monomial] = total

    for term in polynomial.terms.items():
        include(*term)
    for lit in reversed(order):
        if group := groups.pop(lit, None):
            for (monomial, a), (other, b) in product(group.items(), definitions[lit].terms.items()):
                include((monomial - {lit}) | other, a * b)
            work.spend(4 * len(group) * len(definitions[lit].terms) + len(groups) // 16)
            if sum(map(len, groups.values())) > _MOST_MONOMIALS:
                return False
            yield
    return not any(groups.values())
