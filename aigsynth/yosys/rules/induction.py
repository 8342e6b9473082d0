"""Show that the states in which the rules are impossible never occur, by k-induction.

The logic is right wherever the rules can be met. It is right always if no check can be the first to
fail: not within k cycles of the initial state, and not after k cycles in which all of them held.
Each clock is taken by itself, with the registers on the other clocks free.
"""

from collections.abc import Collection, Sequence
from itertools import islice
from typing import NamedTuple

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.rtl.netlist.checks import Check
from aigsynth.rtl.netlist.registers import Edge, SampledNet, edge_of, flip_flop_of, past_wire
from aigsynth.sat.solver import Solver
from aigsynth.yosys.rules.goal import Goal
from aigsynth.yosys.rules.machine import ModuleMachine

DEPTH = 8
"""The most cycles that are assumed. A `$past` seldom looks back further."""
_CONFLICTS = 20_000
"""For each question: about a second."""


class Failure(NamedTuple):
    """A check that was not proved. `values` are those of the nets asked for where it fails, if known."""

    values: dict[int, bool] | None
    cycle: int | None
    """How many cycles after the initial state that is, if it was reached from there."""


def clocks(goal: Goal) -> list[Edge]:
    """The edges of the flip-flops that the checks depend on."""
    cone = goal.netlist.earlier(net for check in goal.checks for net in check.nets)
    return sorted({edge_of(register) for net in cone if (register := flip_flop_of(goal.netlist, net))})


def unset_past(goal: Goal) -> set[int]:
    """The registers of a `$past` in the rules. Yosys gives them no initial value, so the pass may."""
    netlist = goal.netlist
    cone = netlist.earlier(net for check in goal.bound + goal.unbound for net in check.nets)
    return {net for net in cone if past_wire(netlist, net) and net not in netlist.initial}


def twins(goal: Goal) -> dict[int, int]:
    """Readable registers that always equal another, as those of two `$past(x)` do once both start at 0."""
    netlist, zeroed = goal.netlist, unset_past(goal)
    cone = netlist.earlier(net for check in goal.checks for net in check.nets) & goal.readable
    registers = {net: register for net in sorted(cone) if (register := flip_flop_of(netlist, net))}
    found: dict[int, int] = {}
    for _ in range(DEPTH):
        first: dict[object, int] = {}
        for net, register in sorted(registers.items(), key=lambda item: not netlist.is_named(item[0])):
            initial = False if net in zeroed else register.initial
            if initial is not None:
                data = found.get(register.next, register.next)
                found[net] = first.setdefault(
                    (edge_of(register), data, SampledNet.of(register).overrides, initial), net
                )
    return {net: twin for net, twin in found.items() if net != twin}


def prove(
    goal: Goal, machine: ModuleMachine, zeroed: Collection[int], shown: Sequence[int]
) -> Failure | None:
    """None if all checks always hold in this machine, when the registers in `zeroed` start at 0."""
    edges = clocks(goal)
    is_only_clock = len({*edges, *(edge for check in goal.checks for edge in check.edges or ())}) == 1
    unproved = goal.bound + goal.unbound
    failure = Failure(None, None)
    for edge in edges:
        unproved, failure = _prove_on(goal, machine, unproved, zeroed, shown, edge, is_only_clock)
        if not unproved:
            return None
    return failure


def _prove_on(
    goal: Goal,
    machine: ModuleMachine,
    checks: list[Check],
    zeroed: Collection[int],
    shown: Sequence[int],
    edge: Edge,
    is_only_clock: bool,
) -> tuple[list[Check], Failure]:
    """The checks that induction over one clock leaves open, and how one of them fails."""
    model, now = machine.model, frozenset([edge])
    initially = machine.assumed([premise for premise in goal.premises if premise.edges == frozenset()])
    held = [initially, machine.assumed([premise for premise in goal.premises if premise.applies(now)])]
    held += [check.met(model) for check in goal.bound + goal.unbound if check.applies(now)]
    fails = [
        model.aig.all_([initially, machine.when(check), check.met_or_excused(model, goal.premises) ^ 1])
        for check in checks
    ]
    watched = [model.aig.all_(held), *fails, *(model[net].value for net in shown)]
    aig, unproved, failure = Aig(), dict(enumerate(checks, 1)), Failure(None, None)
    solver, history, firsts = Solver(aig), TRUE, []
    for cycle in islice(machine.window(aig, watched, zeroed, edge, is_only_clock), DEPTH + 1):
        history, seen = aig.or_(cycle.is_first, history), cycle.values[1 + len(checks) :]
        firsts.append(cycle.is_first)
        solver.encode(seen)
        for index in list(unproved):
            answer = solver.solve([history, cycle.values[index]], _CONFLICTS)
            if answer is False:
                del unproved[index]
            elif answer and failure.cycle is None:
                values, from_start = solver.values(seen), [firsts[0], *(lit ^ 1 for lit in firsts[1:])]
                is_real = is_only_clock and solver.solve(
                    [history, cycle.values[index], *from_start], _CONFLICTS
                )
                values = solver.values(seen) if is_real else values
                failure = Failure(dict(zip(shown, values, strict=True)), len(firsts) - 1 if is_real else None)
        if not unproved or failure.cycle is not None:
            break
        history = aig.and_(history, cycle.values[0])
    return list(unproved.values()), failure
