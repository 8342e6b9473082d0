"""A formula seen as its conjuncts, with the way up from each node.

What one output touches is usually a small part of a relation. This view finds that part in time
proportional to its size.
"""

from collections import defaultdict

from aigsynth.kernel import spend
from aigsynth.logic.graph import Aig


class Factors:
    """`parts` are the conjuncts and `gates` their cone. `fanouts` and `parts_at` are keyed by node."""

    def __init__(self, aig: Aig, formula: int) -> None:
        self.aig = aig
        self.parts = aig.conjuncts(formula)
        self.gates = aig.cone(self.parts)
        self.fanouts: defaultdict[int, list[int]] = defaultdict(list)
        self.parts_at: defaultdict[int, list[int]] = defaultdict(list)
        for gate in self.gates:
            self.fanouts[aig.left[gate] >> 1].append(gate)
            self.fanouts[aig.right[gate] >> 1].append(gate)
        for part in self.parts:
            self.parts_at[part >> 1].append(part)
        spend(2 * len(self.gates) + len(self.parts))

    def above(self, lit: int) -> tuple[list[int], list[int]]:
        """The gates that depend on the input `lit`, in topological order, and the conjuncts that do."""
        fanouts, seen, stack = self.fanouts, set(), [lit >> 1]
        while stack:
            for gate in fanouts[stack.pop()]:
                if gate not in seen:
                    seen.add(gate)
                    stack.append(gate)
        gates = sorted(seen)
        spend(len(gates) // 2 + 2)
        return gates, [part for node in (lit >> 1, *gates) for part in self.parts_at.get(node, ())]

    def cofactor(self, lit: int, value: int) -> list[int]:
        """The conjuncts that depend on the input `lit`, with `value` in its place."""
        return self.aig.substitute(self.above(lit)[1], {lit: value})
