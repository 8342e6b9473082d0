"""Counterexample-guided abstraction refinement (CEGAR), with a decision list of witnesses as its result.

It is the expansion of Janota and Marques-Silva, "Abstraction-based algorithm for 2QBF" (2011).
A witness gives every output a constant or a signal of the inputs. The circuit takes the first
witness that the relation allows. SAT finds an input that no witness serves yet, along with outputs
that would do; variations on those are simulated on similar inputs, and the one that serves most
joins the list. The circuit holds one simplified copy of the relation for each witness, so this
suits relations that few witnesses cover, however large they are.
"""

import math
from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution
from aigsynth.solve.search.generalize import Generalizer


def solve(relation: Relation, context: Context) -> work.Steps[Solution]:
    derivation = Derivation(relation)
    derivation.strip()
    yield from settle_by_witnesses(derivation, derivation.open, context)
    return derivation.solution()


def settle_by_witnesses(
    derivation: Derivation, ys: Sequence[int], context: Context, most: float = math.inf
) -> work.Steps[bool]:
    """Settle `ys`, with the other outputs counting as inputs, if `most` witnesses suffice."""
    cover = derivation.cover(ys)
    generalizer = Generalizer(cover, context.seed)
    while (yield from cover.gap()):
        if len(cover.witnesses) >= most:
            return False
        cover.add(generalizer.best(cover.solver.values(generalizer.xs), cover.solver.values(ys)))
        context.progress(repairs=len(cover.witnesses))
        yield
    derivation.choose(cover)
    return True
