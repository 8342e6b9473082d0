"""Show that the states in which the rules are impossible never occur, by k-induction.

The logic is right wherever the rules can be met. It is right always if no check can be the first to
fail: not within k cycles of the initial state, and not after k cycles in which all of them held.
Each clock is taken by itself, with the registers on the other clocks free.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from aigsynth.logic.graph import TRUE
from aigsynth.logic.work import Steps
from aigsynth.model.check import Check, Edge
from aigsynth.model.problem import Problem
from aigsynth.model.register import Control, fold
from aigsynth.prove.induction import Unproved, k_induction

DEPTH = 8
"""The most cycles that are assumed. A `$past` seldom looks back further."""
MOST_GATES = 400_000
"""No cycle is added to a larger graph, since only handing it to SAT would take seconds."""
_CONFLICTS = 20_000
"""For each question: about a second."""


class Failure(NamedTuple):
    """A check that was not proved. `values` are those of the literals asked for where it fails, if known."""

    values: dict[int, bool] | None = None
    cycle: int | None = None
    """How many cycles after the initial state that is, if it was reached from there."""


def clocks(problem: Problem) -> list[Edge]:
    """The edges of the flip-flops that the asserts and assumes depend on."""
    return sorted({each.edge for each in problem.registers_behind(problem.rule_lits) if each.is_flip_flop})


def has_one_clock(problem: Problem) -> bool:
    checked_at = (edge for check in problem.requirements + problem.premises for edge in check.edges or ())
    return len({*clocks(problem), *checked_at}) <= 1


def twins(problem: Problem) -> dict[int, int]:
    """Readable registers that always equal another, as those of two `$past(x)` do once both start at 0.

    Each maps to the twin with the best name.
    """
    problem = replace(problem.starting_at_zero(problem.past), aig=problem.aig.clone())
    known = {each.state: each for each in problem.flip_flops(problem.rule_lits) if each.initial is not None}
    readable = dict.fromkeys(lit for signal in problem.readable for lit in signal.lits)
    registers, found = [known[lit] for lit in readable if lit in known], dict[int, int]()
    for _ in range(DEPTH):
        first: dict[object, int] = {}
        nexts = problem.aig.substitute([each.next for each in registers], found)
        for each, after in zip(registers, nexts, strict=True):
            found[each.state] = first.setdefault((each.edge, after, each.controls, each.init), each.state)
    return {state: twin for state, twin in found.items() if state != twin}


def prove(design: Problem, shown: Sequence[int]) -> Steps[Failure | None]:
    """None if the checks of a problem without choices hold in every run from its initial state."""
    checks, is_only_clock = design.requirements, has_one_clock(design)
    edges: Sequence[Edge | None] = clocks(design)
    # With several clocks, a check may fail on another's clock for no fault, so each is taken by itself.
    for group in [checks] if is_only_clock else [[check] for check in checks]:
        for edge in edges or [None]:
            if (left := (yield from _prove_on(design, group, shown, edge, is_only_clock))) is None:
                break
        if left is not None:
            values = dict(zip(shown, left.cycles[-1], strict=True)) if left.cycles else None
            return Failure(values, len(left.cycles) - 1 if left.is_reached and is_only_clock else None)
    return None


def _prove_on(
    design: Problem, checks: Sequence[Check], shown: Sequence[int], edge: Edge | None, is_only_clock: bool
) -> Steps[Unproved | None]:
    aig, now = design.aig, edge and frozenset([edge])
    initially = design.assumed(premise for premise in design.premises if premise.is_initial)
    held = [initially, design.assumed(premise for premise in design.premises if premise.applies(now))]
    held += [check.met for check in design.requirements if check.applies(now)]
    fails = [
        aig.all_([initially, design.when(check), check.met_or_excused(aig, design.premises) ^ 1])
        for check in checks
    ]
    roots = [aig.all_(held), *fails, *shown]
    # With several clocks, the first edge of this one need not be the start, so then `start` is left free.
    machine = (design if is_only_clock else replace(design, start=None)).machine(roots, edge)
    seen = _after_pulses(design, roots, edge)
    machine = replace(machine, nexts=aig.substitute(machine.nexts, seen))
    hypothesis, *rest = aig.substitute(roots, seen)
    bads, watched = rest[: len(fails)], rest[len(fails) :]
    return k_induction(machine, bads, hypothesis, DEPTH, watched, _CONFLICTS, MOST_GATES)


def _after_pulses(design: Problem, roots: Sequence[int], edge: Edge | None) -> dict[int, int]:
    """What each state may have become since the last edge, since an asynchronous control may come and go."""
    aig, pulses = design.aig, dict[tuple[int, bool], int]()

    def pulse(control: Control[int]) -> Control[int]:
        if control[:2] not in pulses:
            pulses[control[:2]] = aig.add_input()
        value = control.value if control.value is not None and control.value <= TRUE else aig.add_input()
        return Control(pulses[control[:2]], True, value)

    return {
        each.state: fold(aig, list(map(pulse, each.asynchronous)), each.state, each.state)
        for each in design.flip_flops(roots, edge)
    }
