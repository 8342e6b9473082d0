"""What the Verilog reader is asked to read, and how."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import Source

Purpose = Literal["rules", "design", "circuit"]
"""What the module is wanted as.

    rules     what new logic, or a circuit to verify, must obey
    design    logic to shrink, which has 'x and assumes as don't-cares
    circuit   logic to verify, which is 'x where its care is 0
"""


class VerilogOptions(NamedTuple):
    """The flags of these names. A parameter's value is one Verilog literal."""

    top: str | None = None
    param: tuple[tuple[str, str], ...] = ()
    define: tuple[tuple[str, str], ...] = ()
    include: tuple[str, ...] = ()
    source: tuple[str, ...] = ()
    impl_top: str | None = None


class Request(NamedTuple):
    purpose: Purpose
    files: Sequence[Source]
    """The file that was named, and then the further ones."""
    options: VerilogOptions
    ports: PortRequest
    made: Sequence[str] = ()
    """For `verify`: the names of the circuit's output words. A module that has one of them is a design."""

    @property
    def wants_rules(self) -> bool:
        return self.purpose == "rules"

    def with_options(self, top: str | None, param: tuple[tuple[str, str], ...] | None = None) -> "Request":
        return self._replace(options=self.options._replace(top=top, param=param or self.options.param))
