"""An assert, an assume or a cover, as a function in a graph."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

from aigsynth.logic.graph import Aig

Edge = tuple[int, bool]
"""A clock, and whether it is the rising edge."""
Kind = Literal["assert", "assume", "cover", "output"]
"""An "output" is that of a checker. It must be 1, so it counts as an assert."""


def in_force(checked_at: frozenset[Edge] | None, edges: frozenset[Edge] | None) -> bool:
    """Whether a check on the edges `checked_at` is in force at every one of `edges`."""
    return checked_at is None or checked_at == edges or bool(edges and edges <= checked_at)


@dataclass(frozen=True, eq=False)
class Check:
    kind: Kind
    met: int
    """Where it holds. For a cover, that is where it is hit."""
    broken: int
    """Where it fails. Where its condition is 'x, a check is neither met nor broken."""
    name: str = ""
    place: str = ""
    """Its file and line, as in `arbiter.v:12`."""
    edges: frozenset[Edge] | None = None
    """When it is checked: None is always, and no edge at all is only in the initial state."""
    sees_choices: Literal["now", "later", "never"] = "now"
    """Whether it depends on what is to be made within the cycle, only through registers, or not at all."""

    @property
    def title(self) -> str:
        """What messages call it, such as `assert one_hot at arbiter.v:12`."""
        return " ".join(filter(None, [self.kind, self.name, self.place and f"at {self.place}"]))

    @property
    def is_premise(self) -> bool:
        """Whether it is an assume that the new logic cannot affect. One that it can is a requirement."""
        return self.kind == "assume" and self.sees_choices != "now"

    @property
    def is_initial(self) -> bool:
        return self.edges == frozenset()

    @property
    def lits(self) -> list[int]:
        return [self.met, self.broken, *(clock for clock, _ in self.edges or ())]

    def map(self, image: Callable[[int], int]) -> "Check":
        return replace(self.on_clocks(image), met=image(self.met), broken=image(self.broken))

    def on_clocks(self, image: Callable[[int], int]) -> "Check":
        return replace(self, edges=self.edges and frozenset((image(clock), up) for clock, up in self.edges))

    def applies(self, edges: frozenset[Edge] | None) -> bool:
        return in_force(self.edges, edges)

    def met_or_excused(self, aig: Aig, premises: Sequence["Check"]) -> int:
        """Where it is met, or at each of its edges a premise is broken that is in force there."""
        occasions = [frozenset([edge]) for edge in sorted(self.edges)] if self.edges else [self.edges]
        excuses = [aig.any_(each.broken for each in premises if each.applies(when)) for when in occasions]
        return aig.or_(self.met, aig.all_(excuses))
