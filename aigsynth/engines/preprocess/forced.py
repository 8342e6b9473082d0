"""Find outputs that the body forces, from the inputs up.

A clause is *ready* for an output once that is the only unknown variable below it. An output whose
ready clauses leave it no choice becomes a gate, and known in turn, which never closes a cycle. This
solves equations such as a + y = b bit by bit. Where shape and truth tables do not tell, SAT does,
and it may lean on `care`. When nothing is ready, one output is taken as free, and so as known.
"""

from collections import defaultdict, deque

from aigsynth.aig.graph import TRUE
from aigsynth.aig.kernel import Cofactors, find_gate
from aigsynth.aig.structure import Clause, dependents, narrowest_first
from aigsynth.model import work
from aigsynth.prove.derivation import Definition, Derivation

_KNOWN, _SEVERAL = 0, -1
_DEEPEST = 40
"""Through more gates than this, a definition would copy too much of the body."""
_DOUBT = work.SECOND // 5
"""How much work may go into SAT calls that find nothing, beyond what the others have earned."""


def settle_forced(derivation: Derivation) -> work.Steps[None]:
    """Which outputs are taken as free decides how many are forced, so this tries two orders."""
    narrow = narrowest_first(derivation.aig, derivation.aig.conjuncts(derivation.body), derivation.open)
    direct = {lit for clause in derivation.clauses for lit in clause}
    narrow.sort(key=lambda y: (y in direct) + (y ^ 1 in direct))  # These are the likeliest to be forced.
    best: list[Definition] = []
    for order in (narrow, derivation.open):
        search = _Search(derivation)
        yield from search.spread()
        settled_outright = len(search.definitions) == len(derivation.open)
        for y in order:
            if search.waits[y >> 1]:
                search.learn(y >> 1)
                yield from search.spread()
        best = max(best, search.definitions, key=len)
        if settled_outright:
            break
    if best:
        derivation.define(best, "definition")


def _join(a: int, b: int) -> int:
    return a if a == b or b == _KNOWN else b if a == _KNOWN else _SEVERAL


class _Search:
    def __init__(self, derivation: Derivation) -> None:
        self.derivation, aig = derivation, derivation.aig
        self.definitions: list[Definition] = []
        self.credit = _DOUBT
        self.waits = waits = [_KNOWN] * len(aig)
        """For each node, the one unknown output below it, or `_KNOWN`, or `_SEVERAL`."""
        self.readers: dict[int, list[int]] = defaultdict(list)
        clauses = derivation.clauses
        for node in sorted(dependents(aig, {lit for clause in clauses for lit in clause}, derivation.open)):
            a, b = aig.left[node] >> 1, aig.right[node] >> 1
            waits[node] = _join(waits[a], waits[b]) if a else node
            self.readers[a].append(node)
            self.readers[b].append(node)
            work.spend(1)
        self.occurs: dict[int, list[Clause]] = defaultdict(list)
        self.ready: dict[int, dict[Clause, None]] = defaultdict(dict)
        self.queue: deque[int] = deque()
        self.queued: set[int] = set()
        self.doubtful: dict[int, None] = {}
        for clause in clauses:
            for lit in clause:
                if waits[lit >> 1]:
                    self.occurs[lit >> 1].append(clause)
            self._offer(clause)
        work.spend(3 * len(clauses))

    def spread(self) -> work.Steps[None]:
        while self.queue or self.doubtful:
            if self.queue:
                node = self.queue.popleft()
                self.queued.remove(node)
                gate = self._by_shape(node) if self.waits[node] else None
                if gate is None:
                    self.doubtful[node] = None
            else:
                node = next(iter(self.doubtful))
                del self.doubtful[node]
                gate = self._by_sat(node) if self.waits[node] and self.credit > 0 else None
                yield
            if gate:
                self.definitions.append(gate)
                self.learn(node)

    def learn(self, node: int) -> None:
        waits, left, right = self.waits, self.derivation.aig.left, self.derivation.aig.right
        waits[node] = _KNOWN
        changed, touched = [node], {}
        for node in changed:
            touched.update(dict.fromkeys(self.occurs.get(node, ())))
            for gate in self.readers.get(node, ()):
                if (state := _join(waits[left[gate] >> 1], waits[right[gate] >> 1])) != waits[gate]:
                    waits[gate] = state
                    changed.append(gate)
        for clause in touched:
            self._offer(clause)
        work.spend(2 * len(changed) + 2 * len(touched))

    def _by_shape(self, node: int) -> Definition | None:
        plain = [
            c for c in self.ready[node] if all(lit >> 1 == node or not self.waits[lit >> 1] for lit in c)
        ]
        gate = find_gate(self.derivation.aig, 2 * node, plain)
        return Definition(*gate, exact=True) if gate else None

    def _by_sat(self, node: int) -> Definition | None:
        aig, waits, clauses, start = self.derivation.aig, self.waits, list(self.ready[node]), work.now()
        inside = aig.cone([lit for clause in clauses for lit in clause], _Known(waits))
        if len(inside) > _DEEPEST:
            return None
        cofactors = Cofactors(aig, 2 * node, clauses, inside)
        halves = cofactors.when(True), cofactors.when(False)
        if TRUE not in halves and self.derivation.impossible(*halves):
            self.credit += _DOUBT // 20
            return Definition(2 * node, clauses, exact=True, inside=inside)
        self.credit -= work.now() - start
        return None

    def _offer(self, clause: Clause) -> None:
        node = _KNOWN
        for lit in clause:
            if (node := _join(node, self.waits[lit >> 1])) == _SEVERAL:
                return
        if node != _KNOWN and clause not in self.ready[node]:
            self.ready[node][clause] = None
            if node not in self.queued:
                self.queued.add(node)
                self.queue.append(node)


class _Known:
    def __init__(self, waits: list[int]) -> None:
        self.waits = waits

    def __contains__(self, node: object) -> bool:
        return isinstance(node, int) and self.waits[node] == _KNOWN
