"""Max effort: simulated annealing by resubstitution until the deadline, with ABC's scripts as moves.

The starting points race each other, and the slower half drops out after each lap. The winner then
goes on for as long as it gains, and after that the search begins again, from the best circuit after a
shake or from another starting point. Moves share the time by what each has saved of late.
"""

import itertools
import time
from collections.abc import Iterator, Sequence

from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.optimize.optimizer import Optimizer
from aigsynth.optimize.scripts import SHAKES

_RACE_SHARE, _MOST_STARTS = 0.2, 8
"""The race gets this share of the time, and at most so many starting points."""
_LEAST_TICKS, _TICKS_PER_GATE = 40_000, 150
"""A move lasts long enough for some dozen visits to each gate."""
_IDLE_TICKS_PER_GATE = 12_000
"""A search has stalled once it has gained nothing for a few thousand visits to each gate."""
_MOST_HEATED_GATES = 2000
"""A larger circuit never has all the visits that it could use even without heat."""
_LEAST_SHARES = {"anneal": 1.0, "windows": 0.04, "abc": 0.08, "outputs": 0.01}
_LEAST_SHARES_IF_LARGE = {"anneal": 0.2, "windows": 0.5, "abc": 0.2, "outputs": 0.01}
"""A move's share of the time when it saves nothing, against 1 for the one that saves most."""
_MEMORY = 0.6
"""How much of a move's rate of saving stands after its next run."""
_GROWTH, _GROWTH_IN_SHAKE = 1.02, 1.5
_RESTART_CHANCE = 0.3
_DEPTH_ALLOWANCE = 2
"""Without any bound the depth grows several times over, and the results are no smaller."""


def search(optimizer: Optimizer, starts: Sequence[Circuit], deadline: float) -> Iterator[None]:
    """Yield after each move. `starts` meet the optimizer's goal, and `deadline` is on `time.monotonic`."""
    starts = sorted(starts, key=optimizer.rank)[:_MOST_STARTS]
    if optimizer.depth is None:
        optimizer.depth = _DEPTH_ALLOWANCE * max(start.depth for start in starts) + 8
    moves = _Moves(optimizer, deadline)
    yield from _race(moves, starts)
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
    optimizer.current = runners[0]
    optimizer.merge(moves.left / 8)
    while len(runners) > 1:
        finished = []
        for runner in runners:
            optimizer.current = runner
            optimizer.merge(lap_ticks / len(runners) / 4)
            moves.anneal(min(moves.left, lap_ticks / len(runners)))
            finished.append(optimizer.current)
            yield
        runners = sorted(finished, key=optimizer.rank)[: (len(finished) + 1) // 2]
        optimizer.current = runners[0]


class _Moves:
    def __init__(self, optimizer: Optimizer, deadline: float) -> None:
        self.optimizer, self._deadline = optimizer, deadline
        self._scripts = itertools.cycle(SHAKES)
        self._rates = dict.fromkeys(_LEAST_SHARES, 0.0)
        self._debts = dict.fromkeys(_LEAST_SHARES, 0.0)
        """The time that each move has had, over its share. The one with the least goes next."""
        self._slowness = 1.0
        """The wall time that a tick has taken here, in microseconds."""

    @property
    def left(self) -> float:
        """The time that is left, in ticks."""
        seconds = self._deadline - time.monotonic() if self.optimizer.best.ands else 0
        return seconds * work.SECOND / self._slowness

    def anneal(self, ticks: float) -> None:
        """Most of the time with heat, and then cooled, so that the circuit can be compared with others."""
        optimizer, began, start = self.optimizer, time.monotonic(), work.now()
        heat = float(optimizer.current.ands <= _MOST_HEATED_GATES)
        optimizer.resubstitute(0.85 * ticks, work.SECOND, heat, level_price=1)
        optimizer.resubstitute(0.15 * ticks, 2)
        if work.now() - start > _LEAST_TICKS / 2:
            self._slowness = (time.monotonic() - began) * work.SECOND / (work.now() - start)

    def until_stalled(self) -> Iterator[None]:
        optimizer = self.optimizer
        record, gained = optimizer.current.ands, work.now()
        while self.left > 0 and work.now() - gained < _IDLE_TICKS_PER_GATE * record:
            move, size, start = (
                min(self._debts, key=self._debts.__getitem__),
                optimizer.current.ands,
                work.now(),
            )
            self._make(move, min(self.left, _LEAST_TICKS + _TICKS_PER_GATE * size))
            ticks = work.now() - start + _LEAST_TICKS / 10
            saved = max(0, record - optimizer.current.ands)
            self._rates[move] = _MEMORY * self._rates[move] + (1 - _MEMORY) * saved / ticks
            least = (_LEAST_SHARES if size <= _MOST_HEATED_GATES else _LEAST_SHARES_IF_LARGE)[move]
            self._debts[move] += ticks / max(
                least, self._rates[move] / (max(self._rates.values()) or 1) if saved else 0
            )
            if saved:
                record, gained = optimizer.current.ands, work.now()
            yield

    def _make(self, move: str, ticks: float) -> None:
        optimizer = self.optimizer
        if move == "anneal":
            self.anneal(ticks)
        elif move == "windows":
            optimizer.rewrite_windows(ticks, heat=0.3)
        elif move == "outputs":
            optimizer.merge(ticks / 2)
            optimizer.rederive_outputs(ticks / 2)
        elif 2 * (script := next(self._scripts)).ticks(optimizer.current.ands) < self.left:
            optimizer.rewrite(script, _GROWTH)
