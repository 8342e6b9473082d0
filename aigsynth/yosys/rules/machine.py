"""A module over several clock cycles, unrolled into one graph as in bounded model checking.

Flip-flops are followed. Memories, latches and boxes give a free value in each cycle, so the machine
can do all that the module can, and maybe more.
"""

from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.register import Register
from aigsynth.rtl.netlist.checks import Check
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import HIGH, LOW
from aigsynth.rtl.netlist.registers import Edge, SampledNet, edge_of, flip_flop_of
from aigsynth.rtl.netlist.ternary import Bit
from aigsynth.yosys.rules.goal import Goal
from aigsynth.yosys.usage import Settings

_MOST_GATES = 400_000
"""No cycle is added to a larger graph, since only handing it to SAT would take seconds."""


class Cycle(NamedTuple):
    values: list[int]
    """Those of the literals that are watched."""
    is_first: int
    """Whether the registers have their initial values here, whatever came before."""


class ModuleMachine:
    """One cycle is `model`. With a `circuit` over the nets `reads`, that gives the signals being made."""

    def __init__(
        self, goal: Goal, settings: Settings, circuit: Circuit | None = None, reads: Sequence[int] = ()
    ) -> None:
        self._goal, self._settings = goal, settings
        self.model = model = NetFunctions(goal.netlist, lambda _: True)
        self.at_start = model.aig.add_input()
        """Whether this is the moment of `initial` blocks and of $initstate."""
        self._constants = set()
        for node in goal.netlist.nodes:
            if node.type == "$initstate":
                model.define(node.drives[0], Bit(self.at_start))
            elif node.type in ("$anyconst", "$allconst"):
                self._constants.update(node.drives)
        if circuit:
            outputs = circuit.instantiate(model.aig, [model.settled(model[net]) for net in reads])
            for net, lit in zip(goal.made, outputs, strict=True):
                model.define(net, Bit(lit))

    def assumed(self, premises: Sequence[Check]) -> int:
        """Where none of these premises is broken. One in an `initial` block counts only at the start."""
        aig = self.model.aig
        return aig.all_(aig.and_(self.when(check), check.broken(self.model)) ^ 1 for check in premises)

    def when(self, check: Check) -> int:
        return self.at_start if check.edges == frozenset() else TRUE

    def registers(
        self, watched: Sequence[int], edge: Edge | None = None
    ) -> dict[int, tuple[Register[int], int]]:
        """The flip-flops on this edge, or on any, that `watched` depends on: by net, with the next value."""
        model, found, fresh = self.model, {}, list(watched)
        while fresh:
            nets = [model.leaves[lit] for lit in model.aig.support(fresh) if lit in model.leaves]
            fresh = []
            for net in nets:
                register = None if net in found else flip_flop_of(self._goal.netlist, net)
                if register and edge in (None, edge_of(register)):
                    found[net] = register, model.settled(SampledNet.of(register).bit(model))
                    fresh.append(found[net][1])
        return found

    def run(self, aig: Aig, watched: Sequence[int], zeroed: Container[int]) -> Iterator[Cycle]:
        """The cycles from the initial state, with all clocks in step.

        A register with no initial value starts at 0 if it is in `zeroed`, and otherwise anywhere.
        """
        return self._unroll(aig, watched, zeroed, None, True)

    def window(
        self, aig: Aig, watched: Sequence[int], zeroed: Container[int], edge: Edge, is_only_clock: bool
    ) -> Iterator[Cycle]:
        """Successive edges of one clock, from any state. Any of them may be the first of all."""
        return self._unroll(aig, watched, zeroed, edge, is_only_clock)

    def _unroll(
        self, aig: Aig, watched: Sequence[int], zeroed: Container[int], edge: Edge | None, knows_start: bool
    ) -> Iterator[Cycle]:
        model, registers = self.model, self.registers(watched, edge)
        roots = [*watched, *(after for _, after in registers.values())]
        leaves = model.aig.support(roots)
        constant = {lit: aig.add_input() for lit in leaves if model.leaves.get(lit) in self._constants}
        state = {net: aig.add_input() for net in registers}
        is_first = aig.add_input() if edge else TRUE
        while True:
            values = {lit: aig.add_input() for lit in leaves} | constant
            if knows_start and self.at_start in values:
                values[self.at_start] = is_first
            was_reset: dict[tuple[int, bool], int] = {}
            for net, (register, _) in registers.items():
                initial = False if register.initial is None and net in zeroed else register.initial
                value = aig.mux(is_first, aig.add_input() if initial is None else int(initial), state[net])
                for reset in register.asynchronous if edge else ():
                    # The reset may have come and gone since the last edge.
                    pulse = was_reset.setdefault((reset.net, reset.level), aig.add_input())
                    forced = int(reset.value == HIGH) if reset.value in (LOW, HIGH) else aig.add_input()
                    value = aig.mux(pulse, forced, value)
                values[model[net].value] = value
            images = aig.copy_from(model.aig, roots, values)
            yield Cycle(images[: len(watched)], is_first)
            if len(aig) > _MOST_GATES or self._settings.is_overdue:
                return
            state = dict(zip(registers, images[len(watched) :], strict=True))
            is_first = aig.add_input() if edge else FALSE
