"""Restate rules in terms of a circuit's ports, which is all that another tool's circuit shows."""

from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.logic.graph import TRUE
from aigsynth.model.check import Check
from aigsynth.model.circuit import Port
from aigsynth.model.problem import Problem
from aigsynth.sequential.rules.induction import has_one_clock
from aigsynth.sequential.rules.quantify import Skolem, exists, for_all


def at_ports(problem: Problem, skolem: Skolem) -> Problem:
    """The same rules with the outputs as the choices, and with one assume and one assert.

    Outputs are allowed if some value of the original choices gives them and obeys the rules. Without
    registers the result is a relation, and with them a monitor that watches a circuit cycle by cycle.
    """
    problem = replace(problem, aig=problem.aig.clone())
    ys, agree = _outputs_as_choices(problem)
    inner = sorted({lit for _, lit in problem.choices or ()} - {lit for _, lit in ys})
    if problem.is_sequential:
        return _monitor(problem, ys, agree, inner, skolem)
    aig, premises = problem.aig, problem.premises
    demands = [check.met_or_excused(aig, premises) for check in problem.requirements]
    root = aig.all_(
        for_all(aig, holds, [lit for lit in aig.support([holds]) if lit in problem.hidden], skolem)
        for holds in demands
    )
    excused = aig.any_(premise.broken for premise in premises if premise.edges is None)
    root = aig.and_(root, aig.or_(agree, excused))
    ports = {lit for _, lit in problem.inputs + ys}
    root = exists(aig, root, [lit for lit in aig.support([root]) if lit not in ports], skolem)
    checks = [Check("assert", root, root ^ 1)]
    return replace(problem, outputs=ys, choices=ys, checks=checks, registers=[], care=None, hidden={})


def _outputs_as_choices(problem: Problem) -> tuple[list[Port], int]:
    """A leaf for each output, and where those that the module computes have the values that it gives them."""
    aig, unused, ys, agreements = problem.aig, {lit for _, lit in problem.choices or ()}, [], []
    for (name, lit), care in zip(
        problem.outputs, problem.care or [TRUE] * len(problem.outputs), strict=False
    ):
        ys.append((name, lit if lit in unused else aig.add_input()))
        agreements.append(aig.and_(care, aig.xor(ys[-1][1], lit)) ^ 1)
        unused.discard(lit)
    return ys, aig.all_(agreements)


def _monitor(problem: Problem, ys: list[Port], agree: int, inner: list[int], skolem: Skolem) -> Problem:
    """The choices that are no outputs are `inner`. The circuit must have each register that they feed, since
    only its next state shows what was chosen. So that is watched too, as an output `NAME$next`.
    """
    if not has_one_clock(problem):
        cause = "rules are checked over the cycles of one clock, and these have several"
        raise InputError(cause, *problem.place)
    aig, assumed = problem.aig, problem.assumed(problem.premises)
    met, registers = aig.and_(agree, problem.obeyed()), []
    for register in problem.registers_behind([met, assumed]):
        if not set(inner).isdisjoint(aig.support(register.steering)):
            raise InputError("an anyseq signal drives a clock or an asynchronous reset", *problem.place)
        if not set(inner).isdisjoint(aig.support([register.next])):
            ys.append((f"{register.name}$next", chosen := aig.add_input()))
            met = aig.and_(met, aig.xor(chosen, register.next) ^ 1)
            register = replace(register, next=chosen)
        registers.append(register)
    met = exists(aig, met, inner, skolem)
    checks = [Check("assume", assumed, assumed ^ 1, sees_choices="never"), Check("assert", met, met ^ 1)]
    return replace(problem, outputs=ys, choices=ys, checks=checks, registers=registers, care=None)
