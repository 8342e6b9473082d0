"""Recognize the gate of one output among the clauses that hold it."""

from collections.abc import Sequence

from aigsynth.aig.structure import Clause
from aigsynth.model import work
from aigsynth.prove.derivation import Definition
from aigsynth.prove.local import TABLE_LIMIT, contradictory, exhaustive_pair, sides, tables

_MOST_CLAUSES = 64


def find_gate(y: int, clauses: Sequence[Clause]) -> Definition | None:
    """An AND of any width, or else any gate that is small enough for a truth table."""
    work.spend(8 + 2 * len(clauses))
    return _and_gate(y, clauses) or (_table_gate(y, clauses) if 3 <= len(clauses) <= _MOST_CLAUSES else None)


def find_total_gate(y: int, clauses: Sequence[Clause]) -> Definition | None:
    """A gate whose clauses constrain nothing but `y`, with any that only restate it."""
    gate = find_gate(y, clauses)
    if gate is None or not exhaustive_pair(*sides(y, gate.clauses)):
        return None
    if len(gate.clauses) < len(clauses) <= _MOST_CLAUSES:
        own = {lit ^ sign for clause in gate.clauses for lit in clause for sign in (0, 1)}
        within = [clause for clause in clauses if own.issuperset(clause)]
        if len(within) > len(gate.clauses) and exhaustive_pair(*sides(y, within)):
            return _cheaper_side(y, within)
    return gate


def _cheaper_side(y: int, clauses: Sequence[Clause]) -> Definition:
    """The gate of clauses that determine `y`, built from the polarity with fewer literals."""
    excess = sum(len(clause) - 1 if y in clause else 1 - len(clause) for clause in clauses)
    return Definition(y if excess >= 0 else y ^ 1, list(clauses), exact=True)


def _and_gate(y: int, clauses: Sequence[Clause]) -> Definition | None:
    best: Definition | None = None
    for lit in (y, y ^ 1):
        implied = {c[0] ^ c[1] ^ lit: c for c in clauses if len(c) == 2 and lit ^ 1 in c}
        for other in implied:
            if other ^ 1 in implied:
                return Definition(lit ^ 1, [implied[other], implied[other ^ 1]], exact=True)
        if implied:
            allowed = {lit, *implied}
            for clause in clauses:
                wider = best is None or len(clause) > len(best.clauses)
                if wider and lit in clause and allowed.issuperset(clause):
                    own = [clause, *[implied[other] for other in clause if other != lit]]
                    best = Definition(lit, own, exact=True)
    return best


def _table_gate(y: int, clauses: Sequence[Clause]) -> Definition | None:
    kept = {
        tuple([lit for lit in clause if lit ^ y > 1]): clause
        for clause in clauses
        if len(clause) <= TABLE_LIMIT + 1
    }
    while True:  # A clause with a literal of one polarity is no part of a contradiction.
        negated = {lit ^ 1 for rest in kept for lit in rest}
        mixed = {rest: clause for rest, clause in kept.items() if negated.issuperset(rest)}
        if len(mixed) == len(kept):
            break
        kept = mixed
    rests, own = list(kept), list(kept.values())
    if not rests or tables(rests) is None or not contradictory(rests):
        return None
    if not exhaustive_pair(*sides(y, own)):
        work.spend(len(own) ** 2)
        for index in reversed(range(len(own))):
            if contradictory(fewer := rests[:index] + rests[index + 1 :]):
                rests, own = fewer, own[:index] + own[index + 1 :]
    return _cheaper_side(y, own)
