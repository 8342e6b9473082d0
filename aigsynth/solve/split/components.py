"""Independent components: outputs that share no rule are solved apart, as an arbiter and a divider may be."""

from aigsynth.logic.dependencies import reach
from aigsynth.logic.masks import bits
from aigsynth.model.relation import Relation
from aigsynth.prove.parts import Rules, by_components
from aigsynth.solve.tactic import Attempt, Solver

_LEAST_GATES = 40
"""A smaller component is solved sooner among the others than a race of its own could be set up."""
_MOST_OUTPUTS = 10_000
"""Each rule gets a mask of all outputs, which beyond this takes hundreds of megabytes."""
_MOST_PARTS = 64
"""Each part is a race with its own overtime. More are solved sooner side by side, by elimination."""


def solve(goal: Relation, solver: Solver) -> Attempt:
    """None unless several components are worth solving apart. All the smaller ones make one more part."""
    if len(goal.outputs) > _MOST_OUTPUTS:
        return None
    rules = Rules(goal)
    yield
    # A word that the rules spell out bit by bit has a component for each bit, and should stay whole.
    sizes = {each: rules.aig.count(own) for each, own in _components(rules).items() if each.bit_count() > 1}
    parts = sorted((each for each in sizes if sizes[each] >= _LEAST_GATES), key=lambda each: -sizes[each])
    if not 2 <= len(parts) <= _MOST_PARTS:
        return None
    others = rules.everything - sum(parts)
    return (yield from by_components(rules, [*parts, others] if others else parts, solver.solve))


def _components(rules: Rules) -> dict[int, list[int]]:
    """The sets of outputs that rules connect, each with its rules."""
    neighbours: list[list[int]] = [[] for _ in rules.relation.outputs]
    for first, *others in map(bits, set(rules.outputs_of.values()).difference([0])):
        neighbours[first] += others
        for other in others:
            neighbours[other].append(first)
    component: dict[int, int] = {}
    for start in range(len(neighbours)):
        if start not in component:
            places = reach([start], neighbours.__getitem__)
            component |= dict.fromkeys(places, sum(1 << place for place in places))
    found: dict[int, list[int]] = {}
    for rule, outputs in rules.outputs_of.items():
        if outputs:
            found.setdefault(component[outputs.bit_length() - 1], []).append(rule)
    return found
