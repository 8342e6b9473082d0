"""Recover the circuit that a CNF encodes, from the top down.

An output whose clauses are exactly one gate can be peeled off, which frees the gate's inputs of
those clauses, so that they are next. Any variable of an XOR could be its output, so XORs wait until
no other gate is next, and then go oldest first. When no output is that clean, one goes whose spare
clauses are no part of another gate, or are fewest, and those stay behind as constraints. The order
of clauses and the numbering of variables only break ties.
"""

import heapq
import itertools

from aigsynth.aig.structure import Clause
from aigsynth.engines.preprocess.patterns import find_total_gate
from aigsynth.model import work
from aigsynth.prove.derivation import Derivation

_RETRY_BELOW = 24


def recover_gates(derivation: Derivation) -> work.Steps[None]:
    """Settle the outputs that are gates over other variables."""
    left = derivation.aig.left
    if any(left[lit >> 1] for clause in derivation.clauses for lit in clause):
        return
    live: dict[int, dict[Clause, None]] = {y: {} for y in derivation.open}
    for clause in derivation.clauses:
        if len(clause) > 1:
            for lit in clause:
                if lit & ~1 in live:
                    live[lit & ~1][clause] = None
    gates = {y: gate for y, clauses in live.items() if (gate := find_total_gate(y, list(clauses)))}
    claimed = {clause for gate in gates.values() for clause in gate.clauses}
    claims = {y: len(claimed.intersection(clauses)) for y, clauses in live.items()}

    clock = itertools.count()
    ranks: dict[int, tuple[int, bool, int, int, int]] = {}

    def rank(y: int) -> tuple[int, bool, int, int, int]:
        own = gates[y].clauses
        parity = 2 * len(own) == 1 << len(own[0]) and all(len(clause) == len(own[0]) for clause in own)
        spare = len(live[y]) - len(own)
        ranks[y] = claims[y] - len(claimed.intersection(own)) + (spare > 1), parity, spare, next(clock), y
        return ranks[y]

    def reconsider(y: int) -> None:
        clauses, gate = live[y], gates.pop(y, None)
        if not all(c in clauses for c in gate.clauses) if gate else len(clauses) < _RETRY_BELOW:
            gate = find_total_gate(y, list(clauses))
        if gate:
            gates[y] = gate
            heapq.heappush(heap, rank(y))

    heap = sorted(map(rank, gates))
    definitions = []
    while heap:
        entry = heapq.heappop(heap)
        if (y := entry[-1]) not in gates or entry != ranks[y]:
            continue
        definitions.append(gates.pop(y))
        touched: dict[int, None] = {}
        for clause in live.pop(y):
            for lit in clause:
                if lit & ~1 in live:
                    del live[lit & ~1][clause]
                    claims[lit & ~1] -= clause in claimed
                    touched[lit & ~1] = None
        for other in touched:
            reconsider(other)
        work.spend(15)
        yield
    if definitions:
        derivation.define(definitions, "gate")
