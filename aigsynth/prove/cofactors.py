"""Shannon's expansion on a few inputs, as a checked step: answers to the cofactors make an answer.

The multiplexers go in stage by stage, each stage on the input that takes the fewest. Outputs share
equal multiplexers, so the cases of a shift come together as a barrel shifter.
"""

from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.composition import Composition
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import PartSolver, Solution, _trusted
from aigsynth.sat.solver import Solver

_Cases = dict[int, list[int]]
"""The outputs for each value of the controls. A value that allows nothing is left out."""


def by_cofactors(
    relation: Relation, controls: Sequence[int], solve: PartSolver
) -> work.Steps[Solution | None]:
    """`solve` proves an answer for each value of the inputs `controls`. None if it gives up on one."""
    aig, xs = relation.aig.clone(), relation.xs
    cases: _Cases = {}
    whole, total = Composition(relation.inputs, aig), True
    for value in range(1 << len(controls)):
        fixed = {x: (value >> place) & 1 for place, x in enumerate(controls)}
        root = aig.substitute([relation.root], fixed)[0]
        if Solver(aig, light=True).solve([root]) is False:
            total = False
            continue
        case = relation.subgoal(aig, root, xs, relation.ys)
        if (answer := (yield from solve(case))) is None:
            return None
        cases[value] = whole.add(answer.circuit_for(case), [fixed.get(x, x) for x in xs])
        total &= answer.total
    if not cases:
        return None
    circuit = whole.circuit(relation.outputs, select(aig, controls, cases), relation.name)
    return _trusted(relation, circuit, ["controls"] * len(relation.outputs), total=total)


def select(aig: Aig, controls: Sequence[int], cases: _Cases) -> list[int]:
    """The outputs of the case that `controls` spell, if there is such a case."""
    places = list(range(len(controls)))
    while places:
        stages = {place: _merged(aig, cases, controls[place], 1 << place) for place in reversed(places)}
        best = min(stages, key=lambda place: aig.count(lit for own in stages[place].values() for lit in own))
        cases = stages[best]
        places.remove(best)
    return cases[0]


def _merged(aig: Aig, cases: _Cases, control: int, bit: int) -> _Cases:
    """The cases without `bit`, which `control` now selects."""
    merged = {}
    for value, own in cases.items():
        if (value & ~bit) not in merged:
            high, low = cases.get(value | bit, own), cases.get(value & ~bit, own)
            merged[value & ~bit] = [aig.mux(control, a, b) for a, b in zip(high, low, strict=True)]
            work.spend(2 * len(own))
    return merged
