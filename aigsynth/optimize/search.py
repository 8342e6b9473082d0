"""Max effort: simulated annealing by resubstitution until the deadline, with ABC's scripts as moves.

The starting points race each other, and the worse half drops out after each lap. From the winner on,
the moves share the time by whether each still saves gates. Annealing counts as two moves: a hot one,
which breaks up a poor structure, and a warm one, which suits a function that has no structure. When all
moves stall, the search restarts from another starting point, or from the best circuit after ABC has
restructured it.
"""

import itertools
import time
from collections.abc import Callable, Iterator, Sequence

from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import SHAKES

Elsewhere = Callable[[Circuit], Circuit | None]

_RACE_SHARE, _MOST_STARTS, _RACE_HEAT = 0.12, 4, 0.3
"""The race gets this share of the time, and at most so many starting points."""
_HEATS = {"hot": 1.0, "warm": 0.06}
"""The chance that a visit may add a gate, when an annealing begins."""
_LEAST_TICKS, _TICKS_PER_GATE = 40_000, 100
"""A quick move lasts long enough for about ten visits to each gate."""
_ANNEALING_TICKS_PER_GATE, _LONGEST_ANNEALING = 3000, 0.2
"""One annealing takes some hundred visits to each gate, and at most this share of the whole time."""
_COOLING_STEPS = 8
"""Each step yields, so an annealing can hand over a gain or be stopped on the way."""
_IDLE_TICKS_PER_GATE = 15_000
"""A search has stalled once it has gained nothing for a thousand visits to each gate."""
_MOST_HEATED_GATES = 2000
"""A larger circuit still gains without heat when the time is up, so it is not annealed."""
_LEAST_SHARES = {"outputs": 0.01, "abc": 0.15, "windows": 0.03, "warm": 0.3, "hot": 0.3}
_LEAST_SHARES_IF_LARGE = {"outputs": 0.01, "cuts": 0.05, "windows": 0.5, "abc": 0.15, "cold": 0.15}
"""A move's share of the time when it saves nothing, against 1 when it does."""
_GROWTH, _GROWTH_IN_SHAKE = 1.02, 1.5
"""The search goes on from a circuit that a move has left this much larger, and no more."""
_RESTART_CHANCE = 0.3
"""Most restarts are from the best circuit, since another starting point has far to catch up."""
_DEPTH_ALLOWANCE = 2
"""Without a bound the depth grows many times over, visits slow down, and the results are no smaller."""


def search(
    optimizer: Optimizer, starts: Sequence[Circuit], deadline: float, elsewhere: Elsewhere | None = None
) -> Iterator[None]:
    """Yield after each move. `starts` meet the optimizer's goal, and `deadline` is on `time.monotonic`.

    When a move saves nothing, the search asks `elsewhere` for a better circuit from a parallel process.
    """
    starts = sorted(starts, key=optimizer.rank)
    if optimizer.depth is None:
        optimizer.depth = _DEPTH_ALLOWANCE * max(start.depth for start in starts) + 8
    moves = _Moves(optimizer, deadline, elsewhere)
    yield from _race(moves, starts[:_MOST_STARTS])
    while moves.left > 0:
        yield from moves.until_stalled()
        if moves.left > 0 and optimizer.rng.random() < _RESTART_CHANCE:
            optimizer.current = optimizer.rng.choice(starts)
        elif moves.left > 0:
            optimizer.current = optimizer.best
            optimizer.rewrite(optimizer.rng.choice(SHAKES), _GROWTH_IN_SHAKE)


def _race(moves: "_Moves", runners: list[Circuit]) -> Iterator[None]:
    optimizer, laps = moves.optimizer, (len(runners) - 1).bit_length()
    lap_ticks = _RACE_SHARE * moves.left / max(laps, 1)
    while len(runners) > 1:
        finished = []
        for runner in runners:
            optimizer.current = runner
            optimizer.merge(lap_ticks / len(runners) / 4)
            yield from moves.anneal(
                lap_ticks / len(runners), _RACE_HEAT * (runner.ands <= _MOST_HEATED_GATES)
            )
            finished.append(optimizer.current)
        runners = sorted(finished, key=optimizer.rank)[: (len(finished) + 1) // 2]
    optimizer.current = runners[0]


class _Moves:
    def __init__(self, optimizer: Optimizer, deadline: float, elsewhere: Elsewhere | None) -> None:
        self.optimizer, self._deadline, self._elsewhere = optimizer, deadline, elsewhere
        self._scripts = itertools.cycle(SHAKES)
        self._slowness = 1.0
        """The wall time that a tick has taken here, in microseconds."""
        self._longest = _LONGEST_ANNEALING * self.left

    @property
    def left(self) -> float:
        """The time that is left, in ticks."""
        seconds = self._deadline - time.monotonic() if self.optimizer.best.ands else 0
        return seconds * work.SECOND / self._slowness

    def anneal(self, ticks: float, heat: float) -> Iterator[None]:
        """Cool down to no heat in even steps."""
        ticks, began, start = min(ticks, self.left), time.monotonic(), work.now()
        for step in reversed(range(_COOLING_STEPS)):
            portion, warmth = min(ticks / _COOLING_STEPS, self.left), heat * step / (_COOLING_STEPS - 1)
            self.optimizer.resubstitute(portion, work.SECOND, warmth, level_price=1)
            yield
        if work.now() - start > _LEAST_TICKS:
            self._slowness = (time.monotonic() - began) * work.SECOND / (work.now() - start)

    def until_stalled(self) -> Iterator[None]:
        optimizer, gained = self.optimizer, work.now()
        record = optimizer.current
        shares = _LEAST_SHARES if record.ands <= _MOST_HEATED_GATES else _LEAST_SHARES_IF_LARGE
        # The time that each move has had, over its share at the time. The one with the least goes next.
        debts = dict.fromkeys(shares, 0.0)
        while self.left > 0 and work.now() - gained < _IDLE_TICKS_PER_GATE * record.ands:
            move, start = min(debts, key=debts.__getitem__), work.now()
            yield from self._make(move)
            ticks = work.now() - start + _LEAST_TICKS / 4
            debts[move] += ticks / (1 if optimizer.current.ands < record.ands else shares[move])
            if optimizer.current.ands >= record.ands and self._elsewhere:
                other = self._elsewhere(optimizer.best)
                if other and optimizer.rank(other) < optimizer.rank(optimizer.best):
                    optimizer.move_to(other)
            if optimizer.rank(optimizer.current) < optimizer.rank(record):
                record, gained = optimizer.current, work.now()
            elif optimizer.current.ands > _GROWTH * record.ands + 1:
                optimizer.current = record
            yield

    def _make(self, move: str) -> Iterator[None]:
        optimizer = self.optimizer
        ticks = min(self.left, _LEAST_TICKS + _TICKS_PER_GATE * optimizer.current.ands)
        if move in _HEATS:
            yield from self.anneal(
                min(self._longest, _ANNEALING_TICKS_PER_GATE * optimizer.current.ands), _HEATS[move]
            )
        elif move == "cold":
            optimizer.resubstitute(ticks / 2, 1)
        elif move == "cuts":
            optimizer.rewrite_cuts()
        elif move == "windows":
            optimizer.rewrite_windows(ticks, _RACE_HEAT)
        elif move == "outputs":
            optimizer.merge(ticks / 2)
            optimizer.rederive_outputs(ticks / 2)
        elif 2 * (script := next(self._scripts)).ticks(optimizer.current.ands) < self.left:
            optimizer.rewrite(script, _GROWTH)
            optimizer.resubstitute(min(self.left, ticks / 2), 2)
