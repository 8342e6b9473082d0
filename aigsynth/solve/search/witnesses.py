"""Counterexample-guided abstraction refinement (CEGAR), with a decision list of witnesses as its result.

It is the expansion of Janota and Marques-Silva, "Abstraction-based algorithm for 2QBF" (2011).
A witness gives every output a constant or a signal of the inputs. The circuit takes the first
witness that the relation allows. SAT finds an input that no witness serves yet, along with outputs
that would do; variations on those are simulated on similar inputs, and the one that serves most
joins the list. The circuit holds one simplified copy of the relation for each witness, so this
suits relations that few witnesses cover, however large they are.
"""

from aigsynth.logic import work
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution
from aigsynth.solve.search.cegar import settle_by_witnesses


def solve(relation: Relation, context: Context) -> work.Steps[Solution]:
    derivation = Derivation(relation)
    derivation.strip()
    yield from settle_by_witnesses(derivation, derivation.open, context)
    return derivation.solution()
