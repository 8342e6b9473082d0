"""What `verify` returns for a circuit that is wrong."""

from dataclasses import dataclass


@dataclass(frozen=True, kw_only=True)
class Counterexample:
    """An input on which a circuit is wrong. Each field maps port names to values."""

    inputs: dict[str, bool]
    outputs: dict[str, bool]
    """What the circuit gives."""
    allowed: dict[str, bool]
    """Outputs that would have been right."""
