"""Operators on words: what each one computes, and the two ways in which they are joined.

A `WordGraph` marks the operators that a source stated on the gates that were made from them. `Words` is
a circuit that consists of operators, for the tools that have better structures for them than plain gates.

A word is any tuple of literals, lowest bit first, so slices, concatenations, extensions and constants
need no operator.

    operator                   operands               result
    add sub mul and or xor     a, b of n bits         n bits, modulo 2^n
    div mod                    a, b of n bits         n bits; the quotient is rounded toward zero
    lt eq                      a, b of n bits         1 bit
    shl shr                    a of n bits, amount    n bits; a signed `shr` fills with the sign
    mux                        select, then, else     as wide as `then` and `else`
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from aigsynth.logic import arithmetic
from aigsynth.logic.graph import FALSE, TRUE, Aig

Bits = tuple[int, ...]
Operator = Literal["add", "sub", "mul", "div", "mod", "and", "or", "xor", "lt", "eq", "shl", "shr", "mux"]

_CARRYING = ("add", "sub", "mul", "lt")
_WIDE = 8
"""An operator that reads fewer bits is a few look-up tables, which a carry chain would keep from merging."""


class Operation(NamedTuple):
    """One operator, with the literals of its operands and of its result."""

    operator: Operator
    operands: tuple[Bits, ...]
    result: Bits = ()
    signed: bool = False
    """Whether the operands are in two's complement. That changes only `div`, `mod`, `lt` and `shr`."""
    shallow: bool = False
    """Whether its gates take carries through a prefix network, where they would otherwise ripple."""

    @property
    def is_wide(self) -> bool:
        """Whether a synthesis tool is better served by the operator than by its gates."""
        reads = {lit >> 1 for bits in self.operands for lit in bits if lit > TRUE}
        return len(reads) >= _WIDE * (2 if self.operator == "mux" else 1)

    @property
    def is_gate(self) -> bool:
        """Whether it is a plain AND of two bits."""
        return self.operator == "and" and len(self.result) == 1

    @property
    def suits_word_form(self) -> bool:
        """Whether `Words` may hold it. Dividers are left out, since Verilog leaves x / 0 undefined."""
        return self.operator not in ("div", "mod") and not (self.signed and self.operator == "shr")

    def gates(self, aig: Aig) -> list[int]:
        """Build the result in `aig`, which holds the operands. This defines what each operator means."""
        *_, a, b = self.operands
        match self.operator:
            case "add":
                return arithmetic.add(aig, a, b, FALSE, self.shallow)
            case "sub":
                return arithmetic.subtract(aig, a, b, self.shallow)
            case "mul":
                return arithmetic.multiply(aig, a, b, self.shallow)
            case "div" | "mod":
                return arithmetic.divide(aig, a, b, self.signed)[self.operator == "mod"]
            case "and" | "or" | "xor":
                return list(map({"and": aig.and_, "or": aig.or_, "xor": aig.xor}[self.operator], a, b))
            case "lt":
                a, b = ((*bits[:-1], bits[-1] ^ self.signed) for bits in (a, b))
                return [arithmetic.less(aig, a, b, self.shallow)]
            case "eq":
                return [arithmetic.equal(aig, a, b)]
            case "shl":
                return arithmetic.shift_right(aig, a[::-1], b)[::-1]
            case "shr":
                return arithmetic.shift_right(aig, a, b, a[-1] if self.signed else FALSE)
            case "mux":
                return [aig.mux(self.operands[0][0], p, q) for p, q in zip(a, b, strict=True)]

    def mapped(self, image: Mapping[int, int]) -> "Operation":
        """The same operator on other literals. `image` gives a literal for each node."""
        operands = tuple(mapped(bits, image) for bits in self.operands)
        return self._replace(operands=operands, result=mapped(self.result, image))


def mapped(bits: Sequence[int], image: Mapping[int, int]) -> Bits:
    """The word over other literals. `image` gives a literal for each node."""
    return tuple([image[lit >> 1] ^ (lit & 1) for lit in bits])


