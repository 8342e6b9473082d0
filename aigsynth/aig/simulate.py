"""Bit-parallel simulation. A signature is an integer whose bit k is the value under pattern k."""

from collections.abc import Iterable, Mapping, Sequence
from functools import cache

from aigsynth.aig.graph import Aig


def simulate(aig: Aig, inputs: Mapping[int, int], mask: int, gates: Iterable[int] | None = None) -> list[int]:
    """Return the signature of every literal, indexed by the literal.

    `inputs` maps positive input literals to signatures; other inputs are 0. `mask` has one bit set
    for each pattern. `gates`, in topological order, limits the work to a cone.
    """
    left, right = aig.left, aig.right
    values = [0, mask] * len(left)
    for lit, signature in inputs.items():
        values[lit], values[lit + 1] = signature, signature ^ mask
    if gates is None:
        gates = [node for node, fanin in enumerate(left) if fanin]
    for gate in gates:
        values[2 * gate] = signature = values[left[gate]] & values[right[gate]]
        values[2 * gate + 1] = signature ^ mask
    return values


def exhaustive(count: int) -> list[int]:
    """Signatures of `count` inputs over all their patterns: pattern k spells k in binary."""
    signature = (1 << (1 << count)) - 1
    signatures = []
    for position in reversed(range(count)):
        signature ^= signature >> (1 << position)
        signatures.append(signature)
    return signatures[::-1]


small_tables = cache(exhaustive)
"""`exhaustive`, kept for the few small counts that are asked for again and again. Do not modify."""


def window_tables(aig: Aig, leaves: Sequence[int], gates: Iterable[int], a: int, b: int) -> tuple[int, int]:
    """The truth tables of `a` and `b` over the nodes `leaves`, through `gates` in topological order."""
    left, right = aig.left, aig.right
    flip = (0, (1 << (1 << len(leaves))) - 1)
    table = dict(zip(leaves, small_tables(len(leaves)), strict=True))
    table[0] = 0
    for gate in gates:
        p, q = left[gate], right[gate]
        table[gate] = (table[p >> 1] ^ flip[p & 1]) & (table[q >> 1] ^ flip[q & 1])
    return table[a >> 1] ^ flip[a & 1], table[b >> 1] ^ flip[b & 1]


def pack(rows: Sequence[Sequence[bool]]) -> list[int]:
    """Turn one row of values for each pattern into one signature for each column."""
    digits = bytes.maketrans(b"\0\1", b"01")
    return [int(bytes(column[::-1]).translate(digits), 2) for column in zip(*rows, strict=True)]


def evaluate(aig: Aig, roots: Sequence[int], row: Sequence[bool]) -> list[bool]:
    """The values of `roots` when the first nodes of `aig` have the values in `row`."""
    values = simulate(aig, {2 * k + 2: int(value) for k, value in enumerate(row)}, 1)
    return [bool(values[lit]) for lit in roots]
