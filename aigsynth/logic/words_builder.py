"""Build a word form. Equal operations are shared, constants are folded, and unread bits are dropped."""

from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.words import Bits, Operation, Operator, Words, mapped, narrowed


class WordsBuilder:
    """Its literals are those of a scratch graph, in which the results of operations are inputs too."""

    def __init__(self, inputs: int) -> None:
        self._aig = Aig()
        self.inputs = tuple(self._aig.add_input() for _ in range(inputs))
        self._operations: list[Operation] = []
        self._results: dict[Operation, Bits] = {}

    def apply(self, operator: Operator, *operands: Bits) -> Bits:
        return self.add(Operation(operator, operands))

    def add(self, operation: Operation) -> Bits:
        """Add an operation on this builder's literals, and return its result. Its own is ignored."""
        assert operation.suits_word_form
        operation, (*_, a, b) = operation._replace(result=()), operation.operands
        if operation.operator in ("add", "sub"):
            # Below the first column that can carry, the bits are wires.
            is_sum = operation.operator == "add"
            passive = [q == FALSE or (p == FALSE and is_sum) for p, q in zip(a, b, strict=True)]
            if start := [*passive, False].index(False):
                upper = self.add(operation._replace(operands=(a[start:], b[start:]))) if a[start:] else ()
                return (*map(max, a[:start], b[:start]), *upper)
        if operation not in self._results:
            aig, gates = self._aig, operation.gates(self._aig)
            result = tuple(aig.add_input() for _ in gates)
            self._operations.append(operation._replace(result=result))
            pairs = zip(gates, result, strict=True)
            self._results[operation] = tuple(new if aig.is_gate(lit) else lit for lit, new in pairs)
            work.spend(20 + 8 * len(b) * (len(gates) // 2 if operation.operator == "mul" else 1))
        return self._results[operation]

    def add_gates(self, source: Aig, roots: Sequence[int], image: dict[int, int]) -> Bits:
        """Add the plain gates below `roots`, down to the nodes that `image` maps. It gains the new ones."""
        for gate in source.cone(roots, image):
            a, b = mapped((source.left[gate], source.right[gate]), image)
            (image[gate],) = self.apply("and", (a,), (b,))
        return mapped(roots, image)

    def words(self, roots: Sequence[int]) -> Words:
        """The word form with these outputs."""
        needed, kept = {lit & ~1 for lit in roots}, []
        for operation in reversed(self._operations):
            if columns := [k for k, lit in enumerate(operation.result) if lit in needed]:
                kept.append(narrowed(operation, columns))
                needed.update(lit & ~1 for operand in kept[-1].operands for lit in operand)
        kept.reverse()
        order = [FALSE, *self.inputs, *(lit for operation in kept for lit in operation.result)]
        image = {lit >> 1: 2 * k for k, lit in enumerate(order)}
        return Words(tuple(operation.mapped(image) for operation in kept), mapped(roots, image))
