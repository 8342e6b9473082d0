"""The words that the search works on: a relation's declared buses, or those that its names suggest."""

from typing import NamedTuple

from aigsynth.kernel import dependents
from aigsynth.logic.graph import FALSE
from aigsynth.logic.words import Bits
from aigsynth.model.relation import Relation

_MOST_WORDS = 24
"""The limit on input words, and on output words. With more, trying all pairs would use up the search."""
_MOST_BITS = 512
"""The limit on input bits, and on output bits. It allows an array of 16 fields of 32 bits."""
_LEAST_WIDTH = 3
"""Unless some input is this wide, there is no arithmetic to find."""
_MOST_COMPUTED = 6
"""Of the words that the rules compute, the last so many are operands. Each one multiplies the search."""
_CLEARLY_MORE = 1.5
"""In a ripple, about twice as many gates depend on a low bit as on a high one. Elsewhere as many do."""


class Ports(NamedTuple):
    """The words of a relation, as its literals. An input bit that it lacks reads as 0."""

    inputs: list[Bits]
    outputs: list[Bits]
    signed: frozenset[Bits] = frozenset()
    """The inputs that are declared as signed."""


def recover(relation: Relation) -> Ports | None:
    """The relation's words, or None if they are too many, too wide or too narrow for the search."""
    if max(len(relation.inputs), len(relation.outputs)) > _MOST_BITS:
        return None
    inputs, outputs = relation.input_words, relation.output_words
    widest = max((len(word.bits) for word in inputs), default=0)
    if max(len(inputs), len(outputs)) > _MOST_WORDS or widest < _LEAST_WIDTH:
        return None
    spans = [range(min(word.bits), max(word.bits) + 1) for word in inputs]
    if sum(map(len, spans)) > _MOST_BITS:
        return None
    filled = [tuple(word.bits.get(k, FALSE) for k in span) for word, span in zip(inputs, spans, strict=True)]
    signed = frozenset(bits for bits, word in zip(filled, inputs, strict=True) if word.signed)
    return Ports(filled, [tuple(word.ordered) for word in outputs], signed)


def mirrored(ports: Ports) -> Ports:
    """The same words with their lowest index as the most significant bit, as in `input [0:7] a`."""
    return Ports([bits[::-1] for bits in ports.inputs], [bits[::-1] for bits in ports.outputs])


def seem_mirrored(relation: Relation, ports: Ports) -> bool:
    """Whether the highest indices look like the least significant bits.

    A low bit starts the carries, so more gates depend on it. The outermost bits are skipped, since the
    sign of a word has many readers too.
    """
    words = [bits for bits in ports.inputs + ports.outputs if len(bits) >= _LEAST_WIDTH]
    low, high = (
        sum(len(dependents(relation.aig, [relation.root], [bits[k]])) for bits in words) for k in (1, -2)
    )
    return high > _CLEARLY_MORE * low


def computed_words(relation: Relation) -> list[tuple[Bits, bool]]:
    """The words that the rules compute from inputs alone and then combine with outputs, each with its sign.

    They come from the word graph, so only rules in Verilog have any.
    """
    aig, operations, found = relation.aig, relation.word_graph.operations, []
    chosen = dependents(aig, [relation.root], relation.ys) if operations else set()
    for operation in (
        each for each in reversed(operations) if any(lit >> 1 in chosen for lit in each.result)
    ):
        for bits in operation.operands:
            # An extension with zeros or with the sign is no part of the word.
            signed = bits[-1] != FALSE and (operation.signed or bits[-2:-1] == bits[-1:])
            while len(bits) > 1 and bits[-1] == (bits[-2] if signed else FALSE):
                bits = bits[:-1]
            is_known = chosen.isdisjoint(lit >> 1 for lit in bits)
            if is_known and len(bits) >= _LEAST_WIDTH and any(map(aig.is_gate, bits)):
                found.append((bits, signed))
    return list(dict.fromkeys(found))[:_MOST_COMPUTED]


def fields(word: Bits, width: int) -> list[Bits]:
    """The word as an array, lowest field first. The last may be short."""
    return [word[start : start + width] for start in range(0, len(word), width)]
