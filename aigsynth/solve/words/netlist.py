"""Collect word cells. What constants decide takes no cell, and what no output reads is cut away."""

from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.words import Bits, Operation, Operator, Words

_BY_COLUMN = ("and", "or", "xor", "mux")
_UPWARD = ("add", "sub", "mul", "shl")
"""No bit of their result depends on a higher bit of the word."""


class WordsBuilder:
    """Its literals are those of a scratch graph, in which the results of cells are inputs too."""

    def __init__(self, inputs: int) -> None:
        self._aig = Aig()
        self._inputs = [self._aig.add_input() for _ in range(inputs)]
        self._operations: list[Operation] = []
        self._results: dict[tuple[Operator, tuple[Bits, ...]], Bits] = {}

    def apply(self, operator: Operator, *operands: Bits) -> Bits:
        if operator in ("add", "sub"):
            a, b = operands
            # Below the first column that can carry, the bits are wires.
            passive = [q == FALSE or (p == FALSE and operator == "add") for p, q in zip(a, b, strict=True)]
            start = [*passive, False].index(False)
            if start:
                upper = self.apply(operator, a[start:], b[start:]) if a[start:] else ()
                return (*map(max, a[:start], b[:start]), *upper)
        if (operator, operands) not in self._results:
            aig = self._aig
            gates = Operation(operator, (), ()).gates(aig, operands, shallow=False)
            operation = Operation(operator, operands, tuple(aig.add_input() for _ in gates))
            self._operations.append(operation)
            pairs = zip(gates, operation.result, strict=True)
            self._results[operator, operands] = tuple(new if aig.is_gate(lit) else lit for lit, new in pairs)
            work.spend(20 + 8 * len(operands[-1]) * (len(gates) // 2 if operator == "mul" else 1))
        return self._results[operator, operands]

    def words(self, roots: Sequence[int]) -> Words:
        needed, kept = {lit & ~1 for lit in roots}, []
        for operation in reversed(self._operations):
            if columns := [k for k, lit in enumerate(operation.result) if lit in needed]:
                kept.append(_narrowed(operation, columns))
                needed.update(lit & ~1 for operand in kept[-1].operands for lit in operand)
        kept.reverse()
        order = [FALSE, *self._inputs, *(lit for operation in kept for lit in operation.result)]
        number = {lit + sign: 2 * k + sign for k, lit in enumerate(order) for sign in (0, 1)}

        def renamed(bits: Sequence[int]) -> Bits:
            return tuple(number[lit] for lit in bits)

        cells = (Operation(o.operator, tuple(map(renamed, o.operands)), renamed(o.result)) for o in kept)
        return Words(tuple(cells), renamed(roots))


def _narrowed(operation: Operation, columns: Sequence[int]) -> Operation:
    """The cell without the columns on which the given ones do not depend."""
    operator = operation.operator
    if operator in _UPWARD:
        columns = range(columns[-1] + 1)
    elif operator not in _BY_COLUMN:
        return operation
    control = {"mux": 0, "shl": 1}.get(operator)
    operands = (
        bits if position == control else tuple(bits[k] for k in columns)
        for position, bits in enumerate(operation.operands)
    )
    return Operation(operator, tuple(operands), tuple(operation.result[k] for k in columns))
