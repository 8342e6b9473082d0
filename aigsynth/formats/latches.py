"""Flip-flops with an enable, a set or a reset, and the nets that steer any latch.

Such a net is kept like a gated clock: as an output with the role "clock", unless it is a port or a
state already. So the logic around a flip-flop can change while the flip-flop stays what it was.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import NamedTuple

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit, Latch
from aigsynth.model.relation import Design


class Control(NamedTuple):
    """While `net` is at `level`, the latch takes `value`, which is 0, 1 or a net.

    With no value this is an enable: the latch holds its state unless `net` is at `level`.
    """

    net: str
    level: int
    value: str | int | None = None
    asynchronous: bool = False


@dataclass(frozen=True)
class ControlledLatch(Latch):
    """A latch whose next state counts only where its `controls`, strongest first, leave it the choice."""

    controls: tuple[Control, ...] = ()
    type: str | None = None
    """What Yosys calls it."""


def controls(latch: Latch) -> tuple[Control, ...]:
    return latch.controls if isinstance(latch, ControlledLatch) else ()


def signals(latch: Latch) -> list[str | int]:
    """The net and the value of each control."""
    return [signal for each in controls(latch) for signal in (each.net, each.value) if signal is not None]


def steering(latch: Latch) -> list[str]:
    """The nets that the latch reads besides its next state. The clock is first."""
    return [net for net in (latch.control, *signals(latch)) if isinstance(net, str)]


def shape(latch: Latch) -> list[tuple[int, bool, bool]]:
    """All about the controls but their signals."""
    return [(each.level, each.value is None, each.asynchronous) for each in controls(latch)]


def rewired(latch: Latch, rename: Callable[[str], str]) -> Latch:
    """The latch with other names for the nets that steer it."""
    latch = replace(latch, control=latch.control and rename(latch.control))
    if not isinstance(latch, ControlledLatch):
        return latch
    renamed = [
        Control(rename(net), level, rename(value) if isinstance(value, str) else value, asynchronous)
        for net, level, value, asynchronous in latch.controls
    ]
    return replace(latch, controls=tuple(renamed))


def named_lits(circuit: Circuit) -> dict[str | int, int]:
    """The literal behind each signal that a latch may name. An input hides an output of its name."""
    inputs = zip(circuit.inputs, circuit.input_lits, strict=True)
    return dict([(0, 0), (1, 1), *circuit.primary_outputs, *inputs])


def folded(circuit: Circuit) -> Circuit:
    """The same machine, with each enable and synchronous reset as logic before the next state."""
    return folded_design(Design.exact(circuit)).circuit if any(map(controls, circuit.latches)) else circuit


def folded_design(design: Design) -> Design:
    """Like `folded`. A next state that was free stays so where no control overrides it."""
    circuit = design.circuit
    if not any(map(controls, circuit.latches)):
        return design
    aig, nets = circuit.aig.clone(), named_lits(circuit)
    roots, care = list(circuit.roots), design.care.instantiate(aig, circuit.input_lits)
    latches = []
    for k, latch in enumerate(circuit.latches, -len(circuit.latches)):
        for control in reversed([each for each in controls(latch) if not each.asynchronous]):
            overrides, value = _override(control, nets, circuit.input_lits[k])
            roots[k], care[k] = aig.mux(overrides, value, roots[k]), aig.mux(overrides, TRUE, care[k])
        kept = tuple(each for each in controls(latch) if each.asynchronous)
        plain = (latch.init, latch.kind, latch.control, latch.net if kept == controls(latch) else None)
        latches.append(ControlledLatch(*plain, kept) if kept else Latch(*plain))
    unused = {
        net for latch in circuit.latches for net in steering(latch) if circuit.roles.get(net) == "clock"
    }
    unused -= {net for latch in latches for net in steering(latch)}
    logic, matters = (_without(unused, circuit, aig, lits, latches) for lits in (roots, care))
    return Design(logic, matters, asserts=design.asserts)


def _override(control: Control, nets: dict[str | int, int], state: int) -> tuple[int, int]:
    """Where a control decides the next state, and what it decides."""
    active = nets[control.net] ^ (control.level == 0)
    return (active ^ 1, state) if control.value is None else (active, nets[control.value])


def _without(outputs: set[str], like: Circuit, aig: Aig, roots: list[int], latches: list[Latch]) -> Circuit:
    inputs = list(zip(like.inputs, like.input_lits, strict=True))
    ends = [end for end in zip(like.outputs, roots, strict=True) if end[0] not in outputs]
    roles = {name: role for name, role in like.roles.items() if name not in outputs}
    return replace(Circuit.extract(aig, inputs, ends, latches, like.name), roles=roles)
