"""Counterexample-guided synthesis: guess terms from samples, and add samples wherever a guess fails."""

from collections.abc import Callable
from functools import partial

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Cost
from aigsynth.model.relation import Relation
from aigsynth.prove.certify import certify, is_easy
from aigsynth.prove.solution import Solution
from aigsynth.solve.tactic import Attempt, Solver
from aigsynth.solve.words import hints
from aigsynth.solve.words.lowering import circuit_of, lower
from aigsynth.solve.words.ports import Ports, mirrored, recover, seem_mirrored
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.search import TermSearch

_SEARCH_TICKS = 5 * work.SECOND
"""For one guess. The largest terms take most of this."""
_MOST_GUESSES = 24
"""Each counterexample roughly halves the doubt about a constant."""
_GROWTH_FOR_DEPTH, _MOST_GROWN = 1.15, 2000
"""Unasked, gates are traded for depth up to this factor, which suits comparators, and in no larger block."""


def solve(relation: Relation, solver: Solver) -> Attempt:
    """None if no terms fit. Once another tactic has a fair answer, only small terms are tried."""
    if (ports := recover(relation)) is None:
        return None
    is_content = partial(solver.has_fair_answer, relation)
    is_hinted, answer = seem_mirrored(relation, ports), None
    backward = _solve(relation, solver, mirrored(ports), small_only=lambda: True)
    if is_hinted:
        answer = yield from backward
    if answer is None and not (is_hinted and is_content()):
        answer = yield from _solve(relation, solver, ports, small_only=is_content)
    if answer is None and not is_hinted and not is_content():
        answer = yield from backward
    return answer


def _solve(relation: Relation, solver: Solver, ports: Ports, small_only: Callable[[], bool]) -> Attempt:
    samples = WordSamples(relation, ports, solver.seed)
    if not (yield from work.within(_SEARCH_TICKS, samples.draw())):
        return None
    search, answers = TermSearch(samples, solver.cost, small_only), None
    for _ in range(_MOST_GUESSES):
        answers = yield from work.within(_SEARCH_TICKS, search.best(answers))
        if answers is None:
            return None
        words = lower(answers, samples)
        small, shallow = (circuit_of(form, relation) for form in (words, words.with_shallow(True)))
        circuit = _preferred(small, shallow, solver.cost)
        if not solver.wants(circuit):
            return None
        if not samples.refute(circuit):
            claims = (
                [] if is_easy(relation, circuit) else list(hints.claims(answers, samples, circuit is shallow))
            )
            outcome = yield from certify(
                relation, circuit, "words", hints.variable_order(answers, samples), claims
            )
            if isinstance(outcome, Solution):
                return outcome
            if not samples.add(outcome):
                return None
        samples.refresh()
    return None


def _preferred(small: Circuit, shallow: Circuit, cost: Cost) -> Circuit:
    """Unless depth is asked for, comparators get trees and adders keep their ripple."""
    may_grow = cost.minds_depth or shallow.ands <= min(_GROWTH_FOR_DEPTH * small.ands, _MOST_GROWN)
    return min(small, shallow, key=cost.merit) if may_grow else small
