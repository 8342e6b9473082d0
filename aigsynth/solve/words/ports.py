"""The words that the search works on: a relation's declared buses, or those that its names suggest."""

from typing import NamedTuple

from aigsynth.logic.graph import FALSE
from aigsynth.logic.structure import dependents
from aigsynth.logic.words import Bits
from aigsynth.model.relation import Relation

_MOST_WORDS = 24
"""On either side. With more, the pairs alone would use up the search."""
_MOST_BITS = 512
"""On either side: an array of 16 fields of 32 bits."""
_LEAST_WIDTH = 3
"""Unless some input is this wide, there is no arithmetic to find."""
_CLEARLY_MORE = 1.5
"""A ripple gives about twice as many, and rules without one give about as many."""


class Ports(NamedTuple):
    """The words of a relation, as its literals. An input bit that it lacks reads as 0."""

    inputs: list[Bits]
    outputs: list[Bits]
    signed: frozenset[Bits] = frozenset()
    """The inputs that are declared as signed."""


def recover(relation: Relation) -> Ports | None:
    """None if the ports are not a few words."""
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
    """A low bit starts the carries, so more gates depend on it. The outermost bits may be signs."""
    words = [bits for bits in ports.inputs + ports.outputs if len(bits) >= _LEAST_WIDTH]
    low, high = (
        sum(len(dependents(relation.aig, [relation.root], [bits[k]])) for bits in words) for k in (1, -2)
    )
    return high > _CLEARLY_MORE * low


def fields(word: Bits, width: int) -> list[Bits]:
    """The word as an array, lowest field first. The last may be short."""
    return [word[start : start + width] for start in range(0, len(word), width)]
