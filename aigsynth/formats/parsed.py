"""What a parser hands back: a file's logic, which the caller may take as a relation or as a design."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from aigsynth.errors import InputError
from aigsynth.formats.names import unescaped
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit, Port, Role
from aigsynth.model.interface import Interface
from aigsynth.model.register import Register
from aigsynth.model.relation import Design


@dataclass
class ParsedFile:
    aig: Aig
    inputs: list[Port]
    outputs: list[Port]
    registers: list[Register[int]] = field(default_factory=list)
    roles: dict[str, Role] = field(default_factory=dict)
    care: list[int] | None = None
    """If the file has don't-cares: where each output, and then each next state, matters."""
    named_outputs: bool = True
    name: str = "top"
    interface: Interface = field(default_factory=Interface)
    remarks: list[InputError] = field(default_factory=list)
    """Warnings to give if the file is taken as a design."""
    undriven: InputError | None = None
    """Set if outputs have no driver and were made 0, which the first remark says. Only a design may do so."""

    @property
    def states(self) -> list[Port]:
        return [(register.name, register.state) for register in self.registers]

    def circuit(self) -> Circuit:
        cut = Circuit.assemble(self.aig, self.inputs, self.outputs, self.registers, self.name, self.roles)
        return replace(cut, interface=self.interface)

    def decoded(self) -> "ParsedFile":
        """The same, with a writer's escapes undone."""

        def register(old: Register[int]) -> Register[int]:
            return replace(old, name=unescaped(old.name), named=old.named and old.named.map(unescaped))

        return replace(
            self,
            inputs=[(unescaped(name), lit) for name, lit in self.inputs],
            outputs=[(unescaped(name), lit) for name, lit in self.outputs],
            registers=list(map(register, self.registers)),
            roles={unescaped(name): role for name, role in self.roles.items()},
            name=unescaped(self.name),
        )

    def design(self) -> Design:
        circuit = self.circuit()
        care, ports = self.care or [], len(self.outputs)
        # The circuit may have further outputs, for the nets that steer its registers.
        care = [*care[:ports], *[TRUE] * (len(circuit.outputs) - len(care)), *care[ports:]]
        return with_care(circuit, self.aig, [lit for _, lit in self.inputs + self.states], care)


def with_care(circuit: Circuit, aig: Aig, inputs: Sequence[int], care: Sequence[int]) -> Design:
    """The design in which each output matters where its literal in `care`, a function of `inputs`, is true.

    A net that steers a latch always matters. So does an output that is the input of the same name, since
    any other function would need a new name.
    """
    nets = set(zip(circuit.inputs, circuit.input_lits, strict=True))
    clocks = {net for latch in circuit.latches for net in latch.steering}
    ends = zip(circuit.outputs, circuit.roots, care, strict=True)
    lits = [TRUE if (name, root) in nets or name in clocks else lit for name, root, lit in ends]
    return Design(circuit, circuit.with_logic(aig, inputs, lits))


def cube(aig: Aig, lits: Sequence[int], pattern: str) -> int:
    """The product that a row such as `1-0` stands for."""
    return aig.all_([lit ^ (value == "0") for lit, value in zip(lits, pattern, strict=True) if value != "-"])
