"""Cover circuits with the target's gates."""

from collections.abc import Iterator, Sequence

from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.mapping.plain import plain_cover


def first_cover(circuit: Circuit, context: Context) -> Circuit:
    """The same function in the target's gates, at little cost."""
    return circuit.with_mapping(plain_cover(circuit, context.cost.library))


def improve_cover(
    goal: Relation | Design, first: Circuit, starts: Sequence[Circuit], context: Context
) -> Iterator[Circuit]:
    """Yield further mapped circuits that meet the goal, as `first` and the unmapped `starts` do."""
    return (first_cover(start, context) for start in starts)
