"""The option --reset: which input the user means, and at which level it resets the registers."""

from collections.abc import Mapping, Sequence

from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.register import Register, fold

_CLEAR_MAJORITY = 4
"""A level is taken for the active one if it alone settles this many times as many registers as the other."""


def asserted(lit: int) -> dict[int, int]:
    """The substitution that makes `lit`, a literal of an input, true."""
    return {lit & ~1: TRUE ^ (lit & 1)}


def parse_reset(text: str, ports: Mapping[str, int]) -> tuple[str, bool | None]:
    """The port that `NAME`, `NAME=0`, `NAME=1`, `!NAME` or `~NAME` names, and its active level if stated."""
    name, level = text, None
    if text not in ports and text.startswith(("!", "~")):
        name, level = text[1:], False
    elif text not in ports and text.endswith(("=0", "=1")):
        name, level = text[:-2], text.endswith("1")
    if name not in ports:
        raise InputError(f"the reset {quoted(name)} is not an input; {near(name, ports)}")
    return name, level


def find_reset(
    aig: Aig, flops: Sequence[Register[int]], ports: Mapping[str, int], text: str
) -> tuple[str, int]:
    """The name of the reset that the user's text means, and the literal that is 1 while it is active."""
    name, level = parse_reset(text, ports)
    if level is None:
        level = active_level(name, [settled_counts(aig, flops, ports[name])])
    return name, ports[name] ^ (not level)


def settled_counts(aig: Aig, flops: Sequence[Register[int]], port: int) -> tuple[int, int]:
    """How many registers get a constant value only while an input is 0, and how many only while it is 1."""
    low, high = settled(aig, flops, port ^ 1), settled(aig, flops, port)
    return len(low - high), len(high - low)


def active_level(name: str, counts: Sequence[tuple[int, int]]) -> bool:
    """The level at which a reset acts, from the `settled_counts` of each module that it goes to."""
    low, high = (sum(pair[level] for pair in counts) for level in (0, 1))
    if max(low, high) < max(1, _CLEAR_MAJORITY * min(low, high)):
        cause = f"cannot tell at which level {quoted(name)} resets the registers"
        raise InputError(f"{cause}; give it as {name}=1 or {name}=0")
    return high > low


def settled(aig: Aig, flops: Sequence[Register[int]], active: int) -> set[int]:
    """The registers that get a constant while `active` is true, whatever the state and the other inputs."""
    lits = [fold(aig, flop.controls, flop.next, flop.state) for flop in flops]
    values = aig.substitute(lits, asserted(active))
    return {flop.state for flop, value in zip(flops, values, strict=True) if value in (FALSE, TRUE)}
