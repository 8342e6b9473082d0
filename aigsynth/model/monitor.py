"""Rules that have registers, in the form in which a circuit is checked against them."""

from dataclasses import dataclass

from aigsynth.model.circuit import Circuit


@dataclass(frozen=True, eq=False)
class Monitor:
    """A machine that watches a circuit's ports.

    Its own first output says that the assumes hold in this cycle, and its second that the asserts do.
    """

    machine: Circuit
    watched: int
    """How many of the machine's primary inputs, the last ones, are the circuit's outputs."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return self._ports[: -self.watched]

    @property
    def outputs(self) -> tuple[str, ...]:
        return self._ports[-self.watched :]

    @property
    def _ports(self) -> tuple[str, ...]:
        return tuple(name for name, _ in self.machine.primary_inputs)
