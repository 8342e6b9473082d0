"""Guess invariants: claims that all the simulated states meet. Nothing here is proved."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from operator import or_

from aigsynth.kernel import Supports, dependents
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE
from aigsynth.logic.masks import bits
from aigsynth.model.interface import group_words
from aigsynth.model.machine import Machine
from aigsynth.sequential.invariants.claims import Claim, Codes, Equal, Fact, classes, widened
from aigsynth.sequential.simulation import Visits

_MOST_PAIRS = 8000
"""Each question to SAT assumes every claim, so more than these would use up the budget."""
_MOST_PAIRED = 1500
"""Pairs are sought among this many registers, since the time goes with the square."""
_SMALL_GROUP, _WIDEST_GROUP, _MOST_GROUPS = 8, 64, 300
"""A group is a set of registers whose codes are collected. Gates make many groups, so theirs must be small.
Buses and loops may be wider. Each group is a claim that SAT must carry, so their number is limited too."""
_WIDEST_CONTROL = 16
"""A wider bus is taken for data. Its bits bring thousands of false guesses, and hardly a useful one."""
_MOST_CODES, _MOST_CODES_IN_ALL, _SMALL_MACHINE = 1024, 1 << 14, 32
"""The most codes of a group. A small machine as a whole may have more, to get its exact reachable set."""


def control_registers(machine: Machine) -> list[int]:
    """The registers that are likely to be control: all but the bits of wide buses."""
    words = group_words(zip(machine.names, machine.states, strict=True))
    data = {lit for word in words if len(word.bits) > _WIDEST_CONTROL for lit in word.ordered}
    return [lit for lit in machine.states if lit not in data]


def gates_over(machine: Machine, registers: Sequence[int]) -> list[int]:
    """The gates of the next states that read nothing but these registers."""
    others = {*machine.free_inputs(), *machine.states}.difference(registers)
    impure = dependents(machine.aig, machine.nexts, others)
    return [2 * gate for gate in machine.aig.cone(machine.nexts) if gate not in impure]


def equalities(machine: Machine, signals: Sequence[int], visits: Visits) -> list[Equal]:
    """Classes of the signals that were always constant or equal, in either polarity."""
    aig, signals = machine.aig, [FALSE, *signals]
    pairs = zip(signals, visits.signatures(aig, signals), strict=True)
    # Each signal takes the polarity in which it is 0 in the first state.
    return classes(aig, {lit ^ (values & 1): values ^ (visits.mask * (values & 1)) for lit, values in pairs})


def words(machine: Machine, registers: Sequence[int], visits: Visits) -> list[Codes]:
    """The codes of the groups that a designer would name: buses, and loops of registers."""
    reads = _reads(machine, registers, Supports(machine.aig, machine.nexts, registers))
    groups = [*_named_alike(machine, registers), *_loops(reads)]
    claims = _codes(machine, registers, groups, visits, _MOST_CODES)
    if len(registers) <= _SMALL_MACHINE:
        claims += _codes(machine, registers, [(1 << len(registers)) - 1], visits, _MOST_CODES_IN_ALL)
    return claims


def relations(
    machine: Machine, registers: Sequence[int], visits: Visits, roots: Sequence[int]
) -> list[Claim]:
    """Clauses over two registers, and the codes of small groups that feed one gate or one another."""
    aig, roots = machine.aig, [*roots, *machine.nexts]
    supports = Supports(aig, roots, registers)
    apart = _never_together(registers[:_MOST_PAIRED], visits, {supports[root >> 1] for root in roots})
    meeting = {supports[gate] for gate in aig.cone(roots)}
    meeting.update(_neighbourhoods(_reads(machine, registers, supports)))
    small = [group for group in sorted(meeting) if group.bit_count() <= _SMALL_GROUP]
    groups = [*_cliques(registers, apart), *_maximal(small)]
    pairs = [Fact(aig.and_(a, b) ^ 1, (a ^ 1, b ^ 1)) for a, b in apart]
    return [*pairs, *_codes(machine, registers, groups, visits, _MOST_CODES, narrowest=3)]


# From here on, a set of registers is a mask over their positions.


def _codes(
    machine: Machine,
    registers: Sequence[int],
    groups: Sequence[int],
    visits: Visits,
    most: int,
    narrowest: int = 2,
) -> list[Codes]:
    fitting = [group for group in dict.fromkeys(groups) if narrowest <= group.bit_count() <= _WIDEST_GROUP]
    empty = [
        Codes(FALSE, [registers[k] for k in bits(group)], frozenset(), most)
        for group in fitting[:_MOST_GROUPS]
    ]
    return [claim for each in empty for claim in widened(machine.aig, each, visits.columns, visits.mask)]


def _reads(machine: Machine, registers: Sequence[int], supports: Supports) -> list[int]:
    """For each register, the set of registers that its next state reads."""
    nexts = dict(zip(machine.states, machine.nexts, strict=True))
    return [supports[nexts[lit] >> 1] for lit in registers]


def _never_together(registers: Sequence[int], visits: Visits, cones: set[int]) -> list[tuple[int, int]]:
    """Pairs of literals that were never both 1, though each was. Those in one of the `cones` come first."""
    signatures = {
        lit ^ sign: visits.columns[lit] ^ (sign * visits.mask) for lit in registers for sign in (0, 1)
    }
    lits = [lit for lit, signature in signatures.items() if signature and signatures[lit ^ 1]]
    # Most pairs are refuted by the latest few states, which is much cheaper.
    short = [(lit, signatures[lit] & ((1 << 256) - 1)) for lit in lits]
    pairs = []
    for k, (a, latest) in enumerate(short):
        suspects = [b for b, other in short[k + 1 :] if not latest & other and b != a ^ 1]
        pairs += [(a, b) for b in suspects if not signatures[a] & signatures[b]]
        work.spend((len(short) - k) // 16 + len(suspects) * (1 + visits.size // 32768))
    places = {lit >> 1: k for k, lit in enumerate(registers)}
    met = {node: reduce(or_, (cone for cone in cones if (cone >> k) & 1), 0) for node, k in places.items()}
    pairs.sort(key=lambda pair: not (met[pair[0] >> 1] >> places[pair[1] >> 1]) & 1)
    return pairs[:_MOST_PAIRS]


def _cliques(registers: Sequence[int], apart: Sequence[tuple[int, int]]) -> Iterator[int]:
    """Registers of which at most one was active at a time, gathered greedily. They may be one-hot."""
    places = {lit >> 1: k for k, lit in enumerate(registers)}
    rivals: dict[int, set[int]] = defaultdict(set)
    for a, b in apart:
        rivals[a].add(b)
        rivals[b].add(a)
    unused = set(rivals)
    for first in sorted(rivals):
        clique, joinable = 0, {first} & unused
        while joinable:
            lit = max(sorted(joinable), key=lambda each: len(rivals[each]))
            clique |= 1 << places[lit >> 1]
            unused.remove(lit)
            joinable = rivals[lit] & (unused if lit == first else joinable)
        yield clique


def _named_alike(machine: Machine, registers: Sequence[int]) -> list[int]:
    """Registers whose names differ only in a last number, as in `q[3]`, `q_3` or `q<3>`."""
    names = dict(zip(machine.states, machine.names, strict=True))
    groups: dict[str, int] = defaultdict(int)
    for k, lit in enumerate(registers):
        groups[re.sub(r"\d+\W?$", "", names[lit])] |= 1 << k
    return list(groups.values())


def _loops(reads: Sequence[int]) -> Iterator[int]:
    """Each strongly connected set of registers, alone and with all that it depends on over time."""
    closures = [_closure(reads, k, _WIDEST_GROUP + 1) for k in range(len(reads))]
    for closure in dict.fromkeys(closures):
        if closure.bit_count() <= _WIDEST_GROUP:
            loop = sum(1 << k for k in bits(closure) if closures[k] == closure)
            if loop.bit_count() > 1:
                yield from (loop, closure)


def _neighbourhoods(reads: Sequence[int]) -> Iterator[int]:
    """Each register with those that it reads, and with those that read it."""
    readers = [1 << k for k in range(len(reads))]
    for k, mask in enumerate(reads):
        if mask.bit_count() <= _SMALL_GROUP:
            yield mask | (1 << k)
            for place in bits(mask):
                readers[place] |= 1 << k
    yield from readers


def _closure(reads: Sequence[int], start: int, enough: int) -> int:
    """The registers that one depends on over time. The walk stops once it has found `enough`."""
    found, fresh = 0, 1 << start
    while fresh and (found := found | fresh).bit_count() < enough:
        fresh = reduce(or_, (reads[k] for k in bits(fresh))) & ~found
    return found


def _maximal(groups: Sequence[int]) -> list[int]:
    """The groups that are part of no other, the largest first."""
    kept: list[int] = []
    for group in sorted(groups, key=int.bit_count, reverse=True):
        if len(kept) < _MOST_GROUPS and all(group & ~other for other in kept):
            kept.append(group)
    return kept
