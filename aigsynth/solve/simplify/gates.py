"""Gate extraction: recover the circuit that a CNF encodes, in full or with one-sided gates."""

import heapq
from collections import defaultdict

from aigsynth.kernel import Supports, reached
from aigsynth.logic import work
from aigsynth.prove.derivation import Definition, Derivation
from aigsynth.solve.simplify.constants import settle_units


def recover_gates(derivation: Derivation) -> None:
    """Settle the outputs that are gates over other variables, in a body of plain clauses.

    The kernel finds ANDs of any width and other gates of up to 10 inputs, from the top down.
    """
    if gates := derivation.clause_set.peel_gates(derivation.open):
        derivation.define([Definition(lit, clauses, True) for lit, clauses in gates], "gate")


def recover_one_sided(derivation: Derivation) -> None:
    """Settle the outputs that are one-sided gates, if most are, as in the Plaisted-Greenbaum encoding.

    If some clauses say `lit -> U`, and everything else only gains from `lit`, then `lit = U` loses nothing.
    Such gates are peeled from the top down: a literal is next once all its uses lie in root clauses or in
    gates already peeled. A lone unit clause is the first root. Several are taken for constants, and settled
    first. When nothing is next, the uses of the literal with the fewest become roots.
    """
    if sum(len(clause) == 1 for clause in derivation.clauses) > 1:
        settle_units(derivation)
    aig, clauses, outputs = derivation.aig, derivation.clauses, set(derivation.open)
    gates = {lit for clause in clauses for lit in clause if aig.is_gate(lit)}
    used = reached(aig, gates)
    buried = [y for y in derivation.open if y in used or (y ^ 1) in used]
    masks, peeled = Supports(aig, gates, buried), 0
    live: dict[int, dict[int, None]] = defaultdict(dict)
    for index, clause in enumerate(clauses):
        for lit in clause:
            if (lit & ~1) in outputs:
                live[lit][index] = None

    def priority(lit: int) -> tuple[int, int, int]:
        uses = live[lit]
        return len(uses), -len(clauses[next(iter(uses))]) if uses else 0, -lit

    def consume(indices: list[int], but: int | None = None) -> None:
        for index in indices:
            for lit in clauses[index]:
                if (lit & ~1) in outputs:
                    del live[lit][index]
                    if lit != but:
                        used.add(lit)
                        heapq.heappush(heap, priority(lit))

    heap = sorted(priority(lit) for lit in list(live))
    consume([index for index, clause in enumerate(clauses) if len(clause) == 1])
    definitions, done = [], set()
    while heap:
        entry = heapq.heappop(heap)
        lit = -entry[-1]
        if (lit ^ 1) in used or (lit >> 1) in done or entry != priority(lit):
            continue
        own = list(live[lit ^ 1])
        below = peeled | masks[lit >> 1]
        if below and any(masks[other >> 1] & below for i in own for other in clauses[i] if other != lit ^ 1):
            continue
        peeled = below
        done.add(lit >> 1)
        definitions.append(Definition(lit, [clauses[index] for index in own], exact=False))
        consume(own, but=lit ^ 1)
        consume(list(live[lit]))
    work.spend(8 * len(clauses))
    if 2 * len(definitions) > len(outputs):
        derivation.define(definitions, "gate")
