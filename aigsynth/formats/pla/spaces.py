"""The two ways to tell espresso's loop what a cube contains: by truth tables, and by covers."""

from collections.abc import Sequence

from aigsynth.formats.pla.espresso import Cube, OutOfWorkError, members, supercube
from aigsynth.logic import work
from aigsynth.logic.simulate import exhaustive

_Product = tuple[int, int]
"""The `fixed` and `ones` of a cube."""


class TableSpace:
    """For few inputs, where any question is an operation or two on long integers."""

    def __init__(self, tables: Sequence[int], inputs: int) -> None:
        everywhere = (1 << (1 << inputs)) - 1
        self._columns = [(column ^ everywhere, column) for column in exhaustive(inputs)]
        self._offs = [table ^ everywhere for table in tables]
        self._step = 1 + (1 << inputs) // 4096
        """The ticks for a few operations on a table."""

    def is_implicant(self, cube: Cube) -> bool:
        return not self._table(cube) & self._off(cube)

    def raisable(self, cube: Cube) -> list[int]:
        table, off = self._table(cube), self._off(cube)
        work.spend(self._step * cube.fixed.bit_count())
        literals = (1 << k for k in members(cube.fixed))
        return [bit for bit in literals if not off & (table >> bit if cube.ones & bit else table << bit)]

    def feedable(self, cube: Cube) -> int:
        table = self._table(cube)
        work.spend(1 + self._step * len(self._offs) // 4)
        return sum(1 << output for output, off in enumerate(self._offs) if not table & off)

    def reduced(self, cover: list[Cube], inputs: bool, outputs: bool) -> list[Cube]:
        tables = list(map(self._table, cover))
        # For each output: what the cubes so far cover, and a stack of what those still to come do.
        earlier, later = [0] * len(self._offs), [[0] for _ in self._offs]
        for cube, table in zip(reversed(cover), reversed(tables), strict=True):
            for output in members(cube.outputs):
                later[output].append(later[output][-1] | table)
        kept = []
        for cube, table in zip(cover, tables, strict=True):
            alone = needed = 0
            for output in members(cube.outputs):
                later[output].pop()
                if part := table & ~(earlier[output] | later[output][-1]):
                    alone, needed = alone | part, needed | (1 << output)
            work.spend(2 * self._step * cube.outputs.bit_count())
            if alone:
                fixed, ones = self._hull(alone) if inputs else cube[:2]
                kept.append(Cube(fixed, ones, needed if outputs else cube.outputs))
                rest = self._table(kept[-1]) if inputs else table
                for output in members(kept[-1].outputs):
                    earlier[output] |= rest
        return kept

    def _table(self, cube: Cube) -> int:
        table = 1 << cube.ones
        for k in range(len(self._columns)):
            if not (cube.fixed >> k) & 1:
                table |= table << (1 << k)
        work.spend(2 + self._step)
        return table

    def _off(self, cube: Cube) -> int:
        off = 0
        for output in members(cube.outputs):
            off |= self._offs[output]
        work.spend(1 + self._step * cube.outputs.bit_count() // 4)
        return off

    def _hull(self, table: int) -> _Product:
        """The smallest cube around a table."""
        work.spend(self._step * len(self._columns) // 2)
        fixed = sum(
            1 << k for k, (low, high) in enumerate(self._columns) if not (table & low and table & high)
        )
        return fixed, (table.bit_length() - 1) & fixed


class CoverSpace:
    """For any number of inputs. A question may be hard, so all raise OutOfWorkError after `ticks`."""

    def __init__(self, cover: list[Cube], ticks: int) -> None:
        self._deadline = work.now() + ticks
        self._ons = {output: list(fed.values()) for output, fed in _by_output(cover).items()}

    def is_implicant(self, cube: Cube) -> bool:
        return not any(self._outside(cube[:2], self._ons[output]) for output in members(cube.outputs))

    def raisable(self, cube: Cube) -> list[int]:
        literals = (1 << k for k in members(cube.fixed))
        return [bit for bit in literals if self.is_implicant(Cube(cube.fixed, cube.ones ^ bit, cube.outputs))]

    def feedable(self, cube: Cube) -> int:
        return sum(1 << output for output, on in self._ons.items() if not self._outside(cube[:2], on))

    def reduced(self, cover: list[Cube], inputs: bool, outputs: bool) -> list[Cube]:
        feeders, kept = _by_output(cover), []
        for position, cube in enumerate(cover):
            alone: Cube | None = None
            for output in members(cube.outputs):
                del feeders[output][position]
                others = list(feeders[output].values())
                if found := self._outside(cube[:2], others):
                    part = Cube(*found, 1 << output)
                    alone = supercube(alone or part, part)
                    alone = self._hull(alone, cube, others) if inputs else alone
            if alone:
                fixed, ones, _ = alone if inputs else cube
                kept.append(Cube(fixed, ones, alone.outputs if outputs else cube.outputs))
                for output in members(kept[-1].outputs):
                    feeders[output][position] = fixed, ones
        return kept

    def _hull(self, hull: Cube, cube: Cube, others: list[_Product]) -> Cube:
        """Widen `hull` until it holds all of `cube` that the `others` leave."""
        for bit in (1 << k for k in members(hull.fixed & ~cube.fixed)):
            across = cube.fixed | bit, cube.ones | (bit & ~hull.ones)
            if hull.fixed & bit and (found := self._outside(across, others)):
                hull = supercube(hull, Cube(*found, 0))
        return hull

    def _outside(self, product: _Product, cover: list[_Product]) -> _Product | None:
        """A part of `product` that meets no cube of the cover, found by a DPLL search."""
        stack = [(product, cover)]
        while stack:
            (fixed, ones), cover = stack.pop()
            work.spend(3 + len(cover) // 2)
            if work.now() > self._deadline:
                raise OutOfWorkError
            cover = [(mask, value) for mask, value in cover if not mask & fixed & (value ^ ones)]
            if not cover:
                return fixed, ones
            positive = negative = 0
            for mask, value in cover:
                positive, negative = positive | value, negative | (mask ^ value)
            mask, value = min(cover, key=lambda other: (other[0] & ~fixed).bit_count())
            free, unate = mask & ~fixed, (positive ^ negative) & ~fixed
            if free and unate:
                stack.append(((fixed | unate, ones | (unate & negative)), cover))
            elif free:
                bit = free & -free
                if free != bit:
                    stack.append(((fixed | bit, ones | (bit & value)), cover))
                stack.append(((fixed | bit, ones | (bit & ~value)), cover))
        return None


def _by_output(cover: list[Cube]) -> dict[int, dict[int, _Product]]:
    """The products that feed each output, by their positions in the cover."""
    feeders: dict[int, dict[int, _Product]] = {}
    for position, cube in enumerate(cover):
        for output in members(cube.outputs):
            feeders.setdefault(output, {})[position] = cube.fixed, cube.ones
    return feeders
