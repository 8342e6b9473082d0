"""Counterexample-guided synthesis: guess terms from samples, and add samples wherever a guess fails."""

from collections.abc import Callable
from dataclasses import replace

from aigsynth.engines.words import hints
from aigsynth.engines.words.lowering import circuit_of, lower
from aigsynth.engines.words.ports import Ports
from aigsynth.engines.words.samples import Samples
from aigsynth.engines.words.search import Search
from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context, Solution
from aigsynth.model.cost import balanced
from aigsynth.model.relation import Relation
from aigsynth.model.words import Words
from aigsynth.prove.guesses import certify, is_easy

_SEARCH_TICKS = 5 * work.SECOND
"""For one guess. The largest terms take most of this."""
_MOST_GUESSES = 24
"""Each counterexample roughly halves the doubt about a constant."""
_WIDE = 6
"""A narrower cell is a few look-up tables, and a carry chain would only stop them from merging."""


def solve(
    relation: Relation, context: Context, ports: Ports, is_wanted: Callable[[Circuit], bool]
) -> work.Steps[Solution | None]:
    """None if no terms fit. A guess is proved only if it `is_wanted`, as the best answer so far."""
    samples = Samples(relation, ports, context.seed)
    if not (yield from work.within(_SEARCH_TICKS, samples.draw())):
        return None
    search, answers = Search(samples), None
    for _ in range(_MOST_GUESSES):
        answers = yield from work.within(_SEARCH_TICKS, search.best(answers))
        if answers is None:
            return None
        words = lower(answers, samples)
        small, shallow = (circuit_of(words, relation, each) for each in (False, True))
        circuit = min(small, shallow, key=balanced)
        if _is_wide(words):
            circuit = replace(circuit, words=words)
        if not is_wanted(circuit):
            return None
        if not samples.refute(circuit):
            claims = (
                []
                if is_easy(relation, circuit)
                else list(hints.claims(answers, samples, circuit.aig is shallow.aig))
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


def _is_wide(words: Words) -> bool:
    """Whether most of the logic is in cells that are worth handing over as such."""
    widths = [
        len(operation.operands[-1 if operation.operator == "mux" else 0]) for operation in words.operations
    ]
    return 2 * sum(width for width in widths if width >= _WIDE) > sum(widths)
