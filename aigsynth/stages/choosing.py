"""Choose among drafts by the user's cost, as LUTs or cells if the target asks for those."""

from collections.abc import Callable
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.cost import Price, Rank
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.draft import Draft

if TYPE_CHECKING:
    from aigsynth.optimize.abc import Abc

_WORK_PER_MAPPING = 5
"""Drafts are mapped in case time runs out. After one is, this many times its work goes to optimizing."""


class Chooser:
    """Passes drafts on to `put`. For plain area the latest is the best, and otherwise they are ranked."""

    def __init__(self, context: Context, put: Callable[[Draft], None]) -> None:
        self._context, self._cost, self._put = context, context.cost, put
        self._best: tuple[Rank, Circuit] | None = None
        self._drafts: list[Draft] = []
        """The first and the latest, before mapping."""
        self._due = 0

    @cached_property
    def _abc(self) -> "Abc":
        from aigsynth.optimize.abc import Abc

        return Abc(self._context.warn)

    def put(self, draft: Draft) -> None:
        if self._cost.minds_depth and draft.circuit.words:
            # The tool that turns a word operator into gates would choose the depth.
            draft = draft.with_circuit(replace(draft.circuit, words=None))
        if self._drafts and self._drafts[0].goal is not draft.goal:
            self._best, self._drafts, self._due = None, [], 0  # Circuits for two goals are not comparable.
        self._drafts[1:] = [draft]
        if not self._cost.is_mapped:
            (self._put_if_best if self._cost.minds_depth else self._put)(draft)
        elif draft.circuit.mapped:
            self._put_if_best(draft)
        elif (start := work.now()) >= self._due:
            from aigsynth.optimize.mapping import first_cover

            self._put_if_best(draft.with_circuit(first_cover(draft.circuit, self._cost, self._abc)))
            self._due = work.now() + _WORK_PER_MAPPING * (work.now() - start)

    def improve_mapping(self, goal: Relation | Design) -> None:
        """Go on from the drafts so far as LUTs or cells, with all the freedom that `goal` leaves."""
        from aigsynth.optimize.mapping import improve_cover

        assert self._best is not None
        starts = [draft.circuit for draft in reversed(self._drafts)]
        for circuit in improve_cover(goal, self._best[1], starts, self._context, self._abc):
            self._put_if_best(self._drafts[-1].with_circuit(circuit))

    def _put_if_best(self, draft: Draft) -> None:
        area, levels, _ = Price.of(draft.circuit)
        rank = self._cost.rank(area, levels)
        if self._best is None or rank <= self._best[0]:
            self._best = rank, draft.circuit
            self._put(draft)
