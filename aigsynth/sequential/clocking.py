"""Turn flip-flops into a machine that can do all that they can, whatever their clocks and resets do.

- With several clocks, any of them may tick in a step, and each sees the others' registers as free inputs.
- A clock that logic makes may never tick, not even during the reset.
- A step may be a pulse of asynchronous controls with no edge. One that logic makes may pulse at any time.
- Whatever is not listed as a flip-flop, such as a latch or a memory, is a free input.
"""

from collections import defaultdict
from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

from aigsynth.errors import InputError
from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.machine import Machine

_CLEAR_MAJORITY = 4
"""A level is taken for the active one if it alone settles this many times as many registers as the other."""


class FlipFlop(NamedTuple):
    name: str
    state: int
    next: int
    """What it takes at an edge, with its enable and synchronous reset."""
    initial: bool | None
    clock: Hashable
    """Equal for those that share an edge."""
    is_gated: bool = False
    """Whether the clock is anything but a port."""
    forces: Sequence[tuple[int, int]] = ()
    """Where each asynchronous control is active, and the value that it gives. The strongest is first."""


class Clocked(NamedTuple):
    machine: Machine
    first_step: Mapping[int, int] | None
    """With a reset, the values of the machine's inputs in the step that applies it."""


def clocked(aig: Aig, flops: Sequence[FlipFlop], reset: int | None = None) -> Clocked:
    """`reset` is the literal of an input that is 1 from the start, through an edge of each clock port."""
    domains: dict[Hashable, list[FlipFlop]] = defaultdict(list)
    for flop in flops:
        domains[flop.clock].append(flop)
    states = [flop.state for flop in flops]
    controls = {active: active for flop in flops for active, _ in flop.forces}
    between_edges = aig.add_input() if controls else FALSE
    for lit in controls:
        is_input = lit > TRUE and not aig.is_gate(lit) and lit & ~1 not in states
        if not is_input and lit != FALSE:
            controls[lit] = aig.mux(between_edges, aig.add_input(), lit)
    is_pulse = aig.and_(between_edges, aig.any_(controls.values()))
    # An asynchronous reset is often over before the clock starts, so no edge is counted on then.
    first_step = {between_edges: FALSE} if controls and reset not in controls else {}
    nexts: dict[int, int] = {}
    for members in domains.values():
        is_gated = any(flop.is_gated for flop in members)
        ticks = aig.add_input() if is_gated or len(domains) > 1 else TRUE
        if ticks != TRUE and not is_gated:
            first_step[ticks] = TRUE
        own = [flop.state for flop in members]
        lits = [_stepped(aig, flop, aig.and_(ticks, is_pulse ^ 1), controls) for flop in members]
        foreign = set(states).intersection(aig.support(lits)).difference(own)
        lits = aig.substitute(lits, {lit: aig.add_input() for lit in sorted(foreign)})
        nexts.update(zip(own, lits, strict=True))
    initial = [aig.add_input() if flop.initial is None else int(flop.initial) for flop in flops]
    machine = Machine(aig, states, initial, [nexts[lit] for lit in states], [flop.name for flop in flops])
    return Clocked(machine, None if reset is None else first_step | asserted(reset))


def _stepped(aig: Aig, flop: FlipFlop, at_edge: int, controls: Mapping[int, int]) -> int:
    lit = aig.mux(at_edge, flop.next, flop.state)
    for active, value in reversed(flop.forces):
        lit = aig.mux(controls[active], value if value in (FALSE, TRUE) else aig.add_input(), lit)
    return lit


def asserted(lit: int) -> dict[int, int]:
    """The value of an input that makes its literal 1."""
    return {lit & ~1: TRUE ^ (lit & 1)}


def parse_reset(text: str, ports: Mapping[str, int]) -> tuple[str, bool | None]:
    """The port that `NAME`, `NAME=0`, `NAME=1`, `!NAME` or `~NAME` names, and its active level if stated."""
    if text in ports:
        return text, None
    if text.startswith(("!", "~")):
        return text[1:], False
    if text.endswith(("=0", "=1")):
        return text[:-2], text.endswith("1")
    return text, None


def find_reset(aig: Aig, flops: Sequence[FlipFlop], ports: Mapping[str, int], text: str) -> tuple[str, int]:
    """The name of the reset that the user's text means, and the literal that is 1 while it is active."""
    name, level = parse_reset(text, ports)
    if name not in ports:
        raise InputError(f"the reset {quoted(name)} is not an input; {near(name, ports)}")
    if level is None:
        level = active_level(name, [settled_counts(aig, flops, ports[name])])
    return name, ports[name] ^ (not level)


def settled_counts(aig: Aig, flops: Sequence[FlipFlop], port: int) -> tuple[int, int]:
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


def settled(aig: Aig, flops: Sequence[FlipFlop], active: int) -> set[int]:
    """The registers that a literal gives a constant value, whatever the state and the other inputs."""
    lits = []
    for flop in flops:
        lit = flop.next
        for control, value in reversed(flop.forces):
            lit = aig.mux(control, value, lit)
        lits.append(lit)
    values = aig.substitute(lits, asserted(active))
    return {flop.state for flop, value in zip(flops, values, strict=True) if value in (FALSE, TRUE)}
