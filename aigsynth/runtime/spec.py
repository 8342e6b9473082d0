"""A specification that is still a file, and what the user has said about how to read it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from aigsynth.formats import Polarity


class VerilogOptions(NamedTuple):
    """The flags of these names. A parameter's value is one Verilog literal."""

    top: str | None = None
    param: tuple[tuple[str, str], ...] = ()
    define: tuple[tuple[str, str], ...] = ()
    include: tuple[str, ...] = ()
    source: tuple[str, ...] = ()
    impl_top: str | None = None


class Elaborated(NamedTuple):
    """One module of a Verilog file, as Yosys has flattened it."""

    rtlil: str
    name: str
    path: str
    files: tuple[str, ...]
    """All that were read for it."""
    parameters: tuple[tuple[str, str], ...]
    """Those that were set."""
    memory_bits: int
    """How many of its flip-flops were memories."""


@dataclass(frozen=True)
class SpecFile:
    """A file, and how to read it."""

    path: str
    outputs: tuple[str, ...] = ()
    outputs_file: str | None = None
    polarity: "Polarity | None" = None
    cut_latches: bool = False
    pla_relation: bool = False
    care: str | None = None
    dont_care: str | None = None
    is_design: bool = False
    """Take any circuit as a design, even if it marks no don't-cares."""
    verilog: VerilogOptions = VerilogOptions()  # noqa: RUF009
    elaborated: Elaborated | None = None
    """If given, the file has been read, and is not opened again."""

    @property
    def is_relation(self) -> bool:
        """Whether a flag says that it is one."""
        return any((self.outputs, self.outputs_file, self.polarity, self.cut_latches, self.pla_relation))


class KeptRules(NamedTuple):
    """What `read` gives for Verilog rules that are more than a relation."""

    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    file: SpecFile

    def __repr__(self) -> str:
        return f"<Rules from {self.file.path!r}: {len(self.inputs)} inputs, {len(self.outputs)} outputs>"
