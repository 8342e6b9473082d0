"""Views of a formula that its shape alone gives: clauses, polarities and supports."""

from collections.abc import Iterable, Mapping, Sequence

from aigsynth.aig.graph import Aig
from aigsynth.model import work
from aigsynth.model.errors import InternalError

Clause = tuple[int, ...]
"""An OR of literals, in ascending order. A literal may be a gate."""


def mux_parts(aig: Aig, lit: int) -> tuple[int, int, int] | None:
    """(select, then, otherwise) if `lit` is a multiplexer or an XOR."""
    left, right = aig.left, aig.right
    a, b = left[lit >> 1], right[lit >> 1]
    if a & b & 1 and left[a >> 1] and left[b >> 1]:
        p, q, r, s = left[a >> 1], right[a >> 1], left[b >> 1], right[b >> 1]
        flip = lit & 1 ^ 1
        for select, then in ((p, q), (q, p)):
            if select ^ 1 in (r, s):
                return select, then ^ flip, (r if s == select ^ 1 else s) ^ flip
    return None


def clauses_of(aig: Aig, conjunct: int) -> list[Clause]:
    """Clauses that together equal `conjunct`.

    There is one as a rule. A multiplexer gives two, and a conjunction that variables imply is spread
    over its parts, if either side is short.
    """
    conjuncts, left = aig.conjuncts, aig.left
    if mux := mux_parts(aig, conjunct):
        select, then, otherwise = mux
        cubes = [conjuncts(select) + conjuncts(then ^ 1), conjuncts(select ^ 1) + conjuncts(otherwise ^ 1)]
    else:
        cubes = [conjuncts(conjunct ^ 1)]
    clauses: list[Clause] = []
    for cube in cubes:
        lits = {lit ^ 1 for lit in cube}
        if lits.isdisjoint(cube):
            clause = tuple(sorted(lits))
            last = clause[-1] if clause else 0
            spreads = left[last >> 1] and not last & 1 and not any(left[lit >> 1] for lit in clause[:-1])
            if spreads and (len(clause) == 2 or len(conjuncts(last)) == 2):
                implied = [lit for lit in conjuncts(last) if lit ^ 1 not in lits]
                clauses += [tuple(sorted({*clause[:-1], lit})) for lit in implied]
            else:
                clauses.append(clause)
    return clauses


def reached(aig: Aig, roots: Iterable[int], definitions: Mapping[int, int] | None = None) -> set[int]:
    """The literals below `roots`, each in the polarity in which it helps them hold.

    If `lit` is absent, the roots can only gain from its being false. The walk goes on through an
    input whose positive literal has an entry in `definitions`.
    """
    left, right, through = aig.left, aig.right, definitions or {}
    seen: set[int] = set()
    stack = list(roots)
    while stack:
        lit = stack.pop()
        if lit not in seen:
            seen.add(lit)
            if left[lit >> 1]:
                stack += (left[lit >> 1] ^ lit & 1, right[lit >> 1] ^ lit & 1)
            elif lit & ~1 in through:
                stack.append(through[lit & ~1] ^ lit & 1)
    work.spend(len(seen))
    return seen


def supports(aig: Aig, roots: Iterable[int], variables: Sequence[int]) -> list[int]:
    """For each node below `roots`, a mask whose bit k says that it depends on `variables[k]`."""
    left, right = aig.left, aig.right
    masks = [0] * len(left)
    for position, lit in enumerate(variables):
        masks[lit >> 1] = 1 << position
    gates = aig.cone(roots)
    for gate in gates:
        masks[gate] = masks[left[gate] >> 1] | masks[right[gate] >> 1]
    work.spend(len(gates))
    return masks


def bits(mask: int) -> list[int]:
    """The positions of the bits that are set, ascending."""
    positions = []
    while mask:
        positions.append((mask & -mask).bit_length() - 1)
        mask &= mask - 1
    work.spend(len(positions) // 3)
    return positions


def column_sums(masks: list[int], width: int) -> list[int]:
    """For each bit, how many masks have it set. All bits are counted at once, in binary."""
    planes = [0] * (len(masks).bit_length() + 1)
    for carry in masks:
        place = 0
        while carry:
            planes[place], carry = planes[place] ^ carry, planes[place] & carry
            place += 1
    work.spend(len(masks))
    return [sum((plane >> k & 1) << place for place, plane in enumerate(planes)) for k in range(width)]


def narrowest_first(aig: Aig, parts: Sequence[int], variables: Sequence[int]) -> list[int]:
    """The variables in an order that completes the parts with the fewest of them first."""
    masks = supports(aig, parts, variables)
    order, placed = [], 0
    for mask in sorted({masks[part >> 1] for part in parts} | {(1 << len(variables)) - 1}, key=int.bit_count):
        order += [variables[position] for position in bits(mask & ~placed)]
        placed |= mask
    return order


def dependents(aig: Aig, roots: Iterable[int], variables: Iterable[int]) -> set[int]:
    """The nodes of `variables`, and the gates below `roots` that depend on one of them."""
    left, right = aig.left, aig.right
    nodes = {lit >> 1 for lit in variables}
    gates = aig.cone(roots)
    for gate in gates:
        if left[gate] >> 1 in nodes or right[gate] >> 1 in nodes:
            nodes.add(gate)
    work.spend(len(gates))
    return nodes


def resolve(aig: Aig, roots: Sequence[int], definitions: Mapping[int, int]) -> list[int]:
    """Rebuild `roots` with inputs replaced by their definitions, which may use one another."""
    left, right, and_ = aig.left, aig.right, aig.and_
    image: dict[int, int] = {}
    entered: set[int] = set()
    stack = [lit >> 1 for lit in reversed(roots)]
    while stack:
        node = stack[-1]
        if node in image:
            stack.pop()
            continue
        if left[node]:
            a, b = left[node], right[node]
        elif 2 * node in definitions:
            a = b = definitions[2 * node]
        else:
            image[node] = 2 * node
            continue
        if a >> 1 in image and b >> 1 in image:
            image[node] = and_(image[a >> 1] ^ a & 1, image[b >> 1] ^ b & 1)
        elif node in entered:
            raise InternalError("the definitions form a cycle")
        else:
            entered.add(node)
            stack += (b >> 1, a >> 1)
    work.spend(2 * len(image))
    return [image[lit >> 1] ^ lit & 1 for lit in roots]