@dataclass(frozen=True)
class WordGraph:
    """The word operators of a source, over the literals of the and-inverter graph that was made from it.

    Each result equals the low bits of its operator applied to its operands, for all values of the graph's
    inputs. The gates say everything without it, so operators may be left out, and no proof rests on one.
    They are in the order in which their last gates were made.
    """

    operations: tuple[Operation, ...] = ()

    def copied(self, source: Aig, target: Aig, leaves: Mapping[int, int]) -> "WordGraph":
        """The operators whose gates are in `target`, after `target.copy_from(source, roots, leaves)`."""
        if not self.operations:
            return self
        words = (bits for each in self.operations for bits in (*each.operands, each.result))
        lits, scratch = sorted({lit & ~1 for bits in words for lit in bits}), target.clone()
        absent = {lit: scratch.add_input() for lit in source.support(lits) if lit not in leaves}
        # Structural hashing finds the gates that `target` has. Any other gets a number beyond its last.
        copies = scratch.copy_from(source, lits, {**leaves, **absent})
        image = {lit >> 1: copy for lit, copy in zip(lits, copies, strict=True)}
        kept = []
        for operation in (each.mapped(image) for each in self.operations):
            columns = [k for k, lit in enumerate(operation.result) if lit >> 1 < len(target)]
            if any(target.is_gate(operation.result[k]) for k in columns):
                part = narrowed(operation, columns)
                if max(map(max, (*part.operands, part.result))) >> 1 < len(target):
                    kept.append(part)
        return WordGraph(tuple(dict.fromkeys(kept)))


def narrowed(operation: Operation, columns: Sequence[int]) -> Operation:
    """The operation without the columns on which these bits of its result do not depend."""
    if operation.operator in ("add", "sub", "mul", "shl"):
        columns = range(columns[-1] + 1)
    elif operation.operator not in ("and", "or", "xor", "mux"):
        return operation
    control = {"mux": 0, "shl": 1}.get(operation.operator)
    operands = tuple(
        bits if position == control else tuple(bits[k] for k in columns)
        for position, bits in enumerate(operation.operands)
    )
    return operation._replace(operands=operands, result=tuple(operation.result[k] for k in columns))


@dataclass(frozen=True)
class Words:
    """A circuit's word form: operations in topological order, and a literal for each output.

    Literals are numbered as in an and-inverter graph: 2k + 2 is input k, and the results of the operations
    follow. Plain logic among the operators is ANDs of one bit.
    """

    operations: tuple[Operation, ...]
    roots: Bits

    @property
    def has_carries(self) -> bool:
        """Whether there is wide arithmetic, which an FPGA's carry chain would serve."""
        return any(each.operator in _CARRYING and each.is_wide for each in self.operations)

    def with_shallow(self, shallow: bool) -> "Words":
        """The same operators, with this choice of gates for all their carries."""
        return replace(self, operations=tuple(each._replace(shallow=shallow) for each in self.operations))

    def evaluate(self, inputs: Sequence[int], build: Callable[[Operation], Sequence[int]]) -> Bits:
        """The outputs, where `build` gives the result of each operation.

        It gets the operands as `inputs` and its own earlier results, and `result` as it is numbered here.
        """
        image = dict(enumerate([FALSE, *inputs]))
        for operator, operands, result, signed, shallow in self.operations:
            operands = tuple([mapped(bits, image) for bits in operands])
            lits = build(Operation(operator, operands, result, signed, shallow))
            image.update(zip([lit >> 1 for lit in result], lits, strict=True))
        return mapped(self.roots, image)

    def instantiate(self, aig: Aig, inputs: Sequence[int]) -> list[int]:
        """Build gates for the operators in `aig` over `inputs`, and return the outputs there."""
        return list(self.evaluate(inputs, lambda operation: operation.gates(aig)))
