"""Bit-parallel simulation. A signature is an integer whose bit k is the value under pattern k."""

from collections.abc import Iterable, Mapping, Sequence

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


def pack(rows: Sequence[Sequence[bool]]) -> list[int]:
    """Turn one row of values for each pattern into one signature for each column."""
    digits = bytes.maketrans(b"\0\1", b"01")
    return [int(bytes(column[::-1]).translate(digits), 2) for column in zip(*rows, strict=True)]


def evaluate(aig: Aig, roots: Sequence[int], row: Sequence[bool]) -> list[bool]:
    """The values of `roots` when the first nodes of `aig` have the values in `row`."""
    values = simulate(aig, {2 * k + 2: int(value) for k, value in enumerate(row)}, 1)
    return [bool(values[lit]) for lit in roots]
