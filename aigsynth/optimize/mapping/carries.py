"""Estimate the LUTs that word operators take on an FPGA, whose carry chains cost none.

A sum bit is one LUT on its two operands and its carry. So the estimate is a cover of the logic in which
each carry is a further input, and whatever a chain reads is a further output.
"""

from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.words import Words
from aigsynth.model.circuit import Circuit

_CHAINED = ("add", "sub", "lt", "slt")
_SHORTEST_CHAIN = 4
"""Synthesis tools turn a narrower operator into plain LUTs."""


def around_chains(words: Words, inputs: int) -> Circuit | None:
    """The logic that is left for LUTs, or None if the operators use no carry chain."""
    aig = Aig()
    leaves = [aig.add_input() for _ in range(inputs)]
    image, read = dict(enumerate([FALSE, *leaves])), list[int]()
    for operation in words.operations:
        operands = [[image[lit >> 1] ^ (lit & 1) for lit in bits] for bits in operation.operands]
        if operation.operator in _CHAINED and len(operands[0]) >= _SHORTEST_CHAIN:
            a, b = operands
            read += [*a, *(lit ^ (operation.operator != "add") for lit in b)]
            result = carries = [aig.add_input() for _ in operation.result]
            leaves += carries
            if operation.operator in ("add", "sub"):
                result = [aig.xor(aig.xor(p, q), carry) for p, q, carry in zip(a, b, carries, strict=True)]
        else:
            result = operation.gates(aig, operands, shallow=False)
        image.update(zip((lit >> 1 for lit in operation.result), result, strict=True))
    if not read:
        return None
    roots = [*(image[lit >> 1] ^ (lit & 1) for lit in words.roots), *dict.fromkeys(read)]
    return Circuit.extract(aig, [("", lit) for lit in leaves], [("", lit) for lit in roots])
