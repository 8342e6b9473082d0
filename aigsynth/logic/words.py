"""A circuit of word operators, for the tools that have better structures for them than plain gates.

Bits are literals, numbered as in an and-inverter graph: 0 and 1 are the constants, 2k + 2 is input k,
the results of the cells follow, and an odd literal is negated. An operand is any tuple of literals,
lowest bit first, so slices, concatenations, extensions and constants need no cell.

    operator                   operands               result
    add sub mul and or xor     a, b of n bits         n bits, modulo 2^n
    lt slt eq                  a, b of n bits         1 bit; `slt` reads two's complement
    shl shr                    a of n bits, amount    n bits, filled with zeros
    mux                        select, then, else     as wide as `then` and `else`

Every operator is defined for all operands. There is no division, which Verilog leaves undefined for a
divisor of zero: a divider is a row of subtractions and multiplexers.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from aigsynth.logic import arithmetic
from aigsynth.logic.graph import FALSE, TRUE, Aig

Bits = tuple[int, ...]
Operator = Literal["add", "sub", "mul", "and", "or", "xor", "lt", "slt", "eq", "shl", "shr", "mux"]

_CARRYING = ("add", "sub", "mul", "lt", "slt")
_WIDE = 8
"""A cell that reads fewer bits is a few look-up tables, which a carry chain would keep from merging."""


@dataclass(frozen=True)
class Operation:
    """One cell. `result` holds positive literals, and only later cells read them."""

    operator: Operator
    operands: tuple[Bits, ...]
    result: Bits

    @property
    def is_wide(self) -> bool:
        """Whether the cell is worth handing over as such."""
        reads = {lit >> 1 for bits in self.operands for lit in bits if lit > TRUE}
        return len(reads) >= _WIDE * (2 if self.operator == "mux" else 1)

    def gates(self, aig: Aig, operands: Sequence[Sequence[int]], shallow: bool) -> list[int]:
        """Build the operator in `aig`, over literals of that graph. This defines what it means."""
        *_, a, b = operands
        match self.operator:
            case "add":
                return arithmetic.add(aig, a, b, FALSE, shallow)
            case "sub":
                return arithmetic.subtract(aig, a, b, shallow)
            case "mul":
                return arithmetic.multiply(aig, a, b, shallow)
            case "and" | "or" | "xor":
                return list(map({"and": aig.and_, "or": aig.or_, "xor": aig.xor}[self.operator], a, b))
            case "lt":
                return [arithmetic.less(aig, a, b, shallow)]
            case "slt":
                return [arithmetic.less(aig, [*a[:-1], a[-1] ^ 1], [*b[:-1], b[-1] ^ 1], shallow)]
            case "eq":
                return [arithmetic.equal(aig, a, b)]
            case "shl":
                return arithmetic.shift_right(aig, a[::-1], b)[::-1]
            case "shr":
                return arithmetic.shift_right(aig, a, b)
            case "mux":
                return [aig.mux(operands[0][0], p, q) for p, q in zip(a, b, strict=True)]


@dataclass(frozen=True)
class Words:
    """Cells in topological order, and a literal for each output of the circuit that carries them."""

    operations: tuple[Operation, ...]
    roots: Bits

    @property
    def has_carries(self) -> bool:
        """Whether a cell is wide arithmetic, which an FPGA's carry chain would serve."""
        return any(each.operator in _CARRYING and each.is_wide for each in self.operations)

    def instantiate(self, aig: Aig, inputs: Sequence[int], shallow: bool = False) -> list[int]:
        """Build gates for the cells in `aig` over `inputs`, and return the outputs there."""
        image = dict(enumerate([FALSE, *inputs]))

        def word(bits: Bits) -> list[int]:
            return [image[lit >> 1] ^ (lit & 1) for lit in bits]

        for operation in self.operations:
            result = operation.gates(aig, [word(bits) for bits in operation.operands], shallow)
            image.update(zip((lit >> 1 for lit in operation.result), result, strict=True))
        return word(self.roots)
