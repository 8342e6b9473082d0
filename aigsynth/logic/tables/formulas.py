"""Short formulas for the truth tables of a few inputs.

This is disjoint-support decomposition by trying every split of the inputs, with Shannon's expansion for
what does not split. The work doubles with each input, so it is for LUTs and cells only.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import Literal, NamedTuple

from aigsynth.logic.graph import Aig
from aigsynth.logic.tables import all_rows, cofactors, support


class Formula(NamedTuple):
    """`value` is that of a constant, or the number of an input. The operands of `?` are as in C."""

    operator: Literal["constant", "input", "~input", "&", "|", "^", "?"]
    operands: tuple["Formula", ...] = ()
    value: int = 0


@lru_cache(maxsize=1 << 16)
def formula(table: int, inputs: int) -> Formula:
    used, full = support(table, inputs), all_rows(inputs)
    if not used:
        return Formula("constant", value=table & 1)
    if len(used) == 1:
        return Formula("~input" if table & 1 else "input", value=used[0])

    def without(rest: int, dropped: Sequence[int], either: bool) -> int:
        """Drop inputs: with `either` by existential quantification, and otherwise by setting them to 0."""
        for k in dropped:
            low, high = cofactors(rest, k, inputs)
            rest = low | high if either else low
        return rest

    for choice in range(1, 1 << (len(used) - 1)):
        first = [k for place, k in enumerate(used) if (choice >> place) & 1]
        # The larger part comes first, so that a chain of one operator leans left, as Verilog reads it.
        sides = first, [k for k in used if k not in first]
        a, b = (without(table, side, either=True) for side in sides)
        if a & b == table:
            return Formula("&", (formula(a, inputs), formula(b, inputs)))
        a, b = (full ^ without(full ^ table, side, either=True) for side in sides)
        if a | b == table:
            return Formula("|", (formula(a, inputs), formula(b, inputs)))
        b = without(table, sides[1], either=False)
        if set(support(b ^ table, inputs)).isdisjoint(first):
            return Formula("^", (formula(b ^ table, inputs), formula(b, inputs)))
    return _expansion(table, used, inputs)


def build(aig: Aig, table: int, leaves: Sequence[int]) -> int:
    """The literal in `aig` that is this function of `leaves`."""

    def gates(part: Formula) -> int:
        if part.operator == "constant":
            return part.value
        if not part.operands:
            return leaves[part.value] ^ (part.operator == "~input")
        operands = [gates(operand) for operand in part.operands]
        if part.operator == "?":
            return aig.mux(*operands)
        return {"&": aig.and_, "|": aig.or_, "^": aig.xor}[part.operator](*operands)

    return gates(formula(table, len(leaves)))


def _expansion(table: int, used: list[int], inputs: int) -> Formula:
    """Expand by the input that leaves the fewest others in the two halves."""
    k = min(used, key=lambda k: sum(len(support(half, inputs)) for half in cofactors(table, k, inputs)))
    low, high = cofactors(table, k, inputs)
    then, otherwise = formula(high, inputs), formula(low, inputs)
    if not low & ~high:
        return Formula("|", (Formula("&", (Formula("input", value=k), then)), otherwise))
    if not high & ~low:
        return Formula("|", (Formula("&", (Formula("~input", value=k), otherwise)), then))
    return Formula("?", (Formula("input", value=k), then, otherwise))
