"""What a run hands to engines and optimizers, and what an engine hands back."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Literal

from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Cost
from aigsynth.model.options import Options
from aigsynth.model.relation import Reduction

Effort = Literal["none", "normal", "max"]


def _ignore(*_: object, **__: object) -> None:
    pass


@dataclass(frozen=True)
class Context:
    options: Options = field(default_factory=Options)
    seed: int = 0
    effort: Effort = "normal"
    cost: Cost = field(default_factory=Cost)
    deadline: float | None = None
    """When the process will be killed, on `time.monotonic`. Only `max` effort may plan by it."""
    lane: int = 0
    """Which of the `lanes` processes of `--jobs` this is. Each should try something else."""
    lanes: int = 1
    progress: Callable[..., None] = _ignore
    """Cheap to call. Takes by keyword any of `phase` (text), `settled` and `repairs` (counts), and `open`
    (the names of the outputs that are not yet settled)."""
    warn: Callable[[str], None] = _ignore
    offer: Callable[["Solution"], object] = _ignore
    """Takes a proved answer from an engine that goes on, in case time runs out before it returns."""


@dataclass(frozen=True)
class Solution:
    """A circuit that is proved against the relation as it was read."""

    circuit: Circuit
    methods: tuple[str, ...]
    """For each output, a word for how it was settled."""
    reduced: tuple[Reduction, Circuit] | None = None
    """Where the engine knows it: `circuit` is this reduction applied to this answer to its core."""
    total: bool = False
    """True if the proof also shows that every input allows an output. False says nothing."""
