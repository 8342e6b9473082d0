"""Let several tactics work on one goal by turns, and keep the best of their answers.

Tactics pause and go on where they were, so none loses what it has found. Their shares are measured on the
work clock. A share shrinks as its tactic piles up counterexamples, which shows that they do not generalize.
The first answer is often the worst, so the others get some overtime after it.
"""

import math
from dataclasses import replace
from typing import Any

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution
from aigsynth.solve.tactic import Attempt, Solver, Tactic

_HALVING_REPAIRS = 300
"""An engine that converges has mostly done so by this many counterexamples."""
_LEAST_FACTOR = 0.25
"""No engine is starved, since some do finish after thousands."""
_OVERTIME_PER_GATE, _MOST_OVERTIME = 200, work.SECOND
"""Overtime grows with the best circuit, since its gates are what there is to gain."""
_BLOWN_UP, _LONGEST_RACE = 8, 12 * work.SECOND
"""A circuit this many times the size of its relation gets more overtime, until the race is this long."""
_SPECIALIST_PER_GATE, _MOST_FOR_SPECIALISTS = 15_000, 10 * work.SECOND
"""A specialist soon gives up where it does not apply, and where it does, its answer is the one to have."""
_WORTH_AN_OFFER = work.SECOND // 10
"""An offer is checked and sent, which is wasted if the race is about to end."""
_LONG_RUN = 40 * work.SECOND
"""By now the usual engines have mostly won or stalled, so the postponed ones get their turn."""


class _Runner(work.Contender[Solution | None]):
    def __init__(self, tactic: Tactic, goal: Relation, solver: Solver, weight: float) -> None:
        own = replace(solver, progress=self._progress, offer=self._offer, postpone=self.postpone)
        super().__init__(tactic(goal, own))
        self.weight, self.is_specialist = weight, False
        self.patience = math.inf
        """After this much work of its own, it gets only the least share."""
        self.is_postponed = False
        self.offered: Circuit | None = None
        """The last circuit that it has offered while going on."""
        self._solver, self._factor = solver, 1.0

    def share(self) -> float:
        return self.weight * (self._factor if self.spent < self.patience else _LEAST_FACTOR)

    def postpone(self) -> None:
        self.is_postponed = True

    def _offer(self, answer: Solution) -> None:
        self.offered = answer.circuit
        self._solver.offer(answer)

    def _progress(self, **figures: Any) -> None:
        if "repairs" in figures:
            self._factor = max(_LEAST_FACTOR, 1 / (1 + figures["repairs"] / _HALVING_REPAIRS))
        self._solver.progress(**figures)


class Race:
    def __init__(self, goal: Relation, solver: Solver, long_run: int = _LONG_RUN) -> None:
        """A postponed tactic resumes if there is no answer after `long_run` ticks, or all others give up."""
        self._goal, self._pass_on = goal, solver.offer
        self._solver = replace(
            solver, offer=self._consider, best=lambda: self._best.circuit if self._best else None
        )
        self._runners: list[_Runner] = []
        self._best: Solution | None = None
        self._start, self._long_run = work.now(), long_run
        self._won = 0
        """When the first answer came."""

    def enter(
        self,
        tactic: Tactic,
        weight: float = 1,
        delay: int = 0,
        is_specialist: bool = False,
        patience: float = math.inf,
        postponed: bool = False,
    ) -> None:
        """The tactic starts once the others have had `delay` ticks for each unit of their weight."""
        runner = _Runner(tactic, self._goal, self._solver, weight)
        runner.is_specialist = is_specialist
        runner.patience, runner.is_postponed = patience, postponed
        runner.debt = delay  # It counts as having done this much work already, so the others go first.
        self._runners.append(runner)

    def is_open(self) -> bool:
        """Whether there is no answer yet, and some tactic has not given up."""
        return self._best is None and bool(self._runners)

    def run(self) -> Attempt:
        while running := self._running():
            runner = work.take_turn(running)
            if runner.is_done:
                self._runners.remove(runner)
                if runner.result:
                    self._consider(runner.result)
            yield
        return self._best

    def _consider(self, answer: Solution) -> None:
        if self._best is not None and not self._solver.wants(answer.circuit):
            self._best = self._best.with_totality_of(answer)
            return
        self._best = answer.with_totality_of(self._best or answer)
        self._won = self._won or work.now()
        if any(self._time_left(runner) > _WORTH_AN_OFFER for runner in self._runners):
            self._pass_on(answer)

    def _running(self) -> list[_Runner]:
        running = [runner for runner in self._runners if self._time_left(runner) > 0]
        if self._best is None and (not running or work.now() > self._start + self._long_run):
            debt = min((runner.debt for runner in running), default=0)
            for runner in self._runners:
                if runner.is_postponed:
                    runner.is_postponed, runner.weight, runner.debt = False, 1, debt
                    running.append(runner)
        return running

    def _time_left(self, runner: _Runner) -> float:
        if runner.is_postponed:
            return 0
        if self._best is None:
            return math.inf
        if runner.offered is self._best.circuit and not runner.is_specialist:
            return math.inf  # It is a race of its own, which knows better when its overtime is up.
        gates = self._best.circuit.ands
        if self._solver.effort == "none":
            overtime = 0
        elif runner.is_specialist:
            overtime = min(_SPECIALIST_PER_GATE * gates, _MOST_FOR_SPECIALISTS)
        else:
            is_blown_up = gates > _BLOWN_UP * len(self._goal.aig)
            most = max(_MOST_OVERTIME, self._start + _LONGEST_RACE - self._won if is_blown_up else 0)
            overtime = min(_OVERTIME_PER_GATE * gates, most)
        return self._won + overtime - work.now()
