"""Share one core among engines, by the work clock, and keep the best of their answers.

Engines pause and go on where they were, so none loses what it has found. A share shrinks as its engine
piles up counterexamples, which shows that they do not generalize. The first answer is often the worst, so
the others get some overtime after it.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution
from aigsynth.solve.tactic import Solver

Engine = Callable[[Relation, Solver], work.Steps[Solution | None]]
"""An engine returns None if it gives up."""

_HALVING_REPAIRS = 300
"""An engine that converges has mostly done so by this many counterexamples."""
_LEAST_FACTOR = 0.25
"""No engine is starved, since some do finish after thousands."""
_OVERTIME_PER_GATE, _MOST_OVERTIME = 200, work.SECOND
"""In proportion to the best circuit, since that is what there is to gain."""
_BLOWN_UP, _LONGEST_RACE = 8, 12 * work.SECOND
"""A circuit this many times the size of its relation gets more overtime, until the race is this long."""
_SPECIALIST_PER_GATE, _MOST_FOR_SPECIALISTS = 15_000, 10 * work.SECOND
"""A specialist soon gives up where it does not apply, and where it does, its answer is the one to have."""
_FAIR = 2
"""Direct logic is seldom larger than its rules, and the optimizer takes about half off a first answer."""
_WORTH_AN_OFFER = work.SECOND // 10
"""An offer is checked and sent, which is wasted if the race is about to end."""
_GATES_PENALTY = 2
"""Plain gates must be clearly better than arithmetic on words, which Yosys maps to carry chains."""


class _Runner:
    def __init__(self, engine: Engine, weight: float, relation: Relation, context: Solver) -> None:
        self.debt = 0.0
        """Work done, over the share at the time. The runner with the least goes next."""
        self.is_specialist = False
        self.patience = math.inf
        """The work that it has left before it gets only the least share."""
        self.offered: Circuit | None = None
        """The last circuit that it has offered while going on."""
        self._weight, self._factor = weight, 1.0
        self._report, self._consider = context.progress, context.offer
        self._steps = engine(relation, replace(context, progress=self._progress, offer=self._offer))

    def step(self) -> None:
        start = work.now()
        next(self._steps)
        spent = work.now() - start + 1
        self.patience -= spent
        self.debt += spent / (self._weight * (self._factor if self.patience > 0 else _LEAST_FACTOR))

    def _offer(self, answer: Solution) -> None:
        self.offered = answer.circuit
        self._consider(answer)

    def _progress(self, **figures: Any) -> None:
        if "repairs" in figures:
            self._factor = max(_LEAST_FACTOR, 1 / (1 + figures["repairs"] / _HALVING_REPAIRS))
        self._report(**figures)


class Race:
    """Engines that work on one relation."""

    def __init__(self, relation: Relation, context: Solver) -> None:
        self._relation, self._context = relation, context
        self._runners: list[_Runner] = []
        self._late: list[tuple[int, Engine]] = []
        self._best: Solution | None = None
        self._start, self._won = work.now(), 0

    def enter(
        self,
        engine: Engine,
        weight: float,
        delay: int = 0,
        is_specialist: bool = False,
        patience: float = math.inf,
    ) -> None:
        """The engine starts once the others have had `delay` ticks. After `patience` of its own, it fades."""
        runner = _Runner(engine, weight, self._relation, replace(self._context, offer=self.consider))
        runner.debt, runner.is_specialist, runner.patience = delay, is_specialist, patience
        self._runners.append(runner)

    def enter_late(self, engine: Engine, ticks: int) -> None:
        """The engine joins, with a share of 1, if there is no answer after `ticks` or the others give up."""
        self._late.append((self._start + ticks, engine))

    def wants(self, circuit: Circuit) -> bool:
        """Whether this would be the best answer so far, by size and depth together."""
        return self._best is None or self._cost(circuit) < self._cost(self._best.circuit)

    def is_open(self) -> bool:
        """Whether there is no answer yet, and some engine is still at work."""
        return self._best is None and bool(self._runners or self._late)

    def is_content(self) -> bool:
        """Whether there is an answer that is not much larger than the relation."""
        return self._best is not None and self._best.circuit.ands <= _FAIR * len(self._relation.aig)

    def consider(self, answer: Solution) -> None:
        known_total = answer.total or (self._best is not None and self._best.total)
        if self.wants(answer.circuit):
            self._best, self._won = answer, self._won or work.now()
            if any(self._time_left(runner) > _WORTH_AN_OFFER for runner in self._runners):
                self._context.offer(answer)
        if self._best and known_total:
            self._best = replace(self._best, total=True)

    def run(self) -> work.Steps[Solution | None]:
        while running := self._running():
            runner = min(running, key=lambda each: each.debt)
            try:
                runner.step()
            except StopIteration as stop:
                self._runners.remove(runner)
                if stop.value:
                    self.consider(stop.value)
            yield
        return self._best

    def _running(self) -> list[_Runner]:
        if self._late and self._best is None and (work.now() > self._late[0][0] or not self._runners):
            self.enter(self._late.pop(0)[1], 1, int(min((each.debt for each in self._runners), default=0)))
        return [runner for runner in self._runners if self._time_left(runner) > 0]

    def _time_left(self, runner: _Runner) -> float:
        if self._best is None:
            return math.inf
        if runner.offered is self._best.circuit and not runner.is_specialist:
            return math.inf  # It is a race of its own, which knows better when its overtime is up.
        gates = self._best.circuit.ands
        if self._context.effort == "none":
            overtime = 0
        elif runner.is_specialist:
            overtime = min(_SPECIALIST_PER_GATE * gates, _MOST_FOR_SPECIALISTS)
        else:
            is_blown_up = gates > _BLOWN_UP * len(self._relation.aig)
            most = max(_MOST_OVERTIME, self._start + _LONGEST_RACE - self._won if is_blown_up else 0)
            overtime = min(_OVERTIME_PER_GATE * gates, most)
        return self._won + overtime - work.now()

    def _cost(self, circuit: Circuit) -> int:
        cost = self._context.cost
        is_favoured = circuit.words is not None and circuit.words.has_carries and not cost.minds_depth
        # At equal merit, any word form is still the easier one to read.
        return cost.merit(circuit) * (1 if is_favoured else _GATES_PENALTY) - bool(circuit.words)
