"""Optimize the gates of a circuit that also has a form as word operators.

Both forms are handed over as one circuit, so they must stay the same function, even on inputs where the
relation would allow another.
"""

from collections.abc import Iterator
from dataclasses import replace

from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.schedule import improve
from aigsynth.prove.solution import Solution

_CLEARLY_SMALLER = 0.6
"""Gates that shrink to this share show that the operators were a poor way to say it."""


def improve_words(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Like `improve`. The circuits keep the word form until they are far smaller than it."""
    start = solution.circuit
    # Another lane's circuit obeys the relation, but need not be this function.
    alone = replace(context, elsewhere=lambda _: None)
    for circuit in improve(Design.exact(start).relation(), replace(solution, reduced=None), alone):
        if circuit.ands < _CLEARLY_SMALLER * start.ands:
            yield circuit
            yield from improve(relation, replace(solution, circuit=circuit), context)
            return
        yield replace(circuit, words=start.words)
