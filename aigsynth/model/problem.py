"""What the user said, in the one form that every reader gives and that the last check sees.

A problem is hardware with holes. The holes are its `choices`: bits for which logic is to be made, so that
its checks hold. The three uses of aigsynth are special cases:

    a relation F(X, Y)    the outputs are the choices themselves, and there are no registers
    rules in a module     there may be registers, and logic between the choices and the outputs
    a design to shrink    there are no choices, and `care` says where the outputs matter

The solver and the optimizer work on goals that are derived from it: a `Relation` or a `Design`.
"""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.words import WordGraph
from aigsynth.model.check import Check, Edge
from aigsynth.model.circuit import Circuit, Port, Role
from aigsynth.model.interface import Bus, Interface
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register
from aigsynth.model.relation import Design, Relation


class Signal(NamedTuple):
    """A word that new logic may read, with a literal for each bit. A bit that it may not read is FALSE."""

    bus: Bus
    lits: tuple[int, ...]

    @property
    def ports(self) -> list[Port]:
        return list(zip(self.bus.bits, self.lits, strict=True))


@dataclass(eq=False, repr=False)
class Problem:
    """All literals are of `aig`. Its leaves are the inputs, the choices, the states and the `hidden` ones."""

    aig: Aig
    inputs: list[Port]
    outputs: list[Port]
    """Those of the circuit to write. Rules without any ask for the new logic alone, as in the pass."""
    registers: list[Register[int]] = field(default_factory=list)
    roles: dict[str, Role] = field(default_factory=dict)
    care: list[int] | None = None
    """If there are don't-cares: where each output, and then each next state, matters."""
    name: str = "top"
    interface: Interface = field(default_factory=Interface)

    choices: list[Port] | None = None
    """The bits to make logic for, or None for a design."""
    checks: list[Check] = field(default_factory=list)
    readable: list[Signal] = field(default_factory=list)
    """What the logic of each choice may read, with the user's best names first. Besides inputs and registers,
    these can be results that the hardware computes anyway. A relation's logic reads just its inputs."""
    hidden: dict[int, str] = field(default_factory=dict)
    """Leaves that no logic can read, each with where it comes from. The checks must hold for all values."""
    constants: list[Port] = field(default_factory=list)
    """The hidden leaves that keep their value for a whole run, such as a `$anyconst`."""
    start: int | None = None
    """A leaf that is 1 in the first cycle only."""
    past: frozenset[int] = frozenset()
    """The states of the `$past` registers that have no initial value, and may be given 0."""
    word_graph: WordGraph = field(default_factory=WordGraph)
    """The word operators that the gates were made from, if the source has any."""
    examples: tuple[tuple[bool, ...], ...] = ()
    """Values of the inputs and states that are known to occur, where random ones would hardly ever matter."""
    title: str = "the specification"
    """What messages call it."""
    place: tuple[str | None, int | None] = (None, None)
    """The file and line of its module, if it is Verilog."""
    files: tuple[str, ...] = ()
    """Every Verilog source that was read for it, with those that they include."""

    @classmethod
    def of(cls, goal: Relation | Design | Circuit) -> "Problem":
        """The problem that asks for just this goal. For a circuit, every output always matters."""
        if isinstance(goal, Relation):
            inputs, ys = (
                list(zip(goal.inputs, goal.xs, strict=True)),
                list(zip(goal.outputs, goal.ys, strict=True)),
            )
            checks = [Check("assert", goal.root, goal.root ^ 1)]
            problem = cls(goal.aig, inputs, ys, name=goal.name, choices=ys, checks=checks)
            return replace(problem, interface=goal.interface, word_graph=goal.word_graph)
        circuit = goal.circuit if isinstance(goal, Design) else goal
        aig = circuit.aig.clone()
        problem = cls(aig, circuit.primary_inputs, circuit.primary_outputs, circuit.registers(aig))
        problem.roles, problem.name, problem.interface = dict(circuit.roles), circuit.name, circuit.interface
        if isinstance(goal, Design):
            problem.care, problem.examples = goal.care.instantiate(aig, circuit.input_lits), goal.examples
        return problem

    @property
    def is_design(self) -> bool:
        return self.choices is None

    @property
    def is_relation(self) -> bool:
        """Whether a relation between the inputs and the outputs says it all."""
        return self.choices == self.outputs and not self.covers and not self.is_sequential

    @property
    def is_sequential(self) -> bool:
        """Whether the outputs, the asserts or the assumes depend on time."""
        if not self.registers and self.start is None:
            return False
        leaves = self.aig.support([*self.rule_lits, *(lit for _, lit in self.outputs)])
        return not {self.start, *(each.state for each in self.registers)}.isdisjoint(leaves)

    @property
    def premises(self) -> list[Check]:
        return [check for check in self.checks if check.is_premise]

    @property
    def requirements(self) -> list[Check]:
        return [check for check in self.checks if not check.is_premise and check.kind != "cover"]

    @property
    def covers(self) -> list[Check]:
        return [check for check in self.checks if check.kind == "cover"]

    @property
    def rule_lits(self) -> list[int]:
        """The functions of the asserts and assumes."""
        return [lit for check in self.checks if check.kind != "cover" for lit in (check.met, check.broken)]

    @property
    def states(self) -> list[Port]:
        return [(register.name, register.state) for register in self.registers]

    @property
    def gates(self) -> int:
        """The size of the rules, or of a design's logic."""
        ends = [*(lit for _, lit in self.outputs), *(each.next for each in self.registers)]
        return self.aig.count(ends if self.is_design else [*ends, *(check.met for check in self.checks)])

    def port_names(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The inputs and the outputs of the result. A design's include its registers, as a `Circuit`'s do."""
        if self.is_design and self.registers:
            circuit = self.circuit()
            return circuit.inputs, circuit.outputs
        outputs = self.outputs or self.choices or []
        return tuple(name for name, _ in self.inputs), tuple(name for name, _ in outputs)

    def relation(self) -> Relation:
        """The goal of a problem that `is_relation` and has no hidden leaves."""
        aig, ports, premises = self.aig, self.inputs + self.outputs, self.premises
        root = aig.all_(check.met_or_excused(aig, premises) for check in self.requirements)
        is_compact = len(aig) == 1 + len(ports) + aig.count([root])
        if is_compact and all(lit == 2 * k for k, (_, lit) in enumerate(ports, 1)):
            # A CNF is read in this form, and is too large to copy for nothing.
            return Relation(aig, *self.port_names(), root, self.name, self.interface, self.word_graph)
        return Relation.extract(
            aig, self.inputs, self.outputs, root, self.name, self.interface, self.word_graph
        )

    def circuit(self) -> Circuit:
        """The hardware of a problem that has no choices."""
        cut = Circuit.assemble(self.aig, self.inputs, self.outputs, self.registers, self.name, self.roles)
        return replace(cut, interface=self.interface)

    def design(self) -> Design:
        """The goal of shrinking that hardware. The asserts that speak of it alone come along as hints."""
        circuit, leaves = self.circuit(), self.inputs + self.states
        care, ports = self.care or [], len(self.outputs)
        # The circuit may have further outputs, for the nets that steer its registers.
        care = [*care[:ports], *[TRUE] * (len(circuit.outputs) - len(care)), *care[ports:]]
        design = Design.with_care(circuit, self.aig, [lit for _, lit in leaves], care)
        asserts = [(check.title, check.met) for check in self.checks if check.kind == "assert"]
        hints = Circuit.extract(self.aig, leaves, asserts) if asserts else None
        return replace(design, asserts=hints, examples=self.examples)

    def registers_behind(self, roots: Iterable[int]) -> list[Register[int]]:
        """Those that `roots` depend on in any number of cycles, in their order."""
        unseen, fresh = {register.state: register for register in self.registers}, list(roots)
        while fresh and unseen:
            found = [unseen.pop(lit) for lit in self.aig.support(fresh) if lit in unseen]
            fresh = [lit for register in found for lit in (register.next, *register.steering)]
        return [register for register in self.registers if register.state not in unseen]

    def with_logic(self, logic: Circuit, zeroed: Collection[int] = ()) -> "Problem":
        """The design in which `logic` makes the choices, and the `zeroed` states start at 0.

        The inputs of `logic` are readable bits, by name. The checks stay, as claims about the design.
        """
        aig = self.aig.clone()
        readable = dict(port for signal in self.readable for port in signal.ports)
        made = logic.instantiate(aig, [readable[name] for name in logic.inputs])
        closed = self.substituted(aig, dict(zip((lit for _, lit in self.choices or ()), made, strict=True)))
        return replace(closed.starting_at_zero(zeroed), choices=None)

    def starting_at_zero(self, states: Collection[int]) -> "Problem":
        """The same, where these registers start at 0 unless they have an initial value."""
        registers = [
            replace(r, init=0) if r.state in states and r.initial is None else r for r in self.registers
        ]
        return replace(self, registers=registers)

    def substituted(self, aig: Aig, values: Mapping[int, int]) -> "Problem":
        """The problem in `aig`, a clone of its graph, with these values in place of some of its nodes."""
        lits = [*(lit for _, lit in self.outputs), *(self.care or ())]
        lits += [lit for check in self.checks for lit in check.lits]
        lits += [lit for each in self.registers for lit in (each.state, each.next, *each.steering)]
        image = dict(zip(lits, aig.substitute(lits, values), strict=True)).__getitem__
        return replace(
            self,
            aig=aig,
            outputs=[(name, image(lit)) for name, lit in self.outputs],
            registers=[replace(register.map(image), state=register.state) for register in self.registers],
            care=self.care and list(map(image, self.care)),
            checks=[check.map(image) for check in self.checks],
        )

    def flip_flops(self, roots: Iterable[int], edge: Edge | None = None) -> list[Register[int]]:
        """Those behind `roots`, on this edge or on any. A next state that is 'x becomes a new leaf."""
        cares = dict(
            zip((lit for _, lit in self.states), (self.care or [])[len(self.outputs) :], strict=False)
        )
        return [
            replace(each, next=self._or_anything(each.next, cares.get(each.state, TRUE)))
            for each in self.registers_behind(roots)
            if each.is_flip_flop and (edge is None or each.edge == edge)
        ]

    def machine(self, roots: Iterable[int], edge: Edge | None = None) -> Machine:
        """The transition system behind `roots`. Latches, and flip-flops on other edges, give free values."""
        held = [Register(name, lit, lit) for name, lit in self.constants]
        start = [] if self.start is None else [Register("$initstate", self.start, FALSE, init=1)]
        return Machine.of(self.aig, [*self.flip_flops(roots, edge), *start, *held])

    def when(self, check: Check) -> int:
        """Where in a run a check counts: everywhere, unless it stands in an `initial` block."""
        return self.start if check.is_initial and self.start is not None else TRUE

    def assumed(self, premises: Iterable[Check]) -> int:
        """Where in a run none of these premises is broken."""
        return self.aig.all_(self.aig.and_(self.when(each), each.broken) ^ 1 for each in premises)

    def obeyed(self) -> int:
        """Where in a run every requirement is met."""
        return self.aig.all_(self.aig.or_(self.when(each) ^ 1, each.met) for each in self.requirements)

    def _or_anything(self, lit: int, care: int) -> int:
        return lit if care == TRUE else self.aig.mux(care, lit, self.aig.add_input())
