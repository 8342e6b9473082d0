"""A prime and irredundant cover of one function of any width, by SAT.

This is the loop of Petkovska and others' progressive generation of sums of products: find an input that
is on and not yet covered, and drop its literals for as long as the cube stays on. The time grows
with the cover, not with the number of inputs.
"""

from collections.abc import Sequence

from aigsynth.formats.pla.espresso import OutOfWorkError
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.sat.solver import Solver

_CONFLICTS = 2000
"""For one call, between two looks at the budget."""


def prime_cover(aig: Aig, root: int, support: Sequence[int], ticks: int) -> list[list[int]] | None:
    """Products of literals whose sum is `root`, or None if `ticks` do not suffice."""
    deadline = work.now() + ticks

    def solve(solver: Solver, assumptions: Sequence[int]) -> bool:
        while work.now() < deadline:
            if (answer := solver.solve(assumptions, _CONFLICTS)) is not None:
                return answer
        raise OutOfWorkError

    def implicant(cube: list[int]) -> list[int] | None:
        """A part of `cube` that implies the function, if the whole does."""
        if solve(off, [root ^ 1, *cube]):
            return None
        core = set(off.core())
        return [lit for lit in cube if lit in core]

    on, off = Solver(aig, light=True), Solver(aig, light=True)
    cubes: list[list[int]] = []
    try:
        while solve(on, [root]):
            minterm = on.cube(support)
            cube = implicant(minterm)
            assert cube is not None, "the function is on at the minterm"
            for lit in cube.copy():
                if (
                    lit in cube
                    and (smaller := implicant([other for other in cube if other != lit])) is not None
                ):
                    cube = smaller
            cubes.append(cube)
            on.add(lit ^ 1 for lit in cube)
    except OutOfWorkError:
        return None
    return _irredundant(cubes)


def _irredundant(cubes: list[list[int]]) -> list[list[int]]:
    """Drop the cubes that the others cover, the smallest first."""
    cubes = sorted(cubes, key=len, reverse=True)
    aig = Aig()
    image = {node: aig.add_input() for node in sorted({lit >> 1 for cube in cubes for lit in cube})}
    products = [[image[lit >> 1] ^ (lit & 1) for lit in cube] for cube in cubes]
    # Switch k excludes cube k and, through a chain, all after it. Those before it are settled for good.
    switches = [aig.add_input() for _ in range(len(cubes) + 1)]
    solver, kept = Solver(aig, light=True), []
    for product, switch, following in zip(products, switches, switches[1:], strict=False):
        solver.add([switch ^ 1, *(lit ^ 1 for lit in product)])
        solver.add([switch ^ 1, following])
    for cube, product, following in zip(cubes, products, switches[1:], strict=True):
        if solver.solve([following, *product], _CONFLICTS) is not False:
            kept.append(cube)
            solver.add(lit ^ 1 for lit in product)
    return kept
