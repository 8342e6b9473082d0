"""Find an input that allows no output, or prove that there is none.

A correct circuit breaks the relation exactly where nothing is allowed, so the question needs no
quantifier: random simulation first, then one SAT call on NOT F(X, circuit(X)).
"""

import math
import random

from aigsynth import work
from aigsynth.aig.graph import Aig
from aigsynth.aig.simulate import simulate
from aigsynth.answer import Totality
from aigsynth.circuit import Circuit
from aigsynth.errors import InternalError
from aigsynth.relation import Relation
from aigsynth.sat.solver import Solver

_PATTERNS = 256
_TICKS_PER_GATE = 15
_SAT_BELOW = 100_000
_CONFIRM_BELOW = 50_000
_LEAST_TICKS = work.SECOND // 4


def decide_totality(relation: Relation, circuit: Circuit, insist: bool) -> Totality | None:
    """`circuit` must already be proved to obey `relation`.

    Unless told to insist, this gives up with None after a small share of the work done so far, and
    on a very large circuit right after the simulation.
    """
    size = len(relation.aig) + circuit.ands
    budget = _LEAST_TICKS + _TICKS_PER_GATE * size + work.now() // 10 if size < _SAT_BELOW else 1
    return work.finish(work.within(math.inf if insist else budget, _search(relation, circuit)))


def _search(relation: Relation, circuit: Circuit) -> work.Steps[Totality]:
    values = _by_simulation(relation, circuit)
    if values is None:
        yield
        aig = Aig()
        xs = [aig.add_input() for _ in relation.inputs]
        holds = relation.holds(aig, xs, circuit.instantiate(aig, xs))
        work.spend(len(relation.aig) + len(circuit.aig))
        yield
        solver = Solver(aig)
        solver.require(holds ^ 1)
        if not (yield from solver.decide()):
            return Totality(None)
        values = solver.values(xs)
    _confirm(relation, values)
    return Totality(dict(zip(relation.inputs, values, strict=True)))


def _confirm(relation: Relation, values: list[bool]) -> None:
    """A second opinion on the circuit, where an error would show: no output may be allowed here."""
    if len(relation.aig) < _CONFIRM_BELOW:
        aig = Aig()
        allowed = relation.holds(aig, list(map(int, values)), [aig.add_input() for _ in relation.outputs])
        solver = Solver(aig)
        solver.require(allowed)
        if solver.solve():
            raise InternalError("the circuit breaks the relation on an input that allows an output")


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
