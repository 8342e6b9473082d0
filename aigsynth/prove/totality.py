"""Find an input that allows no output, or prove that there is none.

A correct circuit breaks the relation exactly where nothing is allowed, so the question needs no
quantifier: is NOT F(X, circuit(X)) satisfiable? Random simulation goes first, and then SAT, or
simulation of every input where they are few. Both may fail on wide arithmetic.
"""

import math
import random
from itertools import compress

from aigsynth.kernel import satisfy
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.simulate import random_patterns, simulate
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.draft import Totality
from aigsynth.prove.last_check import check_excuse

_FEWEST_PATTERNS, _MOST_PATTERNS, _MOST_BITS = 256, 4096, 1 << 25
"""The last bounds gates times patterns, so that sampling costs far less than SAT would."""
_SAT_BELOW = 100_000
"""With more gates, even CaDiCaL's first conflicts cost more than a short search may."""
_INPROCESSING_BELOW = 10_000
"""With more, its first round of inprocessing may."""
_SHORT_SEARCH = 2 * work.SECOND // 5
"""The answer only informs, so it must not hold the circuit up for long."""
_MOST_SIMULATED_INPUTS = 32
_GATE_PATTERNS_PER_TICK = 100_000
_TOO_CHEAP_FOR_SAT = 10_000
"""In ticks. To simulate every input is then quicker than to load a solver."""
_ANY_CONFLICTS = 1 << 30


def decide_totality(relation: Relation, circuit: Circuit, insist: bool) -> work.Steps[Totality | None]:
    """`circuit` must already be proved to obey `relation`.

    Unless told to insist, this gives up with None after a short search.
    """
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    broken = relation.holds(aig, xs, circuit.instantiate(aig, xs)) ^ 1
    if broken == FALSE:
        return Totality()
    ones = _by_sampling(aig, broken, xs)
    if ones is None:
        is_decided, ones = yield from _search(aig, broken, insist)
        if ones is None:
            return Totality() if is_decided else None
    values = [x in ones for x in xs]
    check_excuse(relation, values)
    return Totality(dict(zip(relation.inputs, values, strict=True)))


def _by_sampling(aig: Aig, root: int, xs: list[int]) -> set[int] | None:
    """The inputs that are 1 in a pattern that satisfies `root`. All 0 and all 1 go first: they read best."""
    count = max(_FEWEST_PATTERNS, min(_MOST_PATTERNS, _MOST_BITS // len(aig)))
    drawn = random_patterns(len(xs), count - 2, random.Random(0))
    columns = {x: (column << 2) | 0b10 for x, column in zip(xs, drawn, strict=True)}
    hits = simulate(aig, columns, (1 << count) - 1)[root]
    first = hits & -hits
    return {x for x in xs if columns[x] & first} if hits else None


def _search(aig: Aig, root: int, insist: bool) -> work.Steps[tuple[bool, set[int] | None]]:
    """Whether it was decided if `root` can hold, and if it can, the inputs that are 1 there."""
    inputs, gates = aig.support([root]), aig.count([root])
    is_few = len(inputs) <= _MOST_SIMULATED_INPUTS
    simulation = (gates << len(inputs)) // _GATE_PATTERNS_PER_TICK if is_few else math.inf
    can_simulate = is_few and (insist or simulation <= _SHORT_SEARCH)
    found, values = None, None
    if simulation > _TOO_CHEAP_FOR_SAT and (insist or gates < _SAT_BELOW):
        from aigsynth.sat.backends import Cadical
        from aigsynth.sat.solver import Solver

        backend = Cadical()
        if not insist and gates > _INPROCESSING_BELOW:
            backend.skip_inprocessing()
        solver = Solver(aig, root, backend=backend)
        if insist and not can_simulate:
            found = yield from solver.decide()
        else:
            # SAT is often far quicker than a simulation that is sure to end, so it gets a part of that time.
            found = solver.solve(
                conflicts=_ANY_CONFLICTS, ticks=simulation // 4 if can_simulate else _SHORT_SEARCH
            )
        values = solver.values(inputs) if found else None
    if found is None and can_simulate:
        values = satisfy(aig, root, inputs)
        found = values is not None
    return found is not None, None if values is None else set(compress(inputs, values))
