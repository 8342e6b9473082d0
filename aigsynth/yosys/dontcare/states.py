"""The option -reachable: a module's flip-flops as a machine, and its invariants as facts for regions.

Latches, memories, instances and large arithmetic give free values. So does an 'x, since a later pass may
make it either value. Assumes are not relied on, and asserts only once they are proved.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from aigsynth.formats.source import counted
from aigsynth.logic.dependencies import reach
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.register import Register
from aigsynth.rtl.netlist.checks import FORMAL, find_checks
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.names import label
from aigsynth.rtl.netlist.nets import Netlist, Node
from aigsynth.rtl.netlist.registers import SampledNet, clock_edge, flip_flop_of
from aigsynth.runtime import log
from aigsynth.sequential.invariants.claims import Claim, Equal
from aigsynth.sequential.invariants.search import find_invariants
from aigsynth.sequential.resets import asserted, settled

_SAMPLED_PORTS = ("D", "EN", "SRST")
"""The pins that a flip-flop looks at only at an edge."""


@dataclass(frozen=True, eq=False)
class Invariant:
    """`circuit` is 1 in every state of the registers `nets` that occurs, or that occurs `after_reset`."""

    nets: Sequence[int]
    circuit: Circuit
    after_reset: bool

    def holds(self, model: NetFunctions) -> int:
        return self.circuit.instantiate(model.aig, [model[net].value for net in self.nets])[0]


class States:
    """What is known of a module's registers: their reset, their invariants, and which may be 'x."""

    def __init__(self, netlist: Netlist, is_modelled: Callable[[int], bool], needed: set[int]) -> None:
        """Only the registers that are `needed`, or that asserts read, are followed."""
        self.netlist, self.model = netlist, NetFunctions(netlist, is_modelled, strict=True)
        self._asserts = find_checks(netlist, ["assert"])
        watched = netlist.earlier(net for check in self._asserts for net in check.nets)
        self._gated: dict[int, int] = {}
        """A variable that stands for each clock net that is no input."""
        self.flops = list(self._flip_flops(needed | watched))
        self.reset: tuple[int, bool] | None = None
        """The input that is applied first, and its active level."""
        self.feeds_parent = False
        """Whether the outputs go to another module, whose registers may keep what they show in the reset."""
        self.invariants: list[Invariant] = []

    def find(self, seconds: float) -> None:
        """Prove invariants, and list them in the log."""
        netlist, model = self.netlist, self.model
        roots = [model[net].value for net in netlist.outputs]
        asserts = {check.title: check.met for check in (cell.over(model) for cell in self._asserts)}
        reset = self.reset and self.in_reset(model)
        gated, deadline = set(self._gated.values()), time.monotonic() + seconds
        found = find_invariants(model.aig, self.flops, gated, roots, asserts, reset, deadline)
        for claims, after_reset in ((found.always, False), (found.after_reset, True)):
            self.invariants += [self._invariant(lit, after_reset) for c in claims for lit in self._parts(c)]
        if found.claims:
            log.note(f"Module {netlist.module.title}: proved {counted(len(found.claims), 'invariant')}.")
        elif self.flops:
            hint = " Without -reset, a register with no initial value may start anywhere." * found.wants_reset
            log.note(f"Module {netlist.module.title}: found no invariant.{hint}")
        for line in found.sentences():
            log.note(f"  {line}")

    def in_reset(self, model: NetFunctions) -> int:
        """The literal that is 1 while the reset is active, in any model of the module."""
        return FALSE if self.reset is None else model[self.reset[0]].value ^ (not self.reset[1])

    def under_reset(self, net: int) -> bool | None:
        """The value that the reset gives a net, if it gives it one."""
        bit = self.model[net]
        value, known = self.model.aig.substitute(bit, asserted(self.in_reset(self.model)))
        return bool(value) if known == TRUE and value in (FALSE, TRUE) else None

    @cached_property
    def started(self) -> set[int]:
        """The registers with an initial value or a reset. A simulation starts the others as 'x."""
        aig, is_reset = self.model.aig, set[int]()
        if self.reset:
            is_reset = settled(aig, self.flops, self.in_reset(self.model))
        lits = (flop.state for flop in self.flops if flop.initial is not None or flop.state in is_reset)
        return {self.model.leaves[lit] for lit in lits}

    @cached_property
    def defined(self) -> set[int]:
        """The registers that start defined and have an invariant. They are taken never to be 'x."""
        return self.started.intersection(net for invariant in self.invariants for net in invariant.nets)

    @cached_property
    def steering(self) -> set[int]:
        """The nets behind clocks and asynchronous controls. They keep their function in every state."""
        return self.netlist.upstream(net for node in self.netlist.nodes for net in _steering(node))

    @cached_property
    def kept_in_reset(self) -> set[int]:
        """The nets whose value during the reset may be stored somewhere, and so must stay what it is."""
        netlist, ends = self.netlist, list[int]()
        if self.reset is None:
            return set()
        for node in netlist.nodes:
            if not node.is_logic and node.type not in FORMAL:
                pins = [net for port, nets in node.ports.items() if port not in ("D", "Q") for net in nets]
                ends += pins if self._is_reset(node) else node.reads
        if self.feeds_parent:
            ends += [net for wire in netlist.module.ports for net in netlist.nets(wire.pins)]

        def sources(net: int) -> list[int]:
            step = netlist.logic(net)
            if step and step.node.type == "$mux":
                select = self.under_reset(step.inputs["S"][0])
                if select is not None:
                    return step.inputs["S"] + step.inputs["B" if select else "A"]
            return [read for step in netlist.drivers.get(net, ()) for read in step.reads]

        return reach(ends, sources)

    def _is_reset(self, node: Node) -> bool:
        """Whether the reset keeps a flip-flop from loading its data."""
        register = flip_flop_of(self.netlist, node.drives[0]) if node.is_register and node.drives else None
        return register is not None and any(
            self.under_reset(control) == level for control, level, _ in SampledNet.of(register).overrides
        )

    def _flip_flops(self, nets: set[int]) -> Iterator[Register[int]]:
        """The flip-flops among `nets`, over literals. Controls are folded into `next` in three values."""
        netlist, model = self.netlist, self.model
        for net in (net for node in netlist.nodes if node.is_register for net in node.drives):
            if net not in nets or net in netlist.inputs or not (register := flip_flop_of(netlist, net)):
                continue
            resets = tuple(each.map(lambda net: model.settled(model[net])) for each in register.asynchronous)
            after, clock = model.settled(SampledNet.of(register).bit(model)), register.edge[0]
            if clock not in netlist.inputs and clock not in self._gated:
                self._gated[clock] = model.aig.add_input()
            clock = self._gated.get(clock) or model[clock].value
            yield Register(
                label(netlist, net), model[net].value, after, register.init, register.kind, clock, resets
            )

    def _parts(self, claim: Claim) -> list[int]:
        """The claim as separate facts, so that a region can use one equality out of a large class."""
        if isinstance(claim, Equal):
            return [self.model.aig.xor(claim.members[0], lit) ^ 1 for lit in claim.members[1:]]
        return [claim.lit]

    def _invariant(self, lit: int, after_reset: bool) -> Invariant:
        leaves = self.model.aig.support([lit])
        circuit = Circuit.extract(self.model.aig, [("", leaf) for leaf in leaves], [("", lit)])
        return Invariant([self.model.leaves[leaf] for leaf in leaves], circuit, after_reset)


def _steering(node: Node) -> list[int]:
    """The nets on a cell's clocks and asynchronous controls."""
    ports = node.ports
    if node.is_register:
        sampled = _SAMPLED_PORTS if clock_edge(node) else ("D",)
        return [net for port, nets in ports.items() if port not in (*sampled, "Q") for net in nets]
    return [net for port, nets in ports.items() if port.endswith(("CLK", "ARST")) for net in nets]
