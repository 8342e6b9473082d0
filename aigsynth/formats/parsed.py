"""What a parser hands back: a file's logic, which the caller may take as a relation or as a design."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from aigsynth.errors import InputError
from aigsynth.formats.names import unescaped
from aigsynth.logic.graph import Aig
from aigsynth.model.problem import Problem
from aigsynth.model.register import Register


@dataclass(eq=False, repr=False)
class ParsedFile(Problem):
    """A design, with what a reader needs to know if the file is to be a relation after all."""

    named_outputs: bool = True
    remarks: list[InputError] = field(default_factory=list)
    """Warnings to give if the file is taken as a design."""
    undriven: InputError | None = None
    """Set if outputs have no driver and were made 0, which the first remark says. Only a design may do so."""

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


def cube(aig: Aig, lits: Sequence[int], pattern: str) -> int:
    """The product that a row such as `1-0` stands for."""
    return aig.all_([lit ^ (value == "0") for lit, value in zip(lits, pattern, strict=True) if value != "-"])
