"""A circuit: an and-inverter graph with named, ordered ports."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count
from typing import Literal

from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.words import Words
from aigsynth.model.interface import Interface
from aigsynth.model.mapped import Mapped
from aigsynth.model.register import Control, Register

Role = Literal["bad", "constraint", "clock"]
Port = tuple[str, int]
"""A name and a literal."""


@dataclass(frozen=True, eq=False, repr=False)
class Circuit:
    """A circuit in normal form: node k + 1 of `aig` is input k, and every gate feeds an output.

    Registers are cut. The last `len(latches)` inputs are their present states, and the last
    `len(latches)` outputs their next states.
    """

    aig: Aig
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    roots: tuple[int, ...]
    latches: tuple[Register[str], ...] = ()
    """Their clocks and controls name inputs or outputs. A clock that names neither comes from outside the
    circuit. `next` is what the source called the next state, or is empty."""
    name: str = "top"
    roles: Mapping[str, Role] = field(default_factory=dict)
    """The outputs that are not plain ports: AIGER's properties, and as "clock" each net that logic makes to
    steer a register. So the logic around a register can change while the register stays what it was."""
    interface: Interface = field(default_factory=Interface, kw_only=True)
    """How Verilog declares it. The pipeline copies this from the specification to the result."""
    words: Words | None = None
    """The same function as word operators, where it was found as such. New logic starts without it."""
    mapped: Mapped | None = None
    """The same function as LUTs or cells, where the cost counts those. New logic starts without it."""

    def __repr__(self) -> str:
        ports = f"{len(self.primary_inputs)} inputs, {len(self.primary_outputs)} outputs"
        latches = f", {len(self.latches)} latches" if self.latches else ""
        return f"<Circuit {self.name!r}: {ports}{latches}, {self.ands} ANDs, depth {self.depth}>"

    @classmethod
    def extract(
        cls,
        aig: Aig,
        inputs: Sequence[Port],
        outputs: Sequence[Port],
        latches: Sequence[Register[str]] = (),
        name: str = "top",
    ) -> "Circuit":
        """Copy the logic between the named literals of any graph."""
        compact = Aig()
        leaves = {lit: compact.add_input() for _, lit in inputs}
        roots = compact.copy_from(aig, [lit for _, lit in outputs], leaves)
        ins, outs = tuple(name for name, _ in inputs), tuple(name for name, _ in outputs)
        return cls(compact, ins, outs, tuple(roots), tuple(latches), name)

    @classmethod
    def assemble(
        cls,
        aig: Aig,
        inputs: Sequence[Port],
        outputs: Sequence[Port],
        registers: Sequence[Register[int]],
        name: str = "top",
        roles: Mapping[str, Role] | None = None,
    ) -> "Circuit":
        """Copy ports and registers out of any graph. Nets that need a name follow `outputs` as clocks."""
        latches, nets = name_registers(inputs, outputs, registers)
        states = [(register.name, register.state) for register in registers]
        nexts = [(f"{register.name}$next", register.next) for register in registers]
        cut = cls.extract(aig, [*inputs, *states], [*outputs, *nets, *nexts], latches, name)
        return replace(cut, roles={**(roles or {}), **{net: "clock" for net, _ in nets}})

    def registers(self, aig: Aig) -> list[Register[int]]:
        """The latches over literals. `aig` is a clone of the graph. Outside clocks become its inputs."""
        outside = dict.fromkeys(each.clock for each in self.latches if each.clock not in self.nets)
        nets = self.nets | {clock: aig.add_input() for clock in outside if clock}
        registers = []
        for latch, (name, state), after in zip(self.latches, self.states, self.next_states, strict=True):
            controls = tuple(control.map(nets.__getitem__) for control in latch.controls)
            register = Register(name, state, after, latch.init, latch.kind, nets.get(latch.clock), controls)
            registers.append(replace(register, named=latch))
        return registers

    @classmethod
    def of_words(
        cls, words: Words, inputs: Sequence[str], outputs: Sequence[str], name: str = "top"
    ) -> "Circuit":
        """The gates of a word form, which the circuit keeps as in `with_words`."""
        aig = Aig()
        ins = [(port, aig.add_input()) for port in inputs]
        outs = zip(outputs, words.instantiate(aig, [lit for _, lit in ins]), strict=True)
        return cls.extract(aig, ins, list(outs), name=name).with_words(words)

    def with_logic(self, aig: Aig, inputs: Sequence[int], roots: Sequence[int]) -> "Circuit":
        """A circuit with these ports and registers, and the logic from `inputs` to `roots`."""
        ins, outs = zip(self.inputs, inputs, strict=True), zip(self.outputs, roots, strict=True)
        return replace(Circuit.extract(aig, list(ins), list(outs), self.latches, self.name), roles=self.roles)

    def with_outputs(self, places: Sequence[int]) -> "Circuit":
        """A circuit with the same inputs and latches, and only the outputs at these positions."""
        inputs = list(zip(self.inputs, self.input_lits, strict=True))
        outputs = [(self.outputs[k], self.roots[k]) for k in places]
        dropped = set(self.outputs).difference(name for name, _ in outputs)
        roles = {name: role for name, role in self.roles.items() if name not in dropped}
        return replace(Circuit.extract(self.aig, inputs, outputs, self.latches, self.name), roles=roles)

    def with_mapping(self, mapped: Mapped) -> "Circuit":
        """A circuit with these ports and registers, whose ANDs are those of the LUTs or cells."""
        aig = Aig()
        inputs = [aig.add_input() for _ in self.inputs]
        return replace(self.with_logic(aig, inputs, mapped.instantiate(aig, inputs)), mapped=mapped)

    def with_words(self, words: Words) -> "Circuit":
        """This circuit with a word form of its function, unless that has no wide operator."""
        return replace(self, words=words if any(each.is_wide for each in words.operations) else None)

    def instantiate(self, aig: Aig, inputs: Sequence[int]) -> list[int]:
        """Build this circuit in `aig` over `inputs`, and return its outputs there."""
        return aig.copy_from(self.aig, self.roots, dict(zip(self.input_lits, inputs, strict=True)))

    @property
    def input_lits(self) -> range:
        return range(2, 2 * len(self.inputs) + 2, 2)

    @property
    def gates(self) -> range:
        """The nodes that are gates, in topological order."""
        return range(len(self.inputs) + 1, len(self.aig))

    @property
    def primary_inputs(self) -> list[Port]:
        return list(zip(self.inputs, self.input_lits, strict=True))[: len(self.inputs) - len(self.latches)]

    @property
    def primary_outputs(self) -> list[Port]:
        return list(zip(self.outputs, self.roots, strict=True))[: len(self.outputs) - len(self.latches)]

    @property
    def states(self) -> list[Port]:
        return list(zip(self.inputs, self.input_lits, strict=True))[len(self.inputs) - len(self.latches) :]

    @property
    def next_states(self) -> tuple[int, ...]:
        return self.roots[len(self.roots) - len(self.latches) :]

    @property
    def register_places(self) -> dict[str, int]:
        """By name, with or without the suffix `_1` that our Verilog gives one that is an output port."""
        places = {name.removesuffix("_1"): k for k, (name, _) in enumerate(self.states)}
        return places | {name: k for k, (name, _) in enumerate(self.states)}

    @cached_property
    def nets(self) -> dict[str | bool | None, int]:
        """The literal of each signal that a latch may name. An input hides an output of the same name."""
        inputs = zip(self.inputs, self.input_lits, strict=True)
        return dict([(False, FALSE), (True, TRUE), *self.primary_outputs, *inputs])

    @property
    def ands(self) -> int:
        return len(self.gates)

    @cached_property
    def depth(self) -> int:
        return self.aig.depth(self.roots)


def name_registers(
    inputs: Sequence[Port], outputs: Sequence[Port], registers: Sequence[Register[int]]
) -> tuple[list[Register[str]], list[Port]]:
    """The registers over names, and a new port for each steering signal that is no input and no state.

    The new ports are called `control`, `control_1` and so on. A register that is `named` needs none.
    """
    if not registers:
        return [], []
    names = {lit: name for name, lit in inputs} | {each.state: each.name for each in registers}
    taken = {*names.values(), *(name for name, _ in outputs)}
    unused = (name for k in count() if (name := f"control_{k}" if k else "control") not in taken)
    nets: list[Port] = []

    def name_of(lit: int) -> str:
        if lit not in names:
            names[lit] = next(unused)
            nets.append((names[lit], lit))
        return names[lit]

    def over_names(register: Register[int]) -> Register[str]:
        name, init = register.name, register.init
        if register.named:
            return replace(register.named, name=name, state=name, init=init)
        clock = None if register.clock is None else name_of(register.clock)
        controls = tuple(_with_constant(control).map(name_of) for control in register.controls)
        return Register(name, name, "", init, register.kind, clock, controls)

    return list(map(over_names, registers)), nets


def _with_constant(control: Control[int]) -> Control[int]:
    """The control with a bool for a constant literal, since a reset value needs no net."""
    return control._replace(value=bool(control.value)) if control.value in (FALSE, TRUE) else control
