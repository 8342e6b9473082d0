"""Model flip-flops as a machine that has all their behaviours, whatever their clocks and resets do.

- With several clocks, any of them may tick in a step, and each sees the others' registers as free inputs.
- A clock that logic makes may never tick, not even during the reset.
- A step may be a pulse of asynchronous controls with no edge. One that logic makes may pulse at any time.
- Whatever is not listed as a flip-flop, such as a latch or a memory, is a free input.
"""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register, overrides
from aigsynth.sequential.resets import asserted


def machines_of(
    aig: Aig, flops: Sequence[Register[int]], gated: Container[int | None], reset: int | None = None
) -> tuple[Machine, Machine]:
    """The machine from the initial values, and the machine from the end of the reset, or the same again.

    `gated` has the clocks that are no ports. `reset` is the literal of an input that is 1 from the start,
    until each clock port has had an edge.
    """
    domains: dict[tuple[int | None, str], list[Register[int]]] = defaultdict(list)
    for flop in flops:
        domains[flop.clock, flop.kind or "re"].append(flop)
    machine = Machine.of(aig, [replace(flop, controls=flop.synchronous) for flop in flops])
    states, nexts = set(machine.states), dict(zip(machine.states, machine.nexts, strict=True))
    # Where each asynchronous control is active. One that logic makes may glitch between edges.
    pins = (each.net ^ (not each.level) for flop in flops for each in flop.asynchronous)
    active = {lit: lit for lit in pins}
    between_edges = aig.add_input() if active else FALSE
    for lit in active:
        is_input = lit > TRUE and not aig.is_gate(lit) and lit & ~1 not in states
        if not is_input and lit != FALSE:
            active[lit] = aig.mux(between_edges, aig.add_input(), lit)
    is_pulse = aig.and_(between_edges, aig.any_(active.values()))

    def stepped(flop: Register[int], at_edge: int) -> int:
        lit = aig.mux(at_edge, nexts[flop.state], flop.state)
        for net, level, value in overrides(flop.asynchronous, flop.state):
            # A value that is no constant may change while the control is active, so it counts as free.
            loaded = value if value in (FALSE, TRUE) else aig.add_input()
            lit = aig.mux(active[net ^ (not level)], loaded, lit)
        return lit

    # An asynchronous reset is often over before the clock starts, so no edge is counted on then.
    first_step = {between_edges: FALSE} if active and reset not in active else {}
    for (clock, _), members in domains.items():
        ticks = aig.add_input() if clock in gated or len(domains) > 1 else TRUE
        if ticks != TRUE and clock not in gated:
            first_step[ticks] = TRUE
        own = [flop.state for flop in members]
        lits = [stepped(flop, aig.and_(ticks, is_pulse ^ 1)) for flop in members]
        foreign = states.intersection(aig.support(lits)).difference(own)
        lits = aig.substitute(lits, {lit: aig.add_input() for lit in sorted(foreign)})
        nexts.update(zip(own, lits, strict=True))
    machine = replace(machine, nexts=list(nexts.values()))
    return machine, machine if reset is None else machine.started_by(first_step | asserted(reset))
