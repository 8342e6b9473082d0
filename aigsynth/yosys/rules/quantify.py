"""Universal quantification: by Shannon expansion, or where that grows too large by a Skolem function."""

from collections.abc import Sequence
from dataclasses import replace

from aigsynth.api import synthesize
from aigsynth.errors import TimeLimitError
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.relation import Relation
from aigsynth.yosys.usage import Settings

_MOST_GATES = 50_000
"""Each variable that is expanded can double a formula. The engines seldom get far with more than this."""


def for_all(aig: Aig, holds: int, variables: Sequence[int], settings: Settings) -> int:
    """Where `holds` is 1 for every value of these inputs of the graph."""
    expanded, limit = holds, len(aig) + _MOST_GATES
    for lit in variables:
        expanded = aig.all_(aig.substitute([expanded], {lit: value})[0] for value in (FALSE, TRUE))
        if len(aig) > limit:
            return _at_worst(aig, holds, variables, settings)
    return expanded


def _at_worst(aig: Aig, holds: int, variables: Sequence[int], settings: Settings) -> int:
    """`holds`, with the variables chosen so that it fails wherever some choice makes it fail."""
    others = sorted(set(aig.support([holds])).difference(variables))
    inputs, outputs = ([(f"n{lit}", lit) for lit in lits] for lits in (others, variables))
    fails = Relation.extract(aig, inputs, outputs, holds ^ 1)
    try:
        plain = replace(settings, effort="none", objective="area", max_depth=None, target="aig")
        worst = synthesize(fails, **plain.keywords()).circuit
    except TimeLimitError:
        raise settings.out_of_time() from None
    return aig.substitute([holds], dict(zip(variables, worst.instantiate(aig, others), strict=True)))[0]
