"""Decide small questions about a handful of clauses, by their shape or by a truth table."""

from collections.abc import Sequence
from heapq import heappop, heappush

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.aig.simulate import small_tables, window_tables
from aigsynth.aig.structure import Clause
from aigsynth.model import work

TABLE_LIMIT = 10


def sides(lit: int, clauses: Sequence[Clause]) -> tuple[list[Clause], list[Clause]]:
    """What is left of the clauses when `lit` is true, and when it is false."""
    when_true, when_false = [], []
    for clause in clauses:
        rest = tuple([other for other in clause if other ^ lit > 1])
        if lit not in clause:
            when_true.append(rest)
        if lit ^ 1 not in clause:
            when_false.append(rest)
    return when_true, when_false


def cofactors(
    aig: Aig, lit: int, clauses: Sequence[Clause], inside: Sequence[int]
) -> tuple[list[Clause], list[Clause]]:
    """Like `sides`, but the value of `lit` also passes through the gates `inside`."""
    halves = sides(lit, clauses)
    if inside:
        for half, value in zip(halves, (TRUE, FALSE), strict=True):
            image = {lit: value, lit ^ 1: value ^ 1}
            for gate in inside:
                a, b = aig.left[gate], aig.right[gate]
                image[2 * gate] = aig.and_(image.get(a, a), image.get(b, b))
                image[2 * gate + 1] = image[2 * gate] ^ 1
            mapped = [{image.get(other, other) for other in clause} - {FALSE} for clause in half]
            half[:] = [tuple(sorted(clause)) for clause in mapped if TRUE not in clause]
        work.spend(3 * len(inside))
    return halves


def conjunction(aig: Aig, clauses: Sequence[Clause]) -> int:
    return aig.all_([aig.any_(clause) for clause in clauses])


def contradictory(clauses: Sequence[Clause]) -> bool:
    """True only if the clauses cannot all hold. Gates count as independent, so False proves nothing."""
    refuted = {clause[0] ^ 1 for clause in clauses if len(clause) == 1}
    if any(refuted.issuperset(clause) for clause in clauses):
        return True
    found = tables(clauses)
    if found is None:
        return False
    together = -1
    for table in found:
        together &= table
    return together == 0


def exhaustive_pair(first: Sequence[Clause], second: Sequence[Clause]) -> bool:
    """True only if, whatever the values, all of `first` or all of `second` hold."""
    for clause in first:
        negated = {lit ^ 1 for lit in clause}
        if any(negated.isdisjoint(other) for other in second):
            return False
    return True


def locally_impossible(aig: Aig, a: int, b: int) -> bool:
    """True only if `a` and `b` cannot both hold, as a truth table of their topmost gates shows."""
    left, right = aig.left, aig.right
    seen = {a >> 1, b >> 1}
    frontier = sorted(-node for node in seen)
    gates: list[int] = []
    inputs: list[int] = []
    while frontier and len(frontier) + len(inputs) < TABLE_LIMIT and len(gates) < 6 * TABLE_LIMIT:
        node = -heappop(frontier)
        if not left[node]:
            inputs.append(node)
            continue
        gates.append(node)
        for fanin in {left[node] >> 1, right[node] >> 1} - seen:
            seen.add(fanin)
            heappush(frontier, -fanin)
    leaves = inputs + [-node for node in frontier]
    first, second = window_tables(aig, leaves, reversed(gates), a, b)
    work.spend(10 + 2 * len(gates))
    return not first & second


def tables(clauses: Sequence[Clause]) -> list[int] | None:
    """The truth table of each clause, or None if they have too many variables."""
    nodes = {lit >> 1 for clause in clauses for lit in clause}
    if len(nodes) > TABLE_LIMIT:
        return None
    mask = (1 << (1 << len(nodes))) - 1
    column = {}
    for node, signature in zip(nodes, small_tables(len(nodes)), strict=True):
        column[2 * node], column[2 * node + 1] = signature, signature ^ mask
    result = []
    for clause in clauses:
        table = 0
        for lit in clause:
            table |= column[lit]
        result.append(table)
    return result
