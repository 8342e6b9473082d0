"""Keep covers reachable, by bounded model checking.

Loose rules are met most cheaply by logic that does nothing. For each cover, a run is sought in which
the signals being made obey the rules and reach it. What they are in that run is then demanded of the
logic, for exactly those inputs.
"""

from collections.abc import Container, Sequence
from itertools import islice

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.rtl.netlist.checks import Check
from aigsynth.sat.solver import Solver
from aigsynth.yosys.rules import induction
from aigsynth.yosys.rules.goal import Goal
from aigsynth.yosys.rules.machine import ModuleMachine
from aigsynth.yosys.rules.relation import Example, Rules

DEPTH = 20
"""The most cycles to a cover, which is also how far SymbiYosys looks unless it is told."""
_CONFLICTS = 5000
"""For each cover and cycle. A run to a cover is mostly found at once, if there is one."""

_Row = tuple[list[int], list[int]]
"""The literals of what the logic sees in one cycle, and of what it gives."""


def start(goal: Goal, machine: ModuleMachine) -> Container[int]:
    """The registers that start at 0 unless they have an initial value.

    That is all of them, so that no cover rests on a lucky start, unless the assumes forbid it.
    """
    aig, everything = Aig(), goal.netlist.drivers.keys()
    first = next(machine.run(aig, [machine.assumed(goal.premises)], everything))
    return everything if Solver(aig).solve(first.values, _CONFLICTS) else induction.unset_past(goal)


def missed(goal: Goal, machine: ModuleMachine, zeroed: Container[int]) -> list[Check]:
    """The covers that a machine with logic is not seen to reach from the initial state."""
    aig = Aig()
    watched = [machine.assumed(goal.premises), *(_hit(machine, cover) for cover in goal.covers)]
    solver, unreached = Solver(aig), dict(enumerate(goal.covers, 1))
    for cycle in islice(machine.run(aig, watched, zeroed), _depth(machine, watched)):
        solver.add([cycle.values[0]])
        unreached = {k: c for k, c in unreached.items() if not solver.solve([cycle.values[k]], _CONFLICTS)}
        if not unreached:
            break
    return list(unreached.values())


def examples(rules: Rules, machine: ModuleMachine, zeroed: Container[int]) -> list[Example]:
    """Examples that the rules allow and one circuit can follow, for as many covers as are found.

    In `machine`, the signals being made are free.
    """
    goal, aig = rules.goal, Aig()
    model, observed = machine.model, rules.observed(goal.covers)
    xs, ys = ([model[net].value for net in nets] for nets in (observed, goal.made))
    obeys = rules.relation.holds(model.aig, [model[net].value for net in rules.reads], ys)
    allowed = model.aig.and_(obeys, machine.assumed(goal.premises))
    solver, steered = Solver(aig), goal.netlist.later(goal.made)
    chosen: list[tuple[_Row, Container[int]]] = []
    found: list[Example] = []
    for cover in goal.covers:
        if steered.isdisjoint(cover.nets):
            continue
        watched, so_far = [allowed, _hit(machine, cover), *xs, *ys], TRUE
        rows: list[_Row] = []
        for cycle in islice(machine.run(aig, watched, zeroed), _depth(machine, watched)):
            is_allowed, is_hit, *values = cycle.values
            row = values[: len(xs)], values[len(xs) :]
            others = [*rows, *(other for other, _ in chosen)]
            so_far = aig.all_([so_far, is_allowed, *(_agree(aig, row, other) for other in others)])
            solver.encode(values)
            if solver.solve([so_far, is_hit], _CONFLICTS):
                # In the last cycle, only the signals that the cover sees need to be as they are.
                chosen += [
                    *((earlier, steered) for earlier in rows),
                    (row, goal.netlist.upstream(cover.nets)),
                ]
                found = [_example(solver, observed, goal.made, *each) for each in chosen]
                solver.add([aig.and_(so_far, is_hit)])
                break
            rows.append(row)
    return found


def _hit(machine: ModuleMachine, cover: Check) -> int:
    return machine.model.aig.and_(machine.when(cover), cover.covered(machine.model))


def _depth(machine: ModuleMachine, watched: Sequence[int]) -> int:
    """With no register, all cycles after the first are alike."""
    return DEPTH if machine.registers(watched) else 2


def _agree(aig: Aig, one: _Row, other: _Row) -> int:
    """Logic gives the same for the same inputs."""
    inputs_differ, outputs_differ = (aig.any_(map(aig.xor, a, b)) for a, b in zip(one, other, strict=True))
    return aig.or_(inputs_differ, outputs_differ ^ 1)


def _example(
    solver: Solver, observed: list[int], made: list[int], row: _Row, matters: Container[int]
) -> Example:
    inputs = dict(zip(observed, solver.values(row[0]), strict=True))
    outputs = zip(made, solver.values(row[1]), strict=True)
    return Example(inputs, {net: value for net, value in outputs if net in matters})
