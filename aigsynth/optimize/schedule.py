"""Which optimization runs when."""

from collections.abc import Iterator

from aigsynth import work
from aigsynth.circuit import Circuit
from aigsynth.context import Context, Solution
from aigsynth.optimize.abc import Abc
from aigsynth.prove.equivalence import difference
from aigsynth.relation import Design, Relation


def improve(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that obey `relation`, each one proved. There may be none."""
    return _rewrite(solution.circuit, context)


def minimize(design: Design, context: Context) -> Iterator[Circuit]:
    """Yield ever smaller circuits that agree with `design` where it cares, each one proved."""
    return _rewrite(design.circuit, context)


def _rewrite(circuit: Circuit, context: Context) -> Iterator[Circuit]:
    if context.effort == "none":
        return
    abc = Abc(context.warn)
    result = abc.run(circuit, "dc2; dc2", 100 * circuit.ands)
    if result and result.ands < circuit.ands:
        if work.finish(difference(circuit, result)) is None:
            yield result
        else:
            abc.distrust("returned a wrong circuit")
