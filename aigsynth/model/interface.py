"""Ports as a designer sees them: declared buses, and the words that names such as `a[3]` make up.

This is the only place that takes the name of a bit apart.
"""

from collections.abc import Iterable, Sequence
from itertools import groupby
from typing import NamedTuple

_MOST_DIGITS = 9
"""An index fits in Verilog's 32-bit integer. Anything longer is just a part of the name."""


class Bus(NamedTuple):
    """A port as it was declared. `indices` starts at the least significant bit, and is None for a scalar."""

    name: str
    direction: str
    indices: range | None = None
    signed: bool = False

    @property
    def bits(self) -> list[str]:
        """What a circuit calls its bits, from the least significant."""
        return [self.name] if self.indices is None else [f"{self.name}[{index}]" for index in self.indices]


class Interface(NamedTuple):
    """How a specification was declared, which the names of its bits do not tell. Its circuits inherit it."""

    origin: str = ""
    """What the circuit was made from, in a few words."""
    buses: tuple[Bus, ...] = ()
    """The ports in their order, if the source declares them."""
    parameters: tuple[tuple[str, str], ...] = ()
    """The parameters that were set, each with its value as Verilog spells it."""


class Word(NamedTuple):
    """Bits that belong together. A port without an index is a word of one bit."""

    name: str
    bits: dict[int, int]
    """What the caller gave for each bit, by its weight. Without a declaration, that is its index."""
    is_vector: bool = True
    signed: bool = False

    @property
    def ordered(self) -> list[int]:
        """The bits from the least significant."""
        return [self.bits[weight] for weight in sorted(self.bits)]

    @property
    def spelling(self) -> str:
        """The name with the ranges of its weights, as in `a[7:4,1]`."""
        # Within a run of neighbours, an index and its place in the list have the same sum.
        descending = enumerate(sorted(self.bits, reverse=True))
        runs = [[index for _, index in run] for _, run in groupby(descending, key=sum)]
        ranges = [f"{run[0]}:{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs]
        return f"{self.name}[{','.join(ranges)}]" if self.is_vector else self.name

    @property
    def indices(self) -> range | None:
        """The range of the weights, if there are several and none is missing between them."""
        span = range(min(self.bits), max(self.bits) + 1)
        return span if len(span) == len(self.bits) > 1 else None


def split_index(name: str) -> tuple[str, int | None]:
    """`a[3]` as ("a", 3), and `m[1][-2]` as ("m[1]", -2). Any other name is whole, and has no index."""
    stem, _, rest = name.rpartition("[")
    digits = rest[:-1].removeprefix("-")
    if (
        stem
        and rest.endswith("]")
        and digits.isascii()
        and digits.isdecimal()
        and len(digits) <= _MOST_DIGITS
    ):
        return stem, int(rest[:-1])
    return name, None


def base_name(name: str) -> str:
    """The name up to its first index, so `m` for `m[1][2]` and for `m[1].valid`."""
    return name.partition("[")[0]


def group_words(ports: Iterable[tuple[str, int]], declared: Sequence[Bus] = ()) -> list[Word]:
    """Sort named bits into words, which are in the order of their first bits.

    A bit of a declared vector has the weight that Verilog gives it. The others go by their names.
    """
    vectors = (bus for bus in declared if bus.indices is not None)
    places = {bit: (bus, weight) for bus in vectors for weight, bit in enumerate(bus.bits)}
    words: dict[str | int, Word] = {}
    for position, (name, value) in enumerate(ports):
        bus, weight = places.get(name, (None, None))
        stem, weight = (bus.name, weight) if bus else split_index(name)
        if weight is None or (stem in words and weight in words[stem].bits):
            words[position] = Word(name, {0: value}, is_vector=False)
            continue
        word = words.get(stem) or words.setdefault(stem, Word(stem, {}))
        word.bits[weight] = value
        if bus and bus.signed and weight + 1 == len(bus.indices or ()):
            words[stem] = word._replace(signed=True)
    return list(words.values())
