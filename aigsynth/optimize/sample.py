"""Choose the inputs under which the optimizer simulates.

With few inputs these are all there are, and simulation is proof. Otherwise they start at random, and
the kernel adds every counterexample.
"""

import random
from collections.abc import Sequence
from functools import reduce
from operator import or_

from aigsynth.kernel import Sample
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import simulate
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.sat.solver import Solver

_ALWAYS_COMPLETE, _MOST_COMPLETE_INPUTS, _MOST_COMPLETE_WORDS = 10, 16, 1 << 20
"""Between these counts of inputs, all values are simulated if the signatures take at most 8 MiB."""
_MOST_WORDS, _LEAST_WORDS, _WORDS_IN_ALL = 64, 8, 1 << 23
"""Any other signature grows to 4,096 patterns, or less where all of them would take over 64 MiB."""
_EXAMPLES = 64
"""So many inputs that matter are added where fewer than a quarter of the random ones do."""


def new_sample(goal: Relation | Design, circuit: Circuit, rng: random.Random) -> Sample:
    inputs = len(circuit.inputs)
    nodes = len(circuit.aig) + len(goal.aig if isinstance(goal, Relation) else goal.care.aig)
    fits = inputs <= _MOST_COMPLETE_INPUTS and (nodes << inputs) // 64 <= _MOST_COMPLETE_WORDS
    words = max(_LEAST_WORDS, min(_MOST_WORDS, _WORDS_IN_ALL // nodes))
    sample = Sample(inputs, inputs <= _ALWAYS_COMPLETE or fits, words, rng.getrandbits(64))
    if sample.is_complete:
        sample.keep(_relevant(sample, goal, circuit))
    elif isinstance(goal, Design):
        for row in goal.examples:
            sample.add(row)
        _aim_at(sample, goal.care, rng)
    return sample


def signatures(sample: Sample, aig: Aig, roots: Sequence[int], further: Sequence[int] = ()) -> list[int]:
    """The signatures of `roots`, in a graph whose first nodes are the inputs and then `further`."""
    inputs = {2 * node: column for node, column in enumerate([*sample.columns(), *further], 1)}
    values = simulate(aig, inputs, (1 << len(sample)) - 1)
    return [values[root] for root in roots]


def _relevant(sample: Sample, goal: Relation | Design, circuit: Circuit) -> int:
    """The patterns under which anything matters. `circuit` meets the goal."""
    if isinstance(goal, Design):
        return reduce(or_, signatures(sample, goal.care.aig, goal.care.roots), 0)
    return signatures(sample, goal.aig, [goal.root], signatures(sample, circuit.aig, circuit.roots))[0]


def _aim_at(sample: Sample, care: Circuit, rng: random.Random) -> None:
    """If random inputs hardly ever matter, add some that do: SAT picks the inputs that `care` reads."""
    aig = care.aig.clone()
    matters = aig.any_(dict.fromkeys(care.roots))
    if signatures(sample, aig, [matters])[0].bit_count() > len(sample) // 4:
        return
    solver, read, rows = Solver(aig, light=True), aig.support([matters]), list[dict[int, bool]]()
    while len(rows) < _EXAMPLES and solver.solve([matters]):
        rows.append(dict(zip(read, solver.values(read), strict=True)))
        solver.add(lit ^ value for lit, value in rows[-1].items())
        solver.prefer([lit ^ rng.getrandbits(1) for lit in read])
    for row in rows * (_EXAMPLES // max(len(rows), 1)):
        sample.add(row[lit] if lit in row else bool(rng.getrandbits(1)) for lit in care.input_lits)
