"""Settle the outputs word by word, each by a decision list that is built as a tree.

A word is chosen so that the later words can still be, and they in turn see what it has become. A word
with too many values for a list is data, such as a shifted mantissa, and is selected by the first word.
The lists are only proposals: one SAT call proves the finished outputs.
"""

from collections.abc import Sequence
from functools import partial

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Relation
from aigsynth.prove.cofactors import select
from aigsynth.prove.derivation import Derivation
from aigsynth.sat.solver import Solver as Sat
from aigsynth.solve.library.layouts import best_layout
from aigsynth.solve.library.priority.lists import Entry, ListLearner
from aigsynth.solve.library.priority.rotation import openings
from aigsynth.solve.library.priority.trees import layouts, shortcuts
from aigsynth.solve.library.rows import distinct_rows
from aigsynth.solve.tactic import Attempt, Solver

_MOST_COPIED_GATES = 5_000_000
"""A limit on time and memory, since the relation is copied for each combination of the words' values."""
_MOST_GROWTH = 2
"""Guards that take more than this many times the relation's gates are just copies of it."""
_MOST_EDGES = 4
"""How often neighbouring bits of a wide word may differ. A one-hot code has two edges, or four inverted."""
_NAMELESS_GATES, _NAMELESS_TICKS = 1000, work.SECOND // 20
"""If the outputs form no word, a priority is unlikely, so only a small relation gets a short search."""


def solve(relation: Relation, solver: Solver) -> Attempt:
    """None if some word has no short list. The solver finds the data that goes with each value of a word."""
    found = [word.ordered for word in relation.output_words]
    words = [word for word in found if len(word) > 1]
    flags = [word[0] for word in found if len(word) == 1]
    attempt = partial(_by_words, relation, solver)
    if not words:
        is_small = len(relation.aig) <= _NAMELESS_GATES
        return (yield from work.within(_NAMELESS_TICKS, attempt([flags]))) if is_small else None
    # As the top bits of the first word, flags share its tree. If they belong to other words, they go last.
    answer = yield from attempt([words[0] + flags, *words[1:]])
    if answer is None and flags and len(words) > 1:
        return (yield from attempt([*words, *([flag] for flag in flags)]))
    return answer


def _by_words(relation: Relation, solver: Solver, outputs: list[list[int]]) -> Attempt:
    """Settle these words in order. One that takes few values gets a list, and the others are data."""
    derivation = Derivation(relation)
    aig, body = derivation.aig, derivation.body
    words, data, copies = [], [], len(relation.aig)
    for word in outputs:
        # An index into n inputs takes n values while it is valid. While a flag says that it is not, it
        # may take any value of its width, and there are fewer than 2n of those.
        most = min(3 * len(relation.inputs), _MOST_COPIED_GATES // copies)
        if 1 << len(word) <= 2 * most:
            values = yield from distinct_rows(aig, body, word, most)
        else:
            values = yield from distinct_rows(aig, body, word, min(most, 2 * len(word)), _has_few_edges)
        if values:
            words.append((word, values))
            copies *= len(values)
        else:
            data += word
    if not words:
        return None
    selected = (yield from _data_by_value(derivation, *words[0], data, solver)) if data else {}
    if selected is None:
        return None
    body = aig.substitute([body], selected)[0]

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
    functions.update(zip(selected, aig.substitute(list(selected.values()), functions), strict=True))
    return derivation.solution() if (yield from derivation.assign(functions, "priority")) else None


def _data_by_value(
    derivation: Derivation, word: list[int], values: list[int], data: list[int], solver: Solver
) -> work.Steps[dict[int, int] | None]:
    """The outputs `data` as functions of the inputs and `word`, if they are wires for each of its values."""
    aig, relation = derivation.aig, derivation.relation
    ys = [y for y in relation.ys if y not in word]
    cases = {}
    for value in values:
        case = relation.subgoal(aig, _cofactor(aig, derivation.body, word, value), relation.xs, ys)
        answer = yield from solver.solve(case)
        if answer is None:
            return None
        made = dict(zip(ys, answer.circuit.instantiate(aig, relation.xs), strict=True))
        cases[value] = [made[y] for y in data]
        if any(map(aig.is_gate, cases[value])):
            return None
    return dict(zip(data, select(aig, word, cases), strict=True))


def _has_few_edges(value: int) -> bool:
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
        entries = yield from _learn(derivation, body, allowed, made, opening)
        if not entries:
            continue
        candidates += layouts(aig, entries, len(word))
        for lits in shortcuts(aig, entries, len(word)):
            met = aig.substitute([goal], dict(zip(word, lits, strict=True)))[0]
            if Sat(aig, light=True).solve([body, met ^ 1]) is False:
                candidates.append(lits)
    return candidates[best_layout(aig, [[*made, *lits] for lits in candidates])] if candidates else None


def _learn(
    derivation: Derivation, body: int, allowed: dict[int, int], made: list[int], opening: list[Entry]
) -> work.Steps[list[Entry]]:
    """A complete list that begins with `opening`, or else an empty one."""
    for exact in (False, True):
        learner = ListLearner(derivation.aig, body, allowed, made)
        for entry in opening:
            learner.append(*entry)
        if (yield from learner.complete(_MOST_GROWTH * len(derivation.relation.aig), exact)):
            *earlier, (guard, default) = learner.entries
            # The bits of the default that do not matter are cheapest if they follow its neighbour.
            twins = [value for value, where in allowed.items() if where == allowed[default]]
            neighbour = earlier[-1].value if earlier else 0
            return [*earlier, Entry(guard, min(twins, key=lambda value: (value ^ neighbour).bit_count()))]
    return []
