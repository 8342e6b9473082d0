"""Write word operators as Verilog: one `assign` for each, such as `assign y = b - a;`.

Operands and results are spelt at their exact widths, so Verilog's rules for extension never come into play.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from aigsynth.logic.graph import TRUE
from aigsynth.logic.words import Bits, Operation, Words

_SYMBOLS = {"add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^"}
_SYMBOLS |= {"lt": "<", "eq": "==", "shl": "<<", "shr": ">>"}
_BIT = re.compile(r"(\w+)\[([0-9]+)\]")


def statements(
    words: Words, inputs: Sequence[str], outputs: Sequence[Sequence[str]], prefix: str
) -> Iterator[str]:
    """`inputs` spells each input bit, and `outputs` those of each output port. `prefix` starts a wire."""
    roots = iter(words.roots)
    ports = [(tuple(next(roots) for _ in pins), pins) for pins in outputs]
    driven = dict(ports)
    names = dict(zip(range(2, 2 * len(inputs) + 2, 2), inputs, strict=True))
    wires = []
    for number, operation in enumerate(words.operations, 1):
        wire, width = f"{prefix}{number}", len(operation.result)
        if operation.result not in driven:
            wires.append(f"  wire [{width - 1}:0] {wire};" if width > 1 else f"  wire {wire};")
        pins = driven.get(operation.result) or (
            [f"{wire}[{k}]" for k in range(width)] if width > 1 else [wire]
        )
        names.update(zip(operation.result, pins, strict=True))
    speller = _Speller(names, [pin for pins in outputs for pin in pins])
    yield from wires
    for operation in words.operations:
        yield f"  assign {speller.word(operation.result)} = {speller.expression(operation)};"
    for bits, pins in ports:
        if [names.get(lit) for lit in bits] != list(pins):
            yield f"  assign {speller.run(pins)} = {speller.word(bits)};"


class _Speller:
    def __init__(self, names: dict[int, str], outputs: Sequence[str]) -> None:
        self._names = names
        self._widths: dict[str, set[int]] = {}
        for pin in [*names.values(), *outputs]:
            if bit := _BIT.fullmatch(pin):
                self._widths.setdefault(bit[1], set()).add(int(bit[2]))

    def expression(self, operation: Operation) -> str:
        *select, a, b = map(self.word, operation.operands)
        if operation.operator == "mux":
            return f"{select[0]} ? {a} : {b}"
        if operation.signed:
            return f"$signed({a}) < $signed({b})"
        return f"{a} {_SYMBOLS[operation.operator]} {b}"

    def word(self, bits: Bits) -> str:
        parts = []
        for is_constant, group in groupby(bits, key=lambda lit: lit <= TRUE):
            lits = list(group)
            if is_constant:
                parts.append(f"{len(lits)}'d{sum(lit << place for place, lit in enumerate(lits))}")
            while lits and not is_constant:
                count, text = self._longest_part(lits)
                parts.append(text)
                del lits[:count]
        return parts[0] if len(parts) == 1 else f"{{{', '.join(reversed(parts))}}}"

    def run(self, pins: Sequence[str]) -> str:
        """One pin, or neighbouring bits of one vector."""
        low, high = _BIT.fullmatch(pins[0]), _BIT.fullmatch(pins[-1])
        if not low or not high or len(pins) == 1:
            return pins[0]
        return low[1] if len(pins) == len(self._widths[low[1]]) else f"{low[1]}[{high[2]}:{low[2]}]"

    def _longest_part(self, lits: Sequence[int]) -> tuple[int, str]:
        """The replication or the slice at the start, and how many bits it takes."""
        sign, first = "~" * (lits[0] & 1), self._names[lits[0] & ~1]
        copies = len(list(next(groupby(lits))[1]))
        if copies > 1:
            return copies, f"{{{copies}{{{sign}{first}}}}}"
        pins, bit = [first], _BIT.fullmatch(first)
        for lit in lits[1:] if bit else ():
            following = bit and f"{bit[1]}[{int(bit[2]) + len(pins)}]"
            if (lit ^ lits[0]) & 1 or self._names[lit & ~1] != following:
                break
            pins.append(self._names[lit & ~1])
        return len(pins), sign + self.run(pins)
