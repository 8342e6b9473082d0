"""Choose the groups of cells that -dc tries to replace, from the narrowest to the widest.

1. The cells where don't-cares arise, with the muxes that pass them on and the logic that steers those.
2. All the logic around them, short of arithmetic.
3. The same with small arithmetic, where it shares inputs with what decides the don't-cares.

With invariants, the controller is a group too: all the logic that decodes the state, and no data.

A wider group must earn the extra cells that it turns into gates, which is what `margin` is for.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from aigsynth.logic.dependencies import reach
from aigsynth.rtl.netlist import cells
from aigsynth.rtl.netlist.nets import CONSTANTS, HIGH, LOW, Netlist, Node, driven_by, inputs_of
from aigsynth.yosys.dontcare.survey import Survey, is_large, weight

_LARGEST_MERGER, _LARGEST_WIDE, _LARGEST = 500, 2000, 40_000
"""Limits on the weight of joined narrow groups, of a wide group and of any group. The optimizer's time
grows faster than the weight."""
_LARGEST_CONTROLLER = 10_000
"""Comparisons with constants weigh far more than they cost, so a controller may be this heavy."""
_MARGIN, _MARGIN_OF_DATAPATH = 0.05, 0.25
"""Cells map a little better than their gates do. Arithmetic maps much better, to a carry chain."""
_MOST_INPUTS_WIDE = 80
"""A group with more inputs is taken for a datapath, where only the narrow groups have much to gain."""


@dataclass(frozen=True)
class Region:
    nodes: tuple[Node, ...]
    level: int
    """How wide it is, from 0 to 2."""
    margin: float
    """The share of the size of newly covered cells that must be saved."""


def find_regions(survey: Survey) -> list[Region]:
    netlist = survey.netlist
    constrained = survey.constrained
    related = netlist.downstream(constrained)
    glue = [node for node in survey.free if node not in survey.arithmetic]
    seeds = {node for node in survey.free if _is_seed(survey, node, constrained, related)}
    selecting = netlist.upstream(net for node in seeds for net in _selects(node))
    near = netlist.downstream((selecting | survey.assumed | constrained) - set(CONSTANTS))
    small = [
        node
        for node in survey.free
        if node not in survey.arithmetic or (not is_large(node) and near & set(node.drives))
    ]
    narrow = _narrow(survey, glue, seeds)
    found: dict[frozenset[Node], Region] = {}
    order = {node: position for position, node in enumerate(netlist.nodes)}
    wide = _wide(netlist, glue, seeds, narrow)
    controllers = _controllers(survey, glue) if survey.states else []
    for level, groups in enumerate((narrow, wide + controllers, _wide(netlist, small, seeds, wide))):
        # Invariants make large groups, which often hold both the address of a memory and what reads its data.
        for group in [part for g in groups for part in _stages(netlist, g)] if survey.states else groups:
            if 0 < _weight(group) <= _LARGEST:
                has_datapath = any(node.is_datapath for node in group)
                margin = _MARGIN_OF_DATAPATH if has_datapath else _MARGIN if level else 0
                nodes = tuple(sorted(group, key=order.__getitem__))
                found.setdefault(frozenset(group), Region(nodes, level, margin))
    return list(found.values())


def parts(netlist: Netlist, nodes: Sequence[Node]) -> list[list[Node]]:
    """Split cells into the groups that drive nothing in one another."""
    return _merge([[node] for node in nodes], _wires_between(netlist, nodes))


def _selects(node: Node) -> list[int]:
    if node.type in cells.MUXES:
        return node.ports["S"]
    return node.ports["B"] if node.type in cells.PARTIAL else []


def _is_seed(survey: Survey, node: Node, constrained: set[int], related: set[int]) -> bool:
    """Whether a don't-care can arise in a cell, or pass through it as the data of a mux."""
    undefined, selects = survey.undefined, _selects(node)
    if not (constrained.isdisjoint(node.reads) and related.isdisjoint(selects)):
        return True
    if node.type in cells.MUXES and not undefined.isdisjoint(set(node.reads) - set(selects)):
        return True
    return not undefined.isdisjoint(node.drives) and undefined.isdisjoint(set(node.reads) - set(CONSTANTS))


def _narrow(survey: Survey, glue: list[Node], seeds: set[Node]) -> list[list[Node]]:
    """The seeds, with the cells of `glue` that do nothing but steer them."""
    netlist = survey.netlist
    allowed = set(glue) - set(_register_controls(netlist))

    def behind(net: int) -> list[int]:
        step = netlist.logic(net)
        return step.reads if step and step.node in allowed else []

    steering = reach((net for node in seeds & allowed for net in _selects(node)), behind)
    nodes = [node for node in glue if node in allowed and (node in seeds or steering & set(node.drives))]
    wires = list(_wires_between(netlist, nodes))
    private = [(a, b) for a, b in wires if a.type in cells.MUXES or len(_readers(survey, a)) == 1]
    groups = _merge(_merge([[node] for node in nodes], private), [*wires, *_siblings(nodes)], _LARGEST_MERGER)
    return [kept for group in groups if (kept := _without_shared(survey, group, seeds))]


