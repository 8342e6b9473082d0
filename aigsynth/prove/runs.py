"""Check a circuit against rules over every run from the initial state, where either has registers.

The two are joined into one machine, whose bad states `safety.py` looks for.
"""

from dataclasses import replace

from aigsynth.logic.graph import TRUE
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.problem import Problem
from aigsynth.model.register import Register
from aigsynth.prove.safety import shortest_failure
from aigsynth.sat.solver import Solver


def verify(rules: Problem, circuit: Circuit, reset: int | None = None) -> Steps[Counterexample | None]:
    """None is a proof. The circuit's inputs start with those of the rules, and its outputs are their choices.

    The registers of both are plain ones on one clock. `reset` is a literal of one of the circuit's inputs.
    It is 1 in the first cycle, in which no rule counts. Rules without registers excuse an input that allows
    no output, as a relation does.
    """
    aig = rules.aig.clone()
    first = aig.add_input() if rules.start is None else rules.start
    rules = replace(rules, aig=aig, start=first)
    xs = [lit for _, lit in rules.inputs]
    xs += [aig.add_input() for _ in circuit.primary_inputs[len(xs) :]]
    states = [aig.add_input() for _ in circuit.latches]
    roots = circuit.instantiate(aig, xs + states)
    ys, nexts = roots[: len(rules.outputs)], roots[len(rules.outputs) :]
    pins = zip(circuit.latches, states, nexts, strict=True)
    own = [Register(latch.name, state, after, latch.init) for latch, state, after in pins]

    # A register of the rules that has no initial value starts as the circuit's of the same name does.
    places = circuit.register_places
    shared = {
        each.state: aig.mux(first, states[places[each.name]], each.state)
        for each in rules.registers
        if each.initial is None and each.name in places
    }
    joined = rules.substituted(aig, shared | dict(zip((lit for _, lit in rules.outputs), ys, strict=True)))
    assumed, met = joined.assumed(joined.premises), joined.obeyed()
    if reset is not None:
        assumed, met = aig.mux(first, xs[reset // 2 - 1] ^ (reset & 1), assumed), aig.or_(first, met)
    so_far = aig.add_input()
    assumed = aig.and_(assumed, so_far)
    # The choices of `rules` are still free in the graph, and so stand for any allowed output.
    bad = aig.all_([assumed, met ^ 1, TRUE if rules.is_sequential else rules.obeyed()])
    joined = replace(
        joined, registers=[*own, *joined.registers, Register("assumed", so_far, assumed, init=1)]
    )

    memory = [first, *(lit for _, lit in rules.states + rules.constants)]
    unset = [(each.name, each.state) for each in joined.registers if each.initial is None] + rules.constants
    watched = [*xs, *ys, *(shared.get(lit, lit) for lit in memory), *(lit for _, lit in unset)]
    run = yield from shortest_failure(joined.machine([bad, *watched]), bad, watched)
    if run is None:
        return None
    *earlier, last = (dict(zip(watched, values, strict=True)) for values in run)
    inputs = [(name, lit) for (name, _), lit in zip(circuit.primary_inputs, xs, strict=True)]
    outputs = [(name, lit) for (name, _), lit in zip(rules.outputs, ys, strict=True)]
    start: dict[str, bool] = {}
    for name, lit in unset:
        start.setdefault(name, [*earlier, last][0][lit])
    return Counterexample(
        inputs={name: last[lit] for name, lit in inputs},
        outputs={name: last[lit] for name, lit in outputs},
        allowed=(yield from _allowed(rules, {lit: last[shared.get(lit, lit)] for lit in xs + memory})),
        earlier=tuple({name: values[lit] for name, lit in inputs + outputs} for values in earlier),
        start=start,
    )


def _allowed(rules: Problem, values: dict[int, bool]) -> Steps[dict[str, bool]]:
    """Outputs that meet the rules where their inputs and states have these values, if there are any."""
    solver, ys = Solver(rules.aig), [lit for _, lit in rules.outputs]
    solver.encode(ys)
    if not (
        yield from solver.decide([rules.obeyed(), *(lit ^ (not value) for lit, value in values.items())])
    ):
        return {}
    return {name: value for (name, _), value in zip(rules.outputs, solver.values(ys), strict=True)}
