"""Rules that have registers, in the form in which a circuit is checked against them."""

from typing import NamedTuple

from aigsynth.model.circuit import Circuit


class Monitor(NamedTuple):
    """A machine that watches a circuit's ports.

    Its own first output says that the assumes hold in this cycle, and its second that the asserts do.
    """

    machine: Circuit
    watched: int
    """How many of the machine's primary inputs, the last ones, are the circuit's outputs."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.ports[: -self.watched]

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.ports[-self.watched :]

    @property
    def ports(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.machine.primary_inputs)
