"""Pass on only drafts that are better by the user's cost, as LUTs or cells if the target asks for those."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from aigsynth.logic import work
from aigsynth.model.answer import Answer
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Price, Rank
from aigsynth.model.relation import Design, Relation
from aigsynth.runtime.reporter import Reporter
from aigsynth.runtime.stages import Draft, Put

if TYPE_CHECKING:
    from aigsynth.optimize.abc import Abc

_WORK_PER_MAPPING = 5
"""Drafts are mapped in case time runs out. After each, this many times its work goes to better things."""


class Chooser:
    def __init__(self, out: Reporter, put: Put) -> None:
        self._out, self._put, self._cost = out, put, out.context.cost
        self._best: Rank | None = None
        self._drafts: list[Draft] = []
        """The first and the latest that were not mapped."""
        self._covers: list[Circuit] = []
        """The best mapped circuit, once there is one."""
        self._due = 0

    @cached_property
    def _abc(self) -> "Abc":
        from aigsynth.optimize.abc import Abc

        return Abc(self._out.warn)

    def put(self, draft: Draft) -> None:
        if self._cost.minds_depth and draft.circuit.words:
            # The tool that turns a word operator into gates would choose the depth.
            draft = draft._replace(circuit=replace(draft.circuit, words=None))
        if not self._cost.is_mapped:
            (self._offer if self._cost.minds_depth else self._put)(draft)
            return
        self._drafts[1:] = [draft]
        if (start := work.now()) >= self._due:
            from aigsynth.optimize.mapping import first_cover

            self._offer(draft._replace(circuit=first_cover(draft.circuit, self._cost, self._abc)))
            self._due = work.now() + _WORK_PER_MAPPING * (work.now() - start)

    def map(self, problem: Answer | Design) -> None:
        """The last stage: go on as LUTs or cells, with all the freedom that the problem leaves."""
        if not self._cost.is_mapped:
            return
        from aigsynth.optimize.mapping import improve_cover

        self._out.enter("optimize", "mapping")
        goal: Relation | Design
        if isinstance(problem, Design):
            goal, first = problem, Draft(problem.circuit, ("design",) * len(problem.outputs))
        else:
            goal, first = problem.widened()[0] if problem.flag else problem.relation, Draft.of(problem)
        if not self._drafts:
            self.put(first)
        starts = [draft.circuit for draft in reversed(self._drafts)]
        for circuit in improve_cover(goal, self._covers[0], starts, self._out.context, self._abc):
            self._offer(self._drafts[-1]._replace(circuit=circuit))

    def _offer(self, draft: Draft) -> None:
        area, levels, _ = Price.of(draft.circuit)
        rank = self._cost.rank(area, levels)
        if self._best is None or rank <= self._best:
            self._best, self._covers = rank, [draft.circuit]
            self._put(draft)
