"""A decision list of maximal satisfiable subsets of clauses.

It follows Chakraborty, Fried, Tabajara and Vardi, "Functional synthesis via input-output separation" (2018),
with local search in place of their MaxSAT solver, and for an OR of CNFs as well as for one. Each clause is
split into a *condition* on the inputs and literals of outputs. Constant outputs serve every input that meets
the conditions of the clauses which they break, so the best witness is one that breaks few. Its guard is then
a short cube, and thousands are affordable. This gives up on any other shape. Where the cubes are long, it
lets the other engines go first.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aigsynth.kernel import TabuSearch, dependents
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Relation
from aigsynth.prove.decision_list import divide
from aigsynth.prove.derivation import Derivation
from aigsynth.solve.tactic import Attempt, Solver

_MOST_OUTPUTS, _MOST_ALTERNATIVES = 500, 32
"""A witness must take about a millisecond, and costs the square of the outputs for each alternative."""
_FLIPS_PER_OUTPUT = 6
"""The length of the tabu search. Three times as many flips save only a tenth of the witnesses."""
_BIT = 100
"""The weight of a condition that holds for half of the inputs which are still to be served."""
_HARD = -5 * _BIT // 2
"""The weight of a condition that fails on the input in hand. The search may cross such clauses at a price."""
_LEAST_WEIGHT = 0.3
"""Even a condition that has always held lately weighs this many bits, since it lengthens the cube."""
_DECAY = 0.005
"""How often a condition holds is averaged over some hundreds of counterexamples."""
_NEARLY_AS_GOOD = _BIT // 2
"""The search in another alternative is paid for, so its witness is kept if it is within this of the best."""
_QUICK_BITS = 10
"""Cubes of a greater mean weight take tens of thousands to cover the inputs, so other engines go first."""
_MOST_BITS = 16
"""Such cubes may take some hundred thousand witnesses, and minutes."""
_TRIAL = 8
"""The mean weight is taken over at least so many witnesses, since the first few vary."""


class _Cnf(NamedTuple):
    conditions: list[int]
    """For each clause, the OR of its literals that no output can affect."""
    search: TabuSearch


class _Subset(NamedTuple):
    weight: int
    outputs: list[bool]
    alternative: int


def solve(goal: Relation, solver: Solver) -> Attempt:
    if len(goal.outputs) > _MOST_OUTPUTS:
        return None
    derivation = Derivation(goal)
    derivation.strip()
    ys, cnfs = derivation.open, []
    _, alternatives, _ = divide(derivation.aig, derivation.body, ys)
    if len(alternatives) > _MOST_ALTERNATIVES:
        return None
    for alternative in alternatives:
        if (cnf := _separate(derivation.aig, alternative, ys, solver.seed)) is None:
            return None
        cnfs.append(cnf)
    cover = derivation.cover(ys, hopes_for_total=True)
    shares = {condition: 0.5 for cnf in cnfs for condition in cnf.conditions}
    cover.solver.encode(shares)
    outputs, weight_so_far, is_late = [False] * len(ys), 0, False
    while (yield from cover.gap()):
        weights = _weigh(shares, cover.solver.values(shares))
        found = _search(cnfs, weights, outputs if cover.hopes_for_total else cover.solver.values(ys))
        if not found:
            cover.skip_unservable()
            continue
        for subset in found:
            if subset.weight <= found[0].weight + _NEARLY_AS_GOOD:
                cover.add(dict(zip(ys, map(int, subset.outputs), strict=True)), subset.alternative)
                weight_so_far += subset.weight
        mean_bits = weight_so_far / _BIT / max(_TRIAL, len(cover.witnesses))
        if mean_bits > _MOST_BITS:
            return None
        if mean_bits > _QUICK_BITS and not is_late:
            is_late = True
            solver.postpone()
        outputs = found[0].outputs
        solver.progress(repairs=len(cover.witnesses))
        yield
    derivation.choose(cover)
    return derivation.solution()


def _separate(aig: Aig, formula: int, ys: Sequence[int], seed: int) -> _Cnf | None:
    """None unless the outputs occur only as literals of the formula's clauses."""
    live, numbers = dependents(aig, [formula], ys), {y: 2 * k for k, y in enumerate(ys)}
    conditions, clauses = [], []
    for clause in aig.conjuncts(formula):
        lits = [negated ^ 1 for negated in aig.conjuncts(clause ^ 1)]
        own = {lit for lit in lits if lit >> 1 in live}
        if any(map(aig.is_gate, own)):
            return None
        if not any((lit ^ 1) in own for lit in own):
            conditions.append(aig.any_(lit for lit in lits if lit not in own))
            clauses.append([numbers[lit & ~1] ^ (lit & 1) for lit in own])
    work.spend(3 * len(clauses))
    return _Cnf(conditions, TabuSearch(len(ys), clauses, seed % 2**64))


def _weigh(shares: dict[int, float], values: Sequence[bool]) -> dict[int, int]:
    """Count in a counterexample, and weigh each condition by how many inputs it would cost to need it."""
    weights = {}
    for condition, holds in zip(shares, values, strict=True):
        shares[condition] += _DECAY * (holds - shares[condition])
        if holds:
            weights[condition] = int(_BIT * (_LEAST_WEIGHT + (1 - _LEAST_WEIGHT) * _bits(shares[condition])))
        else:
            weights[condition] = _HARD
    work.spend(len(shares) // 2)
    return weights


def _bits(share: float) -> float:
    """-log2(share), interpolated linearly between the powers of two.

    This is the same on every machine, which the C library's logarithm is not. It also weighs a condition
    that nearly always holds more than the true logarithm would, and the search does better with that.
    """
    fraction, exponent = math.frexp(share)
    return 2 - 2 * fraction - exponent


def _search(cnfs: Sequence[_Cnf], weights: Mapping[int, int], start: list[bool]) -> list[_Subset]:
    """The best subset found in each alternative that can hold, lightest first."""
    found = []
    for number, cnf in enumerate(cnfs):
        own = [weights[condition] for condition in cnf.conditions]
        if result := cnf.search.minimize(own, start, _FLIPS_PER_OUTPUT * len(start)):
            found.append(_Subset(*result, number))
    return sorted(found)
