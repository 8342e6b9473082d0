"""Two-level minimization of several outputs at once, by espresso's loop.

The steps are Brayton, Hachtel, McMullen and Sangiovanni-Vincentelli's REDUCE, EXPAND and IRREDUNDANT.
The order of the cubes is shuffled between rounds in place of LAST_GASP, and there are no don't-cares.
What a cube contains is asked of a `Space`, which may hold truth tables or covers.
"""

import random
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple, Protocol

from aigsynth.logic import work

_PATIENCE = 12
"""The most rounds without a gain. On the classic PLAs, later rounds seldom find one."""
_MOST_CUBES = 3000
"""Looking for cubes to swallow is quadratic, so a larger cover is left as it is."""


class Cube(NamedTuple):
    """Sets as bit masks: the inputs that have a literal, those of them that are 1, and the outputs fed."""

    fixed: int
    ones: int
    outputs: int


class OutOfWorkError(Exception):
    """A step of the minimization has used up its budget."""


class Space(Protocol):
    def is_implicant(self, cube: Cube) -> bool:
        """Whether the cube is on for all of its outputs."""

    def raisable(self, cube: Cube) -> list[int]:
        """Each literal, as a mask, that the cube could do without."""

    def feedable(self, cube: Cube) -> int:
        """All outputs that are on throughout the cube."""

    def reduced(self, cover: list[Cube], inputs: bool, outputs: bool) -> list[Cube]:
        """REDUCE: shrink each cube in turn to what it alone covers. With neither side, IRREDUNDANT."""


def improve(cover: list[Cube], space: Space, ticks: int) -> list[Cube]:
    """A cover of the same functions that is no longer. No round starts once `ticks` are spent."""
    if not 1 < len(cover) <= _MOST_CUBES:
        return cover
    rng, deadline = random.Random(0), work.now() + ticks
    best, idle = cover, 0
    with suppress(OutOfWorkError):
        while idle < _PATIENCE and work.now() <= deadline:
            cover = space.reduced(rng.sample(cover, len(cover)), inputs=True, outputs=True)
            cover = _expanded(cover, space, rng)
            # The smallest cubes are the first to be dropped.
            cover.sort(key=lambda cube: cube.outputs.bit_count() - 2 * cube.fixed.bit_count())
            cover = space.reduced(cover, inputs=False, outputs=False)
            idle = 0 if len(cover) < len(best) else idle + 1
            best = min(best, cover, key=_cost)
        # Feed each output only the cubes that it needs, which may let them lose literals.
        while True:
            lean = space.reduced(best, inputs=False, outputs=True)
            best = [_prime(cube, space, rng) for cube in lean]
            if best == lean:
                break
    return best


def members(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def supercube(a: Cube, b: Cube) -> Cube:
    fixed = a.fixed & b.fixed & ~(a.ones ^ b.ones)
    return Cube(fixed, a.ones & fixed, a.outputs | b.outputs)


def _cost(cover: list[Cube]) -> tuple[int, int]:
    return len(cover), sum(cube.fixed.bit_count() for cube in cover)


def _prime(cube: Cube, space: Space, rng: random.Random) -> Cube:
    literals = space.raisable(cube)
    for literal in rng.sample(literals, len(literals)):
        raised = Cube(cube.fixed & ~literal, cube.ones & ~literal, cube.outputs)
        cube = raised if space.is_implicant(raised) else cube
    return cube


def _expanded(cover: list[Cube], space: Space, rng: random.Random) -> list[Cube]:
    """EXPAND: grow each cube over the others that it can swallow, nearest first, and then to a prime."""
    waiting, primes = sorted(cover, key=lambda cube: -cube.fixed.bit_count()), []
    while waiting:
        cube = waiting.pop()
        needed, barred = cube.fixed & ~sum(space.raisable(cube)), ~space.feedable(cube)
        work.spend(10 + len(waiting) // 8)
        near = [
            other
            for other in waiting
            if not (other.outputs & barred or needed & (~other.fixed | (other.ones ^ cube.ones)))
        ]
        near.sort(key=lambda other: -supercube(cube, other).fixed.bit_count())
        swallowed = set()
        for other in near:
            both = supercube(cube, other)
            if both == cube or space.is_implicant(both):
                cube = both
                swallowed.add(other)
        if swallowed:
            waiting = [other for other in waiting if other not in swallowed]
        if rng.getrandbits(1):
            cube = cube._replace(outputs=space.feedable(cube))
        cube = _prime(cube, space, rng)
        primes.append(cube._replace(outputs=space.feedable(cube)))
    return primes
