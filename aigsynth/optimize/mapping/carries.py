"""Estimate the LUTs that word operators take on an FPGA, whose carry chains cost none.

A sum bit is one LUT on its two operands and its carry. So the estimate is a cover of the logic in which
each carry is a further input, and whatever a chain reads is a further output.
"""

from aigsynth.logic.graph import Aig
from aigsynth.logic.words import Operation, Words
from aigsynth.model.circuit import Circuit

_CHAINED = ("add", "sub", "lt")
_SHORTEST_CHAIN = 4
"""Synthesis tools turn a narrower operator into plain LUTs."""


def around_chains(words: Words, inputs: int) -> Circuit | None:
    """The logic that is left for LUTs, or None if the operators use no carry chain."""
    aig, read = Aig(), list[int]()
    leaves = [aig.add_input() for _ in range(inputs)]

    def build(operation: Operation) -> list[int]:
        *_, a, b = operation.operands
        if operation.operator not in _CHAINED or len(a) < _SHORTEST_CHAIN:
            return operation.gates(aig)
        read.extend([*a, *(lit ^ (operation.operator != "add") for lit in b)])
        carries = [aig.add_input() for _ in operation.result]
        leaves.extend(carries)
        if operation.operator == "lt":
            return carries
        return [aig.xor(aig.xor(p, q), carry) for p, q, carry in zip(a, b, carries, strict=True)]

    roots = [*words.with_shallow(False).evaluate(leaves, build), *dict.fromkeys(read)]
    if not read:
        return None
    return Circuit.extract(aig, [("", lit) for lit in leaves], [("", lit) for lit in roots])
