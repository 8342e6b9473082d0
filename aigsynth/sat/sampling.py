"""Weighted samples of a formula's models.

Each sample starts as a wish, a random assignment with uniform inputs and weighted outputs. Simulation
keeps the wishes that are models already. The solver turns each other one into a model nearby, and changes
an input only if an unsatisfiable core demands it. A last bit-parallel pass sets each output back to its
wish wherever that is allowed. The samples are varied and follow the weights, but no distribution is
guaranteed.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass

from aigsynth.logic import work
from aigsynth.logic.factors import Factors
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import pack, simulate
from aigsynth.logic.work import Steps
from aigsynth.sat.solver import Solver

_BATCH = 32
"""Wishes are simulated together, but not so many that the budget ends with most of them unused."""
_CONFLICTS = 300
"""A wish that is harder to mend than this is given up for the next."""
_HIGH, _LOW, _UNMOVED = 0.9, 0.1, (0.35, 0.65)
"""Manthan's weights for leaning to 1 and to 0, and the range of shares that counts as not moved by them."""


@dataclass(frozen=True)
class Samples:
    """`count` models, as one signature for each variable."""

    count: int
    signatures: dict[int, int]

    @property
    def mask(self) -> int:
        return (1 << self.count) - 1

    def share(self, variable: int) -> float:
        """The fraction of the samples in which `variable` is 1."""
        return self.signatures[variable].bit_count() / max(self.count, 1)


class Sampler:
    def __init__(self, aig: Aig, formula: int, xs: Sequence[int], ys: Sequence[int], seed: int) -> None:
        self._aig, self._xs, self._ys = aig, xs, ys
        self._variables = [*xs, *ys]
        self._factors = Factors(aig, formula)
        self._random = random.Random(seed)
        self._solver = Solver(aig, light=True)
        self._solver.encode(self._variables)
        self._solver.require(formula)

    def adaptive(self, count: int, ticks: int) -> Steps[Samples]:
        """Try the outputs leaning to 1 and to 0, and then sample with the weights that this suggests."""
        ys, trial = self._ys, max(count // 8, 1)
        high = yield from self.draw([_HIGH] * len(ys), trial, ticks // 8)
        low = yield from self.draw([_LOW] * len(ys), trial, ticks // 8)
        weights = [weight(high.share(y), low.share(y)) for y in ys]
        return (yield from self.draw(weights, count, ticks * 3 // 4))

    def draw(self, weights: Sequence[float], count: int, ticks: int) -> Steps[Samples]:
        """Up to `count` samples in about `ticks`. A weight is the chance that an output wishes for 1."""
        chances, uniform = [0.5] * len(self._xs) + list(weights), self._random.random
        wishes: list[list[bool]] = []
        models: list[list[bool]] = []
        while len(models) < count and ticks > 0:
            batch = [[uniform() < chance for chance in chances] for _ in range(_BATCH)]
            holds = self._holds(batch)
            for k, wish in enumerate(batch[: count - len(models)]):
                start = work.now()
                model = wish if (holds >> k) & 1 else self._mend(wish)
                if model is not None:
                    wishes.append(wish)
                    models.append(model)
                work.spend(len(wish) // 5 + len(self._factors.gates) // 100 + 1)
                ticks -= work.now() - start + (0 if model is not None else ticks // 8 + 1)
                if ticks <= 0:
                    break
                yield
        if not models:
            return Samples(0, dict.fromkeys(self._variables, 0))
        samples = Samples(len(models), self._columns(models))
        yield from work.within(work.SECOND // 4, self._pull(samples, self._columns(wishes)))
        return samples

    def _columns(self, rows: list[list[bool]]) -> dict[int, int]:
        return dict(zip(self._variables, pack(rows), strict=True))

    def _holds(self, rows: list[list[bool]]) -> int:
        holds = (1 << len(rows)) - 1
        values = simulate(self._aig, self._columns(rows), holds, self._factors.gates)
        for part in self._factors.parts:
            holds &= values[part]
        return holds

    def _mend(self, wish: list[bool]) -> list[bool] | None:
        """A model near `wish`, if the solver finds one soon."""
        solver = self._solver
        wished = [lit ^ (not value) for lit, value in zip(self._variables, wish, strict=True)]
        kept = wished[: len(self._xs)]
        for attempt in range(len(kept) + 1):
            solver.prefer(wished)
            answer = solver.solve(kept, _CONFLICTS)
            if answer:
                return solver.values(self._variables)
            core = kept if answer is None else sorted(solver.core())
            if not core:
                break
            dropped = set(self._random.sample(core, min(len(core), 1 + attempt * attempt // 4)))
            kept = [] if answer is None else [lit for lit in kept if lit not in dropped]
        return None

    def _pull(self, samples: Samples, wishes: dict[int, int]) -> Steps[None]:
        """Flip each output back to its wish in the samples that stay models."""
        values = simulate(self._aig, samples.signatures, samples.mask, self._factors.gates)

        def flip(y: int, where: int, gates: list[int]) -> None:
            values[y] ^= where
            values.run(gates)

        for y in self._ys:
            if astray := values[y] ^ wishes[y]:
                gates, parts = self._factors.above(y)
                flip(y, astray, gates)
                broken = 0
                for part in parts:
                    broken |= values[part ^ 1]
                flip(y, broken, gates)
                samples.signatures[y] = values[y]
                yield


def weight(high: float, low: float) -> float:
    """The weight of an output that was 1 in these shares of the samples leaning to 1 and to 0.

    One that the lean hardly moved follows the inputs, and keeps its share. Any other is pushed to
    the side where it went further, so that its function comes out close to a constant.
    """
    if all(_UNMOVED[0] < share < _UNMOVED[1] for share in (high, low)):
        return high
    return _HIGH if high >= 1 - low else _LOW
