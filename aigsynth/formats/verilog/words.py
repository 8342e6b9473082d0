"""Write word operators as Verilog: one `assign` for each, such as `assign y = b - a;`.

Operands and results are spelt at their exact widths, so Verilog's rules for extension never come into play.
"""

from collections.abc import Iterator, Sequence
from itertools import groupby

from aigsynth.logic.graph import TRUE
from aigsynth.logic.words import Bits, Operation, Words
from aigsynth.model.interface import group_words, split_index

_SYMBOLS = {"add": "+", "sub": "-", "mul": "*", "and": "&", "or": "|", "xor": "^"}
_SYMBOLS |= {"lt": "<", "eq": "==", "shl": "<<", "shr": ">>"}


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
    """Spells words and operations in Verilog. `names` has the pin of each positive literal."""

    def __init__(self, names: dict[int, str], outputs: Sequence[str]) -> None:
        self._names = names
        pins = dict.fromkeys([*names.values(), *outputs], 0)
        self._widths = {word.name: len(word.bits) for word in group_words(pins.items())}

    def expression(self, operation: Operation) -> str:
        *select, a, b = map(self.word, operation.operands)
        if operation.operator == "mux":
            return f"{select[0]} ? {a} : {b}"
        if operation.operator == "lt" and operation.signed:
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
        (vector, low), (_, high) = split_index(pins[0]), split_index(pins[-1])
        if len(pins) == 1:
            return pins[0]
        return vector if len(pins) == self._widths[vector] else f"{vector}[{high}:{low}]"

    def _longest_part(self, lits: Sequence[int]) -> tuple[int, str]:
        """The replication or the slice at the start, and how many bits it takes."""
        sign, first = "~" * (lits[0] & 1), self._names[lits[0] & ~1]
        copies = len(list(next(groupby(lits))[1]))
        if copies > 1:
            return copies, f"{{{copies}{{{sign}{first}}}}}"
        pins, (vector, low) = [first], split_index(first)
        for lit in lits[1:]:
            if low is None or (lit ^ lits[0]) & 1 or self._names[lit & ~1] != f"{vector}[{low + len(pins)}]":
                break
            pins.append(self._names[lit & ~1])
        return len(pins), sign + self.run(pins)
