"""What `verify` returns for a circuit that is wrong."""

from dataclasses import dataclass, field

from aigsynth.model.interface import Bus


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """An input on which a circuit is wrong. Each field maps port names to values."""

    inputs: dict[str, bool]
    outputs: dict[str, bool]
    """What the circuit gives."""
    allowed: dict[str, bool]
    """Outputs that would have been right. Empty if rules with registers allow none any more."""
    earlier: tuple[dict[str, bool], ...] = field(default=(), repr=False)
    """If registers take part: the inputs and outputs of each clock cycle before this one."""
    start: dict[str, bool] = field(default_factory=dict, repr=False)
    """What the registers that have no initial value held at first."""
    buses: tuple[Bus, ...] = field(default=(), repr=False, compare=False)
    """The words that Verilog declares among the ports."""
