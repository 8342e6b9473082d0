"""A structurally hashed and-inverter graph, which lives in the kernel.

A literal is twice a node's number, plus one if it is negated, as in AIGER. Node 0 is the constant
false. A gate's fanins always have smaller numbers than the gate, so counting up is a topological
order and nothing needs recursion. Nodes are never changed or removed: copy the live part into a
new graph to drop the rest.
"""

from aigsynth.kernel import Aig

__all__ = ["FALSE", "TRUE", "Aig"]

FALSE = 0
TRUE = 1
