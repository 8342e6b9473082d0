"""Compare the controls of latches, and fold the synchronous ones into logic for formats that lack them."""

from collections.abc import Callable
from dataclasses import replace

from aigsynth.model.circuit import Circuit
from aigsynth.model.register import Register, fold, overrides
from aigsynth.model.relation import Design

Signal = str | bool | None
"""What a pin of a circuit's latch is connected to: a net, a constant or nothing."""


def same_controls(
    one: Register[str], other: Register[str], is_same: Callable[[Signal, Signal], bool]
) -> bool:
    """Whether two latches are enabled, set and reset alike. `is_same` compares a signal of each."""
    return len(one.controls) == len(other.controls) and all(
        (a.level, a.asynchronous, a.value is None) == (b.level, b.asynchronous, b.value is None)
        and is_same(a.net, b.net)
        and (a.value is None or is_same(a.value, b.value))
        for a, b in zip(one.controls, other.controls, strict=True)
    )


def has_controls(circuit: Circuit) -> bool:
    return any(latch.controls for latch in circuit.latches)


def folded(circuit: Circuit) -> Circuit:
    """The same machine, with each enable and synchronous reset as logic before the next state."""
    return folded_design(Design.exact(circuit)).circuit if has_controls(circuit) else circuit


def folded_design(design: Design) -> Design:
    """Like `folded`. A next state that was a don't-care stays one where no control overrides it."""
    circuit = design.circuit
    if not has_controls(circuit):
        return design
    aig = circuit.aig.clone()
    roots, care = list(circuit.roots), design.care.instantiate(aig, circuit.input_lits)
    for k, register in enumerate(circuit.registers(aig), -len(circuit.latches)):
        roots[k] = fold(aig, register.synchronous, register.next, register.state)
        selects = (net ^ (not level) for net, level, _ in overrides(register.synchronous, register.state))
        care[k] = aig.any_([care[k], *selects])
    latches = [
        replace(latch, next="", controls=latch.asynchronous, cell=None) if latch.synchronous else latch
        for latch in circuit.latches
    ]
    unused = {net for latch in circuit.latches for net in latch.steering if circuit.roles.get(net) == "clock"}
    unused -= {net for latch in latches for net in latch.steering}
    kept = [k for k, name in enumerate(circuit.outputs) if name not in unused]
    logic, matters = (
        replace(circuit, aig=aig, roots=tuple(lits), latches=tuple(latches)).with_outputs(kept)
        for lits in (roots, care)
    )
    return Design(logic, matters, asserts=design.asserts)
