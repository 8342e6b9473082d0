"""Choose the outputs to learn together: neighbours in the primal graph.

Two outputs are adjacent if they share a clause. A circuit has no clauses of its own, so there they
are adjacent if they feed the same gate, as in its Tseitin encoding.
"""

from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.logic.graph import Aig


def clusters(aig: Aig, formula: int, ys: Sequence[int], distance: int, size: int) -> list[list[int]]:
    """Partition `ys`. A cluster is the widest ball around an output, up to `distance`, that fits `size`."""
    clauses = _clauses(aig, formula, ys)
    remaining, result = set(ys), []
    for y in ys:
        if y in remaining:
            ball = {y}
            for _ in range(distance):
                wider = ball.union(*[clause & remaining for member in ball for clause in clauses[member]])
                work.spend(len(wider) + len(ball))
                if not len(ball) < len(wider) <= size:
                    break
                ball = wider
            remaining -= ball
            result.append(sorted(ball))
    return result


def _clauses(aig: Aig, formula: int, ys: Sequence[int]) -> dict[int, list[set[int]]]:
    """For each of `ys`, the sets of them that it shares a clause or a gate with."""
    parts = aig.conjuncts(formula)
    groups = [aig.conjuncts(part ^ 1) for part in parts]
    groups += [[aig.left[gate], aig.right[gate]] for gate in aig.cone(parts)]
    clauses: dict[int, list[set[int]]] = {y: [] for y in ys}
    for group in groups:
        members = {lit & ~1 for lit in group if lit & ~1 in clauses}
        if len(members) > 1:
            for y in members:
                clauses[y].append(members)
    work.spend(2 * len(groups))
    return clauses
