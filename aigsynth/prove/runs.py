"""Check a circuit against rules over every run from the initial state, where either has registers.

The two are joined into one machine, whose bad states `safety.py` looks for.
"""

from aigsynth.formats.machines import register_places
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.simulate import evaluate
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.machine import Machine
from aigsynth.model.monitor import Monitor
from aigsynth.model.register import Register
from aigsynth.model.relation import Relation
from aigsynth.prove.safety import shortest_failure
from aigsynth.sat.solver import Solver


def verify(
    rules: Relation | Monitor, circuit: Circuit, reset: int | None = None
) -> Steps[Counterexample | None]:
    """None is a proof. The circuit's inputs start with those of the rules, and its outputs are theirs.

    `reset` is a literal of one of the circuit's inputs. It is 1 in the first cycle, in which no rule counts.
    """
    monitor = rules if isinstance(rules, Monitor) else _monitor(rules)
    machine = _product(monitor, circuit, reset, is_relation=isinstance(rules, Relation))
    aig = machine.aig.clone()
    run = yield from shortest_failure(
        Machine.of(aig, machine.registers(aig)), machine.roots[0], machine.input_lits
    )
    if run is None:
        return None
    names, cycles = [name for name, _ in circuit.primary_inputs], []
    for values in run:
        outputs = evaluate(machine.aig, machine.roots[1 : 1 + len(rules.outputs)], values)
        cycles.append(
            (dict(zip(names, values, strict=False)), dict(zip(rules.outputs, outputs, strict=True)))
        )
    starts = zip(machine.states, machine.latches, run[0][len(machine.primary_inputs) :], strict=True)
    start: dict[str, bool] = {}
    for (name, _), latch, value in starts:
        if latch.init > 1:
            start.setdefault(name, value)
    first = 1 + len(rules.outputs)
    state = evaluate(machine.aig, machine.roots[first : first + len(monitor.machine.latches)], run[-1])
    return Counterexample(
        inputs=cycles[-1][0],
        outputs=cycles[-1][1],
        allowed=(yield from _allowed(monitor, run[-1][: len(rules.inputs)], state)),
        earlier=tuple(inputs | outputs for inputs, outputs in cycles[:-1]),
        start=start,
    )


def _monitor(relation: Relation) -> Monitor:
    ports = relation.inputs + relation.outputs
    return Monitor(
        Circuit(relation.aig, ports, ("assumed", "met"), (TRUE, relation.root)), len(relation.outputs)
    )


def _product(monitor: Monitor, circuit: Circuit, reset: int | None, is_relation: bool) -> Circuit:
    """One machine of both. Its first output is 1 where a rule fails although all assumes have held.

    The circuit's outputs follow, and then the state of the rules.
    A relation excuses an input that allows nothing, so further inputs must then show an allowed output.
    """
    aig, machine = Aig(), monitor.machine
    inputs = [(name, aig.add_input()) for name, _ in circuit.primary_inputs]
    witness = [(name, aig.add_input()) for name in monitor.outputs if is_relation]
    is_first, assumed_so_far = aig.add_input(), aig.add_input()
    own, theirs = ([(name, aig.add_input()) for name, _ in each.states] for each in (circuit, machine))
    roots = circuit.instantiate(aig, [lit for _, lit in inputs + own])
    xs, ys = [lit for _, lit in inputs[: len(monitor.inputs)]], roots[: monitor.watched]
    twins = _twins(machine, circuit)
    states = [aig.mux(is_first, own[twins[name]][1], lit) if name in twins else lit for name, lit in theirs]
    assumed, met, *rest = machine.instantiate(aig, [*xs, *ys, *states])
    possible = machine.instantiate(aig, [*xs, *(lit for _, lit in witness)])[1] if is_relation else TRUE
    if reset is not None:
        # The circuit's inputs are the first of this graph too, so they have the same literals.
        assumed, met = aig.mux(is_first, reset, assumed), aig.or_(is_first, met)
    assumed = aig.and_(assumed, assumed_so_far)
    bad = aig.all_([assumed, possible, met ^ 1])
    ends = [bad, *ys, *states, FALSE, assumed, *roots[monitor.watched :], *rest[len(rest) - len(theirs) :]]
    return Circuit.extract(
        aig,
        [*inputs, *witness, ("first", is_first), ("assumed", assumed_so_far), *own, *theirs],
        [("", lit) for lit in ends],
        [*[Register("", "", "", init=1)] * 2, *circuit.latches, *machine.latches],
    )


def _twins(machine: Circuit, circuit: Circuit) -> dict[str, int]:
    """For each register of the rules that has no initial value, the place of the circuit's of that name."""
    places = register_places(circuit)
    pairs = zip(machine.states, machine.latches, strict=True)
    return {name: places[name] for (name, _), latch in pairs if latch.init > 1 and name in places}


def _allowed(monitor: Monitor, inputs: list[bool], state: list[bool]) -> Steps[dict[str, bool]]:
    aig = Aig()
    ys = [aig.add_input() for _ in monitor.outputs]
    xs, states = ([TRUE if value else FALSE for value in values] for values in (inputs, state))
    met = monitor.machine.instantiate(aig, [*xs, *ys, *states])[1]
    solver = Solver(aig)
    solver.encode(ys)
    if not (yield from solver.decide([met])):
        return {}
    return dict(zip(monitor.outputs, solver.values(ys), strict=True))
