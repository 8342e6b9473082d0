"""Settle the outputs word by word, each by a decision list that is built as a tree.

A word is chosen so that the later words can still be, and they in turn see what it has become. The
lists are only proposals: one SAT call proves the finished outputs.
"""

from collections.abc import Mapping, Sequence

from aigsynth.aig.graph import Aig
from aigsynth.engines.indexed import grouped
from aigsynth.engines.layouts import best_layout
from aigsynth.engines.priority.lists import Entry, Learner
from aigsynth.engines.priority.rotation import openings
from aigsynth.engines.priority.trees import layouts, without_priority
from aigsynth.engines.tables import distinct_rows
from aigsynth.model import work
from aigsynth.model.context import Context, Solution
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.sat.solver import Solver

_MOST_COPIED_GATES = 1_000_000
"""The relation is copied for each value of a word, and for each value of each later word."""
_MOST_EDGES = 4
"""Between neighbouring bits of a wide word: two for a one-hot or thermometer code, and two for its flags."""
_NAMELESS_GATES, _NAMELESS_TICKS = 1000, work.SECOND // 20
"""Where no name shows a word, a priority is unlikely, and is looked for only as long as a small one takes."""


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None if some word takes many values, or has no short list."""
    found = grouped(zip(relation.outputs, relation.ys, strict=True))
    words = [[word[index] for index in sorted(word)] for word in found if len(word) > 1]
    flags = [lit for word in found if len(word) == 1 for lit in word.values()]
    if words:
        return (yield from _by_words(relation, [words[0] + flags, *words[1:]]))
    if len(relation.aig) > _NAMELESS_GATES:
        return None
    return (yield from work.within(_NAMELESS_TICKS, _by_words(relation, [flags])))


def _by_words(relation: Relation, outputs: Sequence[Sequence[int]]) -> work.Steps[Solution | None]:
    derivation = Derivation(relation)
    aig, body = derivation.aig, derivation.body
    words, copies = [], len(relation.aig)
    for word in outputs:
        most = _MOST_COPIED_GATES // copies
        # An index points at one of n inputs, or spells any of up to 2n numbers while a flag makes it void.
        if 1 << len(word) <= 4 * len(relation.inputs):
            values = yield from distinct_rows(aig, body, word, min(most, 3 * len(relation.inputs)))
        else:
            values = yield from distinct_rows(aig, body, word, min(most, 2 * len(word)), _is_one_run)
        if not values:
            return None
        words.append((word, values))
        copies *= len(values)

    functions: dict[int, int] = {}
    for position, (word, values) in enumerate(words):
        goal = body
        for later, others in words[position + 1 :]:
            goal = aig.any_(_cofactor(aig, goal, later, value) for value in others)
            yield
        lits = yield from _settle(derivation, body, goal, word, values, list(functions.values()))
        if lits is None:
            return None
        functions.update(zip(word, lits, strict=True))
        body = aig.substitute([body], functions)[0]
    return derivation.solution() if (yield from derivation.assign(functions, "priority")) else None


def _is_one_run(value: int) -> bool:
    return (value ^ (value << 1)).bit_count() <= _MOST_EDGES


def _cofactor(aig: Aig, root: int, word: Sequence[int], value: int) -> int:
    return aig.substitute([root], {y: (value >> place) & 1 for place, y in enumerate(word)})[0]


def _settle(
    derivation: Derivation, body: int, goal: int, word: Sequence[int], values: Sequence[int], made: list[int]
) -> work.Steps[list[int] | None]:
    """Functions for `word` that make `goal` hold wherever `body` can. They may share with `made`."""
    aig = derivation.aig
    allowed = {value: _cofactor(aig, goal, word, value) for value in values}
    yield
    candidates: list[list[int]] = []
    for opening in (yield from openings(aig, body, allowed)) or [[]]:
        learner = Learner(aig, body, allowed, made)
        for entry in opening:
            learner.append(*entry)
        if not (yield from learner.complete(most_gates=len(derivation.relation.aig))):
            continue
        entries = _with_cheap_default(learner.entries, allowed)
        candidates += layouts(aig, entries, len(word))
        flat = without_priority(aig, entries, len(word))
        met = aig.substitute([goal], dict(zip(word, flat, strict=True)))[0]
        if Solver(aig, light=True).solve([body, met ^ 1]) is False:
            candidates.append(flat)
    return candidates[best_layout(aig, [[*made, *lits] for lits in candidates])] if candidates else None


def _with_cheap_default(entries: list[Entry], allowed: Mapping[int, int]) -> list[Entry]:
    """The last value is a default. Its bits that do not matter are cheapest if they follow its neighbour."""
    if len(entries) < 2:
        return entries
    *earlier, (guard, default) = entries
    twins = [value for value, where in allowed.items() if where == allowed[default]]
    return [*earlier, Entry(guard, min(twins, key=lambda value: (value ^ earlier[-1].value).bit_count()))]
