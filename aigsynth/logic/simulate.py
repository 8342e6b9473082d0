"""Bit-parallel simulation. A signature is an integer whose bit k is the value under pattern k."""

import random
from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from aigsynth import kernel
from aigsynth.logic.graph import Aig
from aigsynth.logic.masks import mask_of

_BLOCK_INPUTS = 12
"""A block takes 512 bytes for each gate."""


def simulate(
    aig: Aig, inputs: Mapping[int, int], mask: int, gates: Iterable[int] | None = None
) -> kernel.Simulation:
    """Return the signature of every literal, indexed by the literal.

    `inputs` maps positive input literals to signatures; other inputs are 0. `mask` has one bit set
    for each pattern. `gates`, in topological order, limits the work to a cone.
    """
    values = kernel.Simulation(aig, mask.bit_length())
    for lit, signature in inputs.items():
        values[lit] = signature
    values.run(gates)
    return values


def random_patterns(inputs: int, count: int, rng: random.Random) -> list[int]:
    """A signature for each input. Half of the patterns lean to 0 or to 1, which wakes up wide gates."""
    return kernel.random_patterns(inputs, count, rng.getrandbits(64))


def random_columns(inputs: Sequence[int], count: int, rng: random.Random) -> dict[int, int]:
    """The same patterns, by the literal of each input, as `simulate` takes them."""
    return dict(zip(inputs, random_patterns(len(inputs), count, rng), strict=True))


def neighbours(rows: Sequence[Sequence[bool]], wanted: int, rng: random.Random) -> tuple[list[int], int]:
    """About `wanted` patterns, and how many: each row, followed by copies with one input flipped.

    A pattern that was hard to find is often next to others that are.
    """
    copies = max(1, wanted // len(rows))
    return kernel.with_neighbours(rows, copies, rng.getrandbits(64)), copies * len(rows)


def exhaustive(count: int) -> list[int]:
    """Signatures of `count` inputs over all their patterns: pattern k spells k in binary."""
    signature = (1 << (1 << count)) - 1
    signatures = []
    for position in reversed(range(count)):
        signature ^= signature >> (1 << position)
        signatures.append(signature)
    return signatures[::-1]


small_tables = cache(exhaustive)
"""`exhaustive`, cached for the counts that are asked for again and again. Do not modify the list."""


def truth_tables(aig: Aig, roots: Sequence[int], inputs: Sequence[int]) -> list[int]:
    """The signatures of `roots` over `exhaustive(len(inputs))`, in blocks, so that a large graph fits."""
    inner, outer = inputs[:_BLOCK_INPUTS], inputs[_BLOCK_INPUTS:]
    rows, gates = 1 << len(inner), aig.cone(roots)
    values = simulate(aig, dict(zip(inner, exhaustive(len(inner)), strict=True)), (1 << rows) - 1, ())
    tables = [0] * len(roots)
    for block in range(1 << len(outer)):
        for place, lit in enumerate(outer):
            values[lit] = ((1 << rows) - 1) * ((block >> place) & 1)
        values.run(gates)
        tables = [table | (values[root] << (block * rows)) for table, root in zip(tables, roots, strict=True)]
    return tables


def pack(rows: Sequence[Sequence[bool]]) -> list[int]:
    """Turn one row of values for each pattern into one signature for each column."""
    return [mask_of(column) for column in zip(*rows, strict=True)]


def evaluate(aig: Aig, roots: Sequence[int], row: Sequence[bool]) -> list[bool]:
    """The values of `roots` when the first nodes of `aig` have the values in `row`."""
    values = simulate(aig, {2 * k + 2: int(value) for k, value in enumerate(row)}, 1)
    return [bool(values[lit]) for lit in roots]
