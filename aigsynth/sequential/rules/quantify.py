"""Universal quantification: by Shannon expansion, or where that grows too large by a Skolem function."""

from collections.abc import Callable, Sequence

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation

Skolem = Callable[[Relation], Circuit]
"""Gives a circuit that is proved to obey the relation."""

_MOST_GATES = 50_000
"""Each variable that is expanded can double a formula. The engines seldom get far with more than this."""


def for_all(aig: Aig, holds: int, variables: Sequence[int], skolem: Skolem) -> int:
    """Where `holds` is 1 for every value of these inputs of the graph."""
    expanded, limit = holds, len(aig) + _MOST_GATES
    for lit in variables:
        expanded = aig.all_(aig.substitute([expanded], {lit: value})[0] for value in (FALSE, TRUE))
        if len(aig) > limit:
            return _at_worst(aig, holds, variables, skolem)
    return expanded


def exists(aig: Aig, holds: int, variables: Sequence[int], skolem: Skolem) -> int:
    return for_all(aig, holds ^ 1, variables, skolem) ^ 1


def _at_worst(aig: Aig, holds: int, variables: Sequence[int], skolem: Skolem) -> int:
    """`holds`, with the variables chosen so that it fails wherever some choice makes it fail."""
    others = sorted(set(aig.support([holds])).difference(variables))
    inputs, outputs = ([(f"n{lit}", lit) for lit in lits] for lits in (others, variables))
    worst = skolem(Relation.extract(aig, inputs, outputs, holds ^ 1))
    return aig.substitute([holds], dict(zip(variables, worst.instantiate(aig, others), strict=True)))[0]
