"""What a run hands to the solver and the optimizer."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Cost
from aigsynth.model.options import Options

Effort = Literal["none", "normal", "max"]


def ignore(*_: object, **__: object) -> None:
    """The callback that does nothing."""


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
    progress: Callable[..., None] = ignore
    """Cheap to call. Takes by keyword any of `phase` (text), `settled` and `repairs` (counts), and `open`
    (the names of the outputs that are not yet settled)."""
    warn: Callable[[str], None] = ignore
    elsewhere: Callable[[Circuit], Circuit | None] = ignore
    """Cheap to call. Takes this lane's circuit for the whole problem, and gives the best that another lane
    has proved since the last call, with the same ports. It may be no better, and there may be none."""

    def for_ands(self) -> "Context":
        """The context in which to optimize ANDs. If they are to be mapped, the long search comes then."""
        if not self.cost.is_mapped:
            return self
        effort = "normal" if self.effort == "max" else self.effort
        return replace(self, cost=Cost(self.cost.objective), effort=effort, elsewhere=ignore)
