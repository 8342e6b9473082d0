"""What a circuit must do, together with the inputs under which the kernel's optimizers simulate it.

With few inputs the sample has all their values, and simulation is proof. Otherwise it starts at random,
and the kernel adds every counterexample.
"""

import random
from collections.abc import Callable, Sequence
from functools import partial, reduce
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


class SampledGoal:
    def __init__(self, goal: Relation | Design, circuit: Circuit, rng: random.Random) -> None:
        """`circuit` meets the goal."""
        self._is_relation = isinstance(goal, Relation)
        self._logic = (
            (goal.aig, [goal.root]) if isinstance(goal, Relation) else (goal.care.aig, list(goal.care.roots))
        )
        inputs, nodes = len(circuit.inputs), len(circuit.aig) + len(self._logic[0])
        fits = inputs <= _MOST_COMPLETE_INPUTS and (nodes << inputs) // 64 <= _MOST_COMPLETE_WORDS
        words = max(_LEAST_WORDS, min(_MOST_WORDS, _WORDS_IN_ALL // nodes))
        self._sample = sample = Sample(inputs, inputs <= _ALWAYS_COMPLETE or fits, words, rng.getrandbits(64))
        if sample.is_complete:
            outputs = _signatures(sample, circuit.aig, circuit.roots) if self._is_relation else ()
            sample.keep(reduce(or_, _signatures(sample, *self._logic, outputs), 0))
        elif isinstance(goal, Design):
            for row in goal.examples:
                sample.add(row)
            _add_relevant_inputs(sample, goal.care, rng)

    def for_kernel(self) -> tuple[tuple[Aig, list[int]], bool, Sample, Callable[[Aig], Solver]]:
        """The arguments that `Walk` and `Annealer` take between the circuit and the seed."""
        return self._logic, self._is_relation, self._sample, partial(Solver, light=True)

    def shows_harm(self, old: Circuit, new: Circuit) -> bool:
        """Whether `new` fails the goal under the sample, which `old` meets.

        This is plain simulation, and so a check on the kernel's optimizers that shares no code with them.
        """
        simulated = partial(_signatures, self._sample)
        before, after = (simulated(each.aig, each.roots) for each in (old, new))
        if self._is_relation:
            return simulated(*self._logic, before) != simulated(*self._logic, after)
        return any((a ^ b) & care for a, b, care in zip(before, after, simulated(*self._logic), strict=True))


def _signatures(sample: Sample, aig: Aig, roots: Sequence[int], further: Sequence[int] = ()) -> list[int]:
    """The signatures of `roots`, in a graph whose first nodes are the inputs and then `further`."""
    inputs = {2 * node: column for node, column in enumerate([*sample.columns(), *further], 1)}
    values = simulate(aig, inputs, (1 << len(sample)) - 1)
    return [values[root] for root in roots]


def _add_relevant_inputs(sample: Sample, care: Circuit, rng: random.Random) -> None:
    """If random inputs hardly ever matter, add some that do: SAT picks the inputs that `care` reads."""
    aig = care.aig.clone()
    matters = aig.any_(dict.fromkeys(care.roots))
    if _signatures(sample, aig, [matters])[0].bit_count() > len(sample) // 4:
        return
    solver, read, rows = Solver(aig, light=True), aig.support([matters]), list[dict[int, bool]]()
    while len(rows) < _EXAMPLES and solver.solve([matters]):
        rows.append(dict(zip(read, solver.values(read), strict=True)))
        solver.add(lit ^ value for lit, value in rows[-1].items())
        solver.prefer([lit ^ rng.getrandbits(1) for lit in read])
    for row in rows * (_EXAMPLES // max(len(rows), 1)):
        sample.add(row[lit] if lit in row else bool(rng.getrandbits(1)) for lit in care.input_lits)
