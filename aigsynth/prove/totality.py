"""Find an input that allows no output, or prove that there is none.

A correct circuit breaks the relation exactly where nothing is allowed, so the question needs no
quantifier: random simulation first, then one SAT call on NOT F(X, circuit(X)).
"""

import random

from aigsynth.aig.graph import Aig
from aigsynth.aig.simulate import simulate
from aigsynth.model import work
from aigsynth.model.answer import Totality
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.last_check import check_excuse

_PATTERNS = 256
_SAT_BELOW = 100_000
_MOST_CONFLICTS = 10_000
_CONFLICTS_TIMES_GATES = 30_000_000


def decide_totality(relation: Relation, circuit: Circuit, insist: bool) -> Totality | None:
    """`circuit` must already be proved to obey `relation`.

    Unless told to insist, this gives up with None after a short search, with fewer conflicts the
    larger the circuit is, and for a very large one right after the simulation.
    """
    values, size = _by_simulation(relation, circuit), len(relation.aig) + circuit.ands
    if values is None:
        if size >= _SAT_BELOW and not insist:
            return None
        from aigsynth.sat.solver import Solver

        aig = Aig()
        xs = [aig.add_input() for _ in relation.inputs]
        # CaDiCaL's inprocessing is not bounded by conflicts, and on a long chain can take many seconds.
        solver = Solver(aig, light=not insist)
        solver.require(relation.holds(aig, xs, circuit.instantiate(aig, xs)) ^ 1)
        conflicts = min(_MOST_CONFLICTS, _CONFLICTS_TIMES_GATES // size)
        found = work.finish(solver.decide()) if insist else solver.solve(conflicts=conflicts)
        if not found:
            return None if found is None else Totality(None)
        values = solver.values(xs)
    check_excuse(relation, values)
    return Totality(dict(zip(relation.inputs, values, strict=True)))


def _by_simulation(relation: Relation, circuit: Circuit) -> list[bool] | None:
    """The first two patterns are all 0 and all 1, which are the easiest to read."""
    rng, mask = random.Random(0), (1 << _PATTERNS) - 1
    xs = [rng.getrandbits(_PATTERNS) & ~3 | 2 for _ in relation.inputs]
    values = simulate(circuit.aig, dict(zip(circuit.input_lits, xs, strict=True)), mask)
    ports = dict(
        zip([*relation.xs, *relation.ys], [*xs, *(values[lit] for lit in circuit.roots)], strict=True)
    )
    broken = simulate(relation.aig, ports, mask)[relation.root ^ 1]
    work.spend((len(relation.aig) + len(circuit.aig)) // 3)
    return [bool(x & broken & -broken) for x in xs] if broken else None
