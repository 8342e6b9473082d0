"""Grant greedily, as a wavefront allocator does, where any maximal set of compatible grants will do.

Each output implies some inputs, its request, and excludes some other outputs, its rivals. It is granted
if it is requested and no earlier rival is granted. Outputs that are not rivals go in the same wave.
Where no two outputs are rivals, the limit may be on their number, and the first few requests are granted.
"""

from collections.abc import Iterator
from functools import reduce

from aigsynth.logic import work
from aigsynth.logic.arithmetic import brent_kung
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.context import Context
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution
from aigsynth.sat.solver import Solver
from aigsynth.solve.library.priority.rotation import backbone

_MOST_GRANTS = 8
"""Counting requests in unary takes a prefix network for each, so binary is smaller beyond this."""


def solve(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """None unless the outputs are words whose every bit has its own request, and a greedy choice will do."""
    if min(len(word.bits) for word in relation.output_words) < 2:
        return None
    derivation = Derivation(relation)
    aig, xs, ys = derivation.aig, derivation.xs, derivation.open
    solver = Solver(aig, relation.root, light=True)
    requests, rivals = dict[int, int](), {}
    for y in ys:
        implied = yield from backbone(solver, y, [*xs, *ys])
        request = aig.all_(lit for lit in implied if lit < ys[0])
        if request in (TRUE, *requests.values()):
            return None
        requests[y] = request
        rivals[y] = {lit ^ 1 for lit in implied if lit >= ys[0] and lit & 1}
    if any(rivals.values()):
        guesses = [_wavefront(aig, requests, rivals)]
    else:
        guesses = [*_first_few(aig, requests), *_first_few(aig, dict(reversed(requests.items())))]
    for grants in guesses:
        if (yield from derivation.assign(grants, "greedy")):
            return derivation.solution()
    return None


def _first_few(aig: Aig, requests: dict[int, int]) -> Iterator[dict[int, int]]:
    """Grants for the first request, then for the first two, and so on."""
    later = list(requests.values())
    for _ in range(min(_MOST_GRANTS, len(requests))):
        full = [FALSE, *brent_kung(aig.or_, later)]
        later = list(map(aig.and_, requests.values(), full))
        yield {y: aig.and_(requests[y], lit ^ 1) for y, lit in zip(requests, full, strict=False)}


def _wavefront(aig: Aig, requests: dict[int, int], rivals: dict[int, set[int]]) -> dict[int, int]:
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
        grants[y] = aig.and_(requests[y], aig.all_(free))
        work.spend(len(grants))
    return grants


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
