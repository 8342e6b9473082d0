"""Short and shallow straight-line programs of XOR gates for a set of parities.

Two heuristics each give a start, which a local search then improves. Paar's (1997) shares the pair of
signals that the most sums contain, here under a bound on depth; it never cancels a term. The other
reuses the sums that the relation itself computes, which undoes its layers in reverse, and does cancel.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from heapq import heapify, heappop, heappush
from operator import or_

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.masks import bits
from aigsynth.prove.parities import Form, Network, build
from aigsynth.solve.library.layouts import best_layout
from aigsynth.solve.library.xor_resubstitution import polish

_MOST_HINTS = 1200
"""Reuse compares every two sums, so this many make nearly a million comparisons."""
_POLISH_TICKS = work.SECOND // 4
"""The local search's budget for each start and each bound on depth. A network of 100 gates needs no more."""


def plan(forms: Sequence[Form], hints: Iterable[Form], thorough: bool = True) -> Network:
    """The best network found for `forms`. `hints` are sums that may be good stepping stones."""
    targets = _sums(forms)
    if not targets:
        return {}
    variables = reduce(or_, targets)
    fewest = (max(form.bit_count() for form in targets) - 1).bit_length()
    starts = [_share_pairs(targets, fewest)]
    stones = _sums([*targets, *(form & variables for form in hints)])
    if len(stones) <= _MOST_HINTS:
        starts.append(_reuse(targets, stones))
    # The shallowest networks are costly. Twice their depth is enough for a prefix sum to take linear size.
    depths = sorted({fewest, fewest + 1, 2 * fewest})
    tries: list[Network] = [start.parts for start in starts]
    if thorough:
        tries = [polish(network, targets, depth, _POLISH_TICKS) for network in tries for depth in depths]
    aig = Aig()
    xs = [aig.add_input() for _ in range(variables.bit_length())]
    return tries[best_layout(aig, [build(aig, targets, xs, network) for network in tries])]


def _sums(forms: Iterable[Form]) -> list[Form]:
    """The distinct forms that need a gate, without their constants."""
    return list(dict.fromkeys(form & ~1 for form in forms if (form >> 1).bit_count() > 1))


class _Gates:
    """A network under construction."""

    def __init__(self) -> None:
        self.parts: dict[Form, Form] = {}
        self.levels: dict[Form, int] = {}

    def level(self, form: Form) -> int:
        return self.levels.get(form, 0)

    def has(self, form: Form) -> bool:
        return form in self.parts or form.bit_count() == 1

    def join(self, a: Form, b: Form) -> Form:
        if not self.has(a ^ b):
            self.parts[a ^ b], self.levels[a ^ b] = a, 1 + max(self.level(a), self.level(b))
        return a ^ b

    def total(self, terms: Iterable[Form]) -> None:
        """Add up `terms`, the earliest two first."""
        heap = sorted((self.level(term), term) for term in terms)
        while len(heap) > 1:
            form = self.join(heappop(heap)[1], heappop(heap)[1])
            heappush(heap, (self.level(form), form))


def _share_pairs(targets: Sequence[Form], depth: int) -> _Gates:
    """Paar's heuristic. By Kraft's inequality, a sum fits while its terms weigh 2^depth at most."""
    gates = _Gates()
    users: dict[Form, int] = {}
    for row, form in enumerate(targets):
        for place in bits(form):
            users[1 << place] = users.get(1 << place, 0) | (1 << row)
    room = [(1 << depth) - form.bit_count() for form in targets]

    def offers(a: Form, others: Iterable[Form]) -> list[tuple[int, int, Form, Form]]:
        counts = [((users[a] & users[b]).bit_count(), b) for b in others if b != a]
        work.spend(len(counts) // 3)
        return [(-count, max(gates.level(a), gates.level(b)), a, b) for count, b in counts if count > 1]

    signals = sorted(users)
    heap = [offer for k, a in enumerate(signals) for offer in offers(a, signals[:k])]
    heapify(heap)
    while heap:
        promised, level, a, b = heappop(heap)
        work.spend(2)
        shared = users[a] & users[b]
        if shared.bit_count() < 2:
            continue
        growth = (2 << level) - (1 << gates.level(a)) - (1 << gates.level(b))
        rows = [row for row in bits(shared) if room[row] >= growth]
        if len(rows) < -promised:  # Counts only fall, so a stale one is put back with its true value.
            if len(rows) > 1:
                heappush(heap, (-len(rows), level, a, b))
            continue
        form, taken = gates.join(a, b), sum(1 << row for row in rows)
        users[a], users[b], users[form] = users[a] ^ taken, users[b] ^ taken, users.get(form, 0) | taken
        for row in rows:
            room[row] -= growth
        for offer in offers(form, users):
            heappush(heap, offer)
    for row in range(len(targets)):
        gates.total(form for form, rows_of in users.items() if (rows_of >> row) & 1)
    return gates


def _reuse(targets: Sequence[Form], pool: Sequence[Form]) -> _Gates:
    """Make each sum of `pool` from an earlier one, the cheapest first, as Prim's algorithm grows a tree."""
    gates, missing = _Gates(), set(targets)
    offers = {form: (form.bit_count() - 1, 0, 0) for form in pool}
    """For each sum still to be made: the gates that it takes, its level, and the sum to start from."""
    while missing:
        form = min(offers, key=offers.__getitem__)
        start, known = offers[form][2], len(gates.parts)
        rest = form ^ start
        if not gates.has(rest):
            gates.total(1 << place for place in bits(rest))
        if start:
            gates.join(start, rest)
        for new in list(gates.parts)[known:]:
            missing.discard(new)
            offers.pop(new, None)
            for other, old in offers.items():
                rest = other ^ new
                count = 1 if rest in gates.parts else rest.bit_count()
                if count <= old[0]:
                    offers[other] = min(old, (count, max(gates.level(new), gates.level(rest)), new))
            work.spend(len(offers) // 3)
    return gates
