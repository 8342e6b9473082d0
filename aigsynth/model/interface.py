"""How a circuit looks from outside as a Verilog module, which the names of its bits do not tell."""

from typing import NamedTuple


class Bus(NamedTuple):
    """A port as it was declared. `indices` starts at the least significant bit, and is None for a scalar."""

    name: str
    direction: str
    indices: range | None = None
    signed: bool = False

    @property
    def bits(self) -> list[str]:
        """What a circuit calls its bits, from the least significant."""
        return [self.name] if self.indices is None else [f"{self.name}[{index}]" for index in self.indices]


class Interface(NamedTuple):
    """It passes from a specification to the circuits that are made from it. Only Verilog has a use for it."""

    origin: str = ""
    """What the circuit was made from, in a few words."""
    buses: tuple[Bus, ...] = ()
    """The ports in their order, if the source declares them."""
    parameters: tuple[tuple[str, str], ...] = ()
    """The parameters that were set, each with its value as Verilog spells it."""