def _wide(netlist: Netlist, nodes: list[Node], seeds: set[Node], inner: list[list[Node]]) -> list[list[Node]]:
    """The connected logic around seeds, or the `inner` groups where that is too large.

    Other logic joins a group if most of its inputs are the group's, since the two may share gates.
    """
    groups = [g for g in parts(netlist, nodes) if _weight(g) <= _LARGEST_WIDE and _is_control(g)]
    covered = {node for group in groups for node in group}
    seeded = [g for g in groups if not seeds.isdisjoint(g)] + [g for g in inner if covered.isdisjoint(g)]
    seeded = _merge(seeded, _siblings([node for group in seeded for node in group]), _LARGEST_WIDE)
    others = [(group, inputs_of(group)) for group in groups if seeds.isdisjoint(group)]
    for group in seeded:
        inputs, room = inputs_of(group), _LARGEST_WIDE - _weight(group)
        for other, reads in others:
            if 2 * len(reads & inputs) > len(reads) and _weight(other) <= room:
                group += other
                room -= _weight(other)
    return [group for group in seeded if _is_control(group)]


def _controllers(survey: Survey, glue: list[Node]) -> list[list[Node]]:
    """The cells that make single bits or choose among constants, joined where they read the same state."""
    netlist, state = survey.netlist, survey.constrained
    folded = set(_register_controls(netlist))
    nodes = [n for n in glue if n not in folded and (n.type in cells.MUXES or len(n.drives) == 1)]
    while True:
        own = driven_by(nodes)
        plain = own.union(state, CONSTANTS)
        kept = [
            node
            for node in nodes
            if survey.doubtful_when_running.isdisjoint(set(node.reads) - own - set(CONSTANTS))
            and (len(node.drives) == 1 or plain.issuperset(set(node.reads) - set(_selects(node))))
        ]
        if len(kept) == len(nodes):
            break
        nodes = kept
    groups = _merge(parts(netlist, nodes), _siblings(nodes), _LARGEST_CONTROLLER)
    return [group for group in groups if not state.isdisjoint(inputs_of(group))]


def _stages(netlist: Netlist, group: list[Node]) -> Iterator[list[Node]]:
    """Split a group where a path leaves it and comes back, which new logic could turn into a loop."""
    while group:
        returning = inputs_of(group) & netlist.downstream(driven_by(group))
        late: set[Node] = set()
        while fresh := [n for n in group if n not in late and not returning.isdisjoint(n.reads)]:
            late.update(fresh)
            returning |= netlist.downstream(driven_by(fresh))
        if len(late) == len(group):
            late.clear()
        yield [node for node in group if node not in late]
        group = [node for node in group if node in late]


def _is_control(group: list[Node]) -> bool:
    return len(inputs_of(group)) <= _MOST_INPUTS_WIDE


def _register_controls(netlist: Netlist) -> Iterator[Node]:
    """The muxes that Yosys will fold into registers as their enables and resets."""
    for register in (node for node in netlist.nodes if node.is_register):
        for net, state in zip(register.ports.get("D", ()), register.drives, strict=False):
            for held in ((LOW, HIGH, state), (state,)):
                step = netlist.logic(net)
                if step and step.node.type == "$mux":
                    (a,), (b,) = step.inputs["A"], step.inputs["B"]
                    if (a in held) != (b in held):
                        yield step.node
                        net = b if a in held else a


def _without_shared(survey: Survey, group: list[Node], seeds: set[Node]) -> list[Node]:
    """Drop the steering cells that other logic needs anyway."""
    while True:
        inside = set(group)
        kept = [node for node in group if node in seeds or _readers(survey, node) <= inside]
        if len(kept) == len(group):
            return kept
        group = kept


def _readers(survey: Survey, node: Node) -> set[Node]:
    return survey.live.intersection(survey.netlist.readers_of(node.drives))


def _weight(group: Iterable[Node]) -> int:
    return sum(map(weight, group))


def _wires_between(netlist: Netlist, nodes: Sequence[Node]) -> Iterator[tuple[Node, Node]]:
    inside = set(nodes)
    for node in nodes:
        yield from ((node, reader) for reader in netlist.readers_of(node.drives) if reader in inside)


def _siblings(nodes: Sequence[Node]) -> Iterator[tuple[Node, Node]]:
    """Pairs of cells that read one net."""
    readers: dict[int, list[Node]] = defaultdict(list)
    for node in nodes:
        for net in dict.fromkeys(node.reads):
            if net not in CONSTANTS:
                yield from ((other, node) for other in readers[net][-1:])
                readers[net].append(node)


def _merge(
    groups: list[list[Node]], pairs: Iterable[tuple[Node, Node]], limit: float = float("inf")
) -> list[list[Node]]:
    """Join the groups of each pair, unless that makes one heavier than `limit`."""
    groups, weights = [list(group) for group in groups], [_weight(group) for group in groups]
    home = {node: index for index, group in enumerate(groups) for node in group}
    for pair in pairs:
        small, large = sorted((home[node] for node in pair), key=lambda index: len(groups[index]))
        if small != large and weights[small] + weights[large] <= limit:
            home.update(dict.fromkeys(groups[small], large))
            groups[large] += groups[small]
            weights[large] += weights[small]
            groups[small] = []
    return [group for group in groups if group]
