"""One word at a time: settle an output word under its own rules, and then the rest, for which it is an input.

This suits a choice that is followed by arithmetic on it. Words go together where a rule binds them, as a
quotient and its remainder do. The rest is a goal like any other, so the solver may split it again.
"""

from aigsynth.logic import work
from aigsynth.model.relation import Relation
from aigsynth.prove.parts import Rules, in_two_stages
from aigsynth.sat.solver import Solver as Sat
from aigsynth.solve.tactic import Attempt, Solver

_MOST_WORDS = 24
"""Each word may cost some SAT calls here, and a designer's block has no more than this."""
_LEAST_GATES = 64
"""Any engine settles a word with fewer gates in its rules in passing."""
_TRIALS = 8
"""A word that cannot go first mostly shows it at once. The proof of the step catches the others."""
_CONFLICTS = 2000
"""The limit for each SAT call of a trial. A harder question is left to that proof."""


def solve(goal: Relation, solver: Solver) -> Attempt:
    """None if no word can be settled before the others."""
    ports = goal.output_words
    if not 1 < len(ports) <= _MOST_WORDS or len(ports) == len(goal.outputs):
        return None
    words = [sum(1 << goal.ys.index(y) for y in word.ordered) for word in ports]
    rules = Rules(goal)
    spoken_of = {sum(word for word in words if word & outputs) for outputs in rules.outputs_of.values()}
    for early in sorted(spoken_of - {0, rules.everything}, key=lambda each: (each.bit_count(), each)):
        if _is_worth_it(rules, early) and (yield from _seems_harmless(rules, early)):
            return (yield from in_two_stages(rules, early, solver.solve))
    return None


def _is_worth_it(rules: Rules, early: int) -> bool:
    """Whether the rest reads these outputs, or else both stages are large enough to gain by being apart."""
    is_read = any(outputs & early and outputs & ~early for outputs in rules.outputs_of.values())
    sizes = [rules.aig.count([root]) for root in (rules.within(early), rules.beyond(early))]
    return is_read or min(sizes) >= _LEAST_GATES


def _seems_harmless(rules: Rules, early: int) -> work.Steps[bool]:
    """False if SAT finds a value that the own rules of `early` allow, and that needlessly dooms the rest."""
    aig, xs, ys = rules.aig, rules.relation.xs, rules.ys(early)
    own, rest = rules.within(early), rules.beyond(early)
    others = [aig.add_input() for _ in ys]
    own_of_other, rest_of_other = aig.substitute([own, rest], dict(zip(ys, others, strict=True)))
    # A suspect is another value that the word's own rules allow, but that does not go with this rest.
    suspects = Sat(aig, aig.all_([rules.care, own, rest, own_of_other, rest_of_other ^ 1]), light=True)
    suspects.add(map(aig.xor, ys, others))
    repairs = Sat(aig, rest_of_other, light=True)
    later = rules.ys(rules.everything & ~early)
    for _ in range(_TRIALS):
        if not suspects.solve([], _CONFLICTS):
            break
        is_repaired = repairs.solve(suspects.cube([*xs, *others]), _CONFLICTS)
        if not is_repaired:
            return is_repaired is None
        # The next suspect must be one that this repair does not serve.
        repair = dict(zip(later, map(int, repairs.values(later)), strict=True))
        suspects.require(aig.substitute([rest_of_other], repair)[0] ^ 1)
        yield
    return True
