"""Unique Skolem functions: find the outputs that the body forces, from the inputs up.

A clause is *ready* for an output once that is the only unknown variable below it. An output whose
ready clauses leave it no choice becomes a gate, and known in turn, which never closes a cycle. This
solves equations such as a + y = b bit by bit. Where shape and truth tables do not tell, SAT does,
and it may lean on `care`. When nothing is ready, one output is taken as free, and so as known.
"""

from aigsynth.kernel import Cofactors, Propagation, narrowest_first
from aigsynth.logic import work
from aigsynth.logic.graph import TRUE
from aigsynth.prove.derivation import Definition, Derivation
from aigsynth.solve.simplify.constants import settle_constants

_MOST_GATES = 40
"""Through more gates than this, a definition would copy too much of the body."""
_CREDIT, _REWARD = work.SECOND // 10, work.SECOND // 100
"""How much work may go into SAT calls that find nothing, and how much more each success earns."""
_SLOW_PROGRESS = 0.9
"""A round that leaves this share of the outputs open is the last, since each costs a pass over the body."""


def settle_forced(derivation: Derivation) -> work.Steps[None]:
    """Forced outputs lay constants bare, and those may force more, so this goes round while it pays."""
    while before := len(derivation.open):
        yield from _one_round(derivation)
        yield from settle_constants(derivation)
        if len(derivation.open) > _SLOW_PROGRESS * before:
            break


def _one_round(derivation: Derivation) -> work.Steps[None]:
    """Which outputs are taken as free decides how many are forced, so this tries two orders."""
    narrow = narrowest_first(derivation.aig, derivation.aig.conjuncts(derivation.body), derivation.open)
    direct = {lit for clause in derivation.clauses for lit in clause}
    narrow.sort(key=lambda y: (y in direct) + ((y ^ 1) in direct))  # These are the likeliest to be forced.
    best: list[Definition] = []
    for order in (narrow, derivation.open):
        finder = _Finder(derivation)
        yield from finder.spread()
        settled_outright = len(finder.definitions) == len(derivation.open)
        for y in order:
            if not finder.propagation.is_known(y):
                finder.propagation.learn(y)
                yield from finder.spread()
        best = max(best, finder.definitions, key=len)
        if settled_outright:
            break
    if best:
        derivation.define(best, "definition")


class _Finder:
    def __init__(self, derivation: Derivation) -> None:
        self.propagation = Propagation(derivation.clause_set, derivation.open)
        self.definitions: list[Definition] = []
        self._derivation, self._credit = derivation, _CREDIT

    def spread(self) -> work.Steps[None]:
        """Define all that follows from what is known: by shape as far as that goes, and then by SAT."""
        while True:
            self.definitions += [Definition(*gate, exact=True) for gate in self.propagation.spread()]
            doubtful = self.propagation.next_doubtful(_MOST_GATES) if self._credit > 0 else None
            if doubtful is None:
                return
            y, clauses, inside = doubtful
            start, cofactors = work.now(), Cofactors(self._derivation.aig, y, clauses, inside)
            halves = cofactors.when(True), cofactors.when(False)
            if TRUE not in halves and self._derivation.impossible(*halves):
                self._credit += _REWARD
                self.definitions.append(Definition(y, clauses, exact=True, inside=inside))
                self.propagation.learn(y)
            else:
                self._credit -= work.now() - start
            yield
