"""Take a multiplier out of a proof, where SAT and simulation cannot cope with it.

Rules for a quotient, a root or an inverse multiply the answer back. Algebra shows that some word inside the
rules is that product, and that the circuit makes the product equal to something linear, such as n - rest.
The linear form then takes the word's place. An engine says what to show, and all of it is checked here.
"""

from collections.abc import Sequence
from typing import NamedTuple

from aigsynth.logic import work
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.logic.words import Bits
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.backward_rewriting import vanishes
from aigsynth.prove.polynomials import Polynomial
from aigsynth.sat.solver import Solver


class Cut(NamedTuple):
    """Literals of the relation that spell `sign` times the product plus `extra`, modulo their width."""

    bits: Bits
    sign: int
    extra: Polynomial


class Identity(NamedTuple):
    """Under the circuit, `product` equals `value` wherever `premise` is not negative.

    The variables are the relation's inputs and outputs, and the outputs of `helpers`, numbered after them.
    """

    product: Polynomial
    value: Polynomial
    premise: Polynomial
    helpers: Circuit
    """Signals inside the circuit, such as what is left of the dividend at each stage."""
    stages: Sequence[Sequence[Polynomial]]
    """Lemmas for SAT, in order: a part of product - value that is 0, then invariants that are >= 0."""
    cuts: Sequence[Cut] = ()


def simplified(relation: Relation, aig: Aig, ys: Sequence[int], claim: Identity) -> work.Steps[int | None]:
    """A literal that equals the relation with `ys` as its outputs. None if the claim does not check.

    `aig` starts with the relation's inputs.
    """
    ports = dict(zip([*relation.xs, *relation.ys], [*relation.xs, *ys], strict=True))
    helpers = claim.helpers.instantiate(aig, relation.xs)
    literals = [0, *ports.values(), *helpers]

    def here(polynomial: Polynomial) -> Polynomial:
        return polynomial.substituted(lambda variable: literals[variable >> 1])

    cuts = []
    for cut in claim.cuts:
        gap = Polynomial.of(cut.bits) - (claim.product * cut.sign + cut.extra)
        over_ports = set().union(*claim.product.terms, *cut.extra.terms) <= ports.keys()
        if over_ports and (yield from vanishes(relation.aig.clone(), gap, len(cut.bits))):
            cuts.append(cut)
    if not cuts:
        return None
    premise, unproved = here(claim.premise).is_natural(aig), claim.product - claim.value
    facts: list[int] = []
    solver = Solver(aig, premise)
    for part, *invariants in claim.stages:
        facts = [here(invariant).is_natural(aig) for invariant in invariants]
        for fact in (here(part).is_zero(aig), *facts):
            if (yield from solver.decide([fact ^ 1])):
                return None
            solver.require(fact)
        unproved -= part
    if not (yield from vanishes(aig, here(unproved), max(len(cut.bits) for cut in cuts))):
        return None
    leaves = ports.copy()
    for cut in cuts:
        linear = here(claim.value * cut.sign + cut.extra).modulo(len(cut.bits)).gates(aig, len(cut.bits))
        for lit, new in zip(cut.bits, linear, strict=True):
            if relation.aig.is_gate(lit):
                leaves[lit & ~1] = new ^ (lit & 1)
            else:
                facts.append(aig.xor(literals[lit >> 1] ^ (lit & 1), new) ^ 1)
    holds = aig.copy_from(relation.aig, [relation.root], leaves)[0]
    # The last invariants mostly suffice, and SAT is far faster without the gates beneath them.
    free = {lit & ~1: aig.add_input() for lit in (*ys, *helpers) if aig.is_gate(lit)}
    solver = Solver(aig, aig.substitute([aig.all_([premise, *facts, holds ^ 1])], free)[0])
    if not (yield from solver.decide()):
        holds = TRUE
    return aig.mux(premise, holds, relation.holds(aig, relation.xs, ys))
