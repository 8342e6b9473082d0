"""A structurally hashed and-inverter graph, which lives in the kernel.

A literal is twice a node's number, plus one if it is negated, as in AIGER. Node 0 is the constant
false. A gate's fanins always have smaller numbers than the gate, so counting up is a topological
order and nothing needs recursion. Nodes are never changed or removed: copy the live part into a
new graph to drop the rest.
"""

from collections.abc import Iterable

from aigsynth.kernel import Aig, mux_parts

__all__ = ["FALSE", "TRUE", "Aig", "nodes_read", "xor_parts"]

FALSE = 0
TRUE = 1


def xor_parts(aig: Aig, lit: int) -> tuple[int, int] | None:
    """Two literals whose XOR is `lit`, if its gates show that."""
    mux = mux_parts(aig, lit)
    return (mux[0], mux[2]) if mux and mux[1] == mux[2] ^ 1 else None


def nodes_read(aig: Aig, roots: Iterable[int], gates: Iterable[int]) -> set[int]:
    """The nodes of `roots`, and the fanins of `gates`. For a cone, that is its gates and its leaves."""
    left, right = aig.left, aig.right
    return {lit >> 1 for lit in roots} | {lit >> 1 for gate in gates for lit in (left[gate], right[gate])}
