"""Truth tables, and the ways to turn them into gates.

A table is an integer whose bit k is the function's value where the inputs spell k, the first input as the
lowest bit. Each builder suits another kind of table:

    formulas.formula          a complete table of a few inputs, such as a LUT's
    isop.cubes_between        any table, where a sum of products is wanted
    decisions.diagrams        partial tables of up to about 18 inputs
    decisions.decision_lists  partial tables over a list of rows, with any number of inputs
"""

from collections.abc import Iterable
from typing import NamedTuple

from aigsynth.logic import work
from aigsynth.logic.simulate import small_tables


class PartialTable(NamedTuple):
    """The rows where a function must be 0, and those where it must be 1. The others are don't-cares."""

    off: int
    on: int

    @classmethod
    def of_rows(cls, off: Iterable[int], on: Iterable[int]) -> "PartialTable":
        return cls(sum(1 << row for row in off), sum(1 << row for row in on))


def all_rows(inputs: int) -> int:
    """The table of the constant true."""
    return (1 << (1 << inputs)) - 1


def cofactors(table: int, k: int, inputs: int) -> tuple[int, int]:
    """The function with input k held at 0 and at 1, as tables over all the inputs."""
    ones, shift = small_tables(inputs)[k], 1 << k
    low, high = table & ~ones, table & ones
    return low | (low << shift), high | (high >> shift)


def support(table: int, inputs: int) -> list[int]:
    """The inputs that a table depends on."""
    return [k for k, ones in enumerate(small_tables(inputs)) if (table & ones) >> (1 << k) != table & ~ones]


def swapped(table: int, low: int, high: int, inputs: int) -> int:
    """The table of the same function after the inputs `low < high` have changed places."""
    columns, shift = small_tables(inputs), (1 << high) - (1 << low)
    differences = (table ^ (table >> shift)) & columns[low] & ~columns[high]
    work.spend(1 + (1 << inputs) // 4000)
    return table ^ differences ^ (differences << shift)


def table_of(cubes: Iterable[str], inputs: int) -> int:
    """The truth table of a sum of products such as `1-0`. Anything after the inputs' places is ignored."""
    full, table = all_rows(inputs), 0
    for cube in cubes:
        product = full
        for value, ones in zip(cube, small_tables(inputs), strict=False):
            product &= {"1": ones, "0": full ^ ones, "-": full}[value]
        table |= product
    return table
