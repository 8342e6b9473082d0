"""Grant greedily, as a wavefront allocator does, where any maximal set of compatible grants will do.

Each output implies some inputs, its request, and excludes some other outputs, its rivals. It is granted
if it is requested and no earlier rival is granted. Outputs that are not rivals go in the same wave.
"""

from functools import reduce

from aigsynth.aig.graph import TRUE
from aigsynth.engines.priority.rotation import backbone
from aigsynth.model import work
from aigsynth.model.context import Context, Solution
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.sat.solver import Solver


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None unless every output has a request and a rival, and the greedy choice obeys the relation."""
    derivation = Derivation(relation)
    aig, xs, ys = derivation.aig, derivation.xs, derivation.open
    solver = Solver(aig, light=True)
    solver.require(relation.root)
    requests, rivals = {}, {}
    for y in ys:
        implied = yield from backbone(solver, y, [*xs, *ys])
        requests[y] = [lit for lit in implied if lit < ys[0]]
        rivals[y] = {lit ^ 1 for lit in implied if lit >= ys[0] and lit & 1}
        if not (requests[y] and rivals[y]):
            return None
    grants: dict[int, int] = {}
    for y in _in_waves(rivals):
        # Rivals that exclude one another, such as a row, make a chain that the next of them extends.
        chains: list[list[int]] = []
        for earlier in (other for other in grants if other in rivals[y]):
            chain = next((each for each in chains if rivals[earlier].issuperset(each)), None)
            if chain is None:
                chains.append(chain := [])
            chain.append(earlier)
        free = [reduce(aig.and_, (grants[other] ^ 1 for other in chain), TRUE) for chain in chains]
        grants[y] = aig.and_(aig.all_(requests[y]), aig.all_(free))
        work.spend(len(grants))
    return derivation.solution() if (yield from derivation.assign(grants, "greedy")) else None


def _in_waves(rivals: dict[int, set[int]]) -> list[int]:
    """The outputs by colour, in a colouring by Brélaz's rule: the most constrained output goes next."""
    colours: dict[int, int] = {}
    barred: dict[int, set[int]] = {y: set() for y in rivals}
    while barred:
        y = max(barred, key=lambda each: len(barred[each]))
        colours[y] = min(set(range(len(barred[y]) + 1)) - barred.pop(y))
        for rival in rivals[y] & barred.keys():
            barred[rival].add(colours[y])
    return sorted(colours, key=colours.__getitem__)
