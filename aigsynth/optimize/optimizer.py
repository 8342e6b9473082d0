"""The optimizer of and-inverter graphs: a circuit, what it must do, and the moves that change it.

Every move is proved. The kernel proves its edits one by one as it makes them, and a circuit that
comes from elsewhere is proved equal to one that is already proved.
"""

import random
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from aigsynth.errors import InternalError
from aigsynth.kernel import Walk, balance, rewrite
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.sample import SampledGoal
from aigsynth.optimize.scripts import Script
from aigsynth.sat.sweep import sweep

_ANY_DEPTH = 2**32 - 1
_PROOF_TICKS_PER_GATE, _MOST_PROOF_TICKS = 300, 20 * work.SECOND
"""A proof of ABC's result gets a second and about ten times what sweeping takes as a rule."""
_ALWAYS_CHECKED = 100
"""A result of ABC's this small is proved even if it is of no use, so that a faulty ABC is noticed."""
_LEAST_REACH, _MOST_REACH, _REACH_PER_TICK = 20, 1000, 4
"""How far above a gate its don't-cares are looked for: as far as leaves each gate a few visits."""


def by_size(circuit: Circuit) -> tuple[int, int]:
    return circuit.ands, circuit.depth


class Optimizer:
    """`current` always meets the goal. It may get worse, and `best` is the one of least `rank` so far."""

    def __init__(
        self,
        goal: Relation | Design,
        circuit: Circuit,
        abc: Abc,
        rng: random.Random,
        rank: Callable[[Circuit], Any] = by_size,
    ) -> None:
        self.abc, self.rng, self.rank = abc, rng, rank
        self.current = self.best = circuit
        self.depth: int | None = None
        """If set, no move deepens a circuit beyond this, and the kernel's moves shorten longer paths."""
        self._goal = SampledGoal(goal, circuit, rng)
        self._paused: tuple[Circuit, Walk] | None = None

    def rewrite(self, script: Script, growth: float | None = None) -> None:
        """Run ABC, and `adopt` its result."""
        if result := self.abc.rewrite(self.current, script):
            self.adopt(result, growth)

    def adopt(self, candidate: Circuit, growth: float | None = None, care: Circuit | None = None) -> bool:
        """Go on from an unproved circuit, if it is wanted and proved to agree with `current` within `care`.

        It is wanted if it is no larger and ranks better, or with `growth`, if it is at most so many times
        as large.
        """
        current = self.current
        wanted = candidate.ands <= (growth or 1) * current.ands and self._fits(candidate)
        if growth is None:
            wanted &= self.rank(candidate) < self.rank(current)
        elif growth == 1:
            wanted &= by_size(candidate) != by_size(current)
        if not wanted and candidate.ands > _ALWAYS_CHECKED:
            return False
        ticks = min(_MOST_PROOF_TICKS, work.SECOND + _PROOF_TICKS_PER_GATE * current.ands)
        right = self.abc.check(current, candidate, ticks, care)
        if right is None:
            self.abc.most_gates = current.ands * 3 // 4
        elif right and wanted:
            self.move_to(candidate)
        return self.current is candidate

    def sweep(self, ticks: float) -> None:
        """Merge equal gates, such as those that a choice has in common with the definitions that read it."""
        circuit, aig = self.current, self.current.aig.clone()
        if roots := work.finish(work.within(ticks, sweep(aig, circuit.roots))):
            swept = circuit.with_logic(aig, circuit.input_lits, roots)
            if swept.ands < circuit.ands and self._fits(swept):
                self.move_to(swept)

    def rewrite_cuts(self) -> None:
        """One pass of balancing and one of cut rewriting, which need no proof and so suit any size."""
        circuit = self.current
        logic = circuit.aig, list(circuit.roots)
        aig, roots = balance(logic)
        if aig.count(roots) <= circuit.ands and aig.depth(roots) <= circuit.depth:
            logic = aig, roots
        self._take(*rewrite(logic))

    def merge(self, ticks: float) -> None:
        """Merge the gates that differ only on inputs where nothing matters, if any such inputs are known."""
        with self._walk() as walk:
            walk.merge(ticks)

    def rederive_outputs(self, ticks: float) -> None:
        """Look for a simpler function for each output, given the others."""
        with self._walk() as walk:
            walk.rederive_outputs(ticks)

    def resubstitute(self, ticks: float, patience: int, heat: float = 0.0, level_price: int = 0) -> None:
        """Visit gates until `patience` passes in a row gain nothing.

        A share `heat` of the visits may add a gate, and one that shortens a path `level_price` gates.
        """
        with self._walk() as walk:
            walk.heat, walk.level_price = heat, level_price
            walk.reach = int(max(_LEAST_REACH, min(_MOST_REACH, _REACH_PER_TICK * ticks / (1 + walk.gates))))
            walk.resubstitute(ticks, patience)

    def rewrite_windows(self, ticks: float, heat: float = 0.0) -> None:
        """One pass of resubstitution within small windows, whose cost is linear in the circuit."""
        with self._walk() as walk:
            walk.heat = heat
            walk.rewrite_windows(ticks)

    def move_to(self, circuit: Circuit) -> None:
        """Go on from a circuit that is proved to meet the goal."""
        self.current = circuit
        if self.rank(circuit) < self.rank(self.best):
            self.best = circuit

    def _fits(self, circuit: Circuit) -> bool:
        return self.depth is None or circuit.depth <= max(self.depth, self.current.depth)

    @contextmanager
    def _walk(self) -> Iterator[Walk]:
        """Lend out a walk from `current`, and take its results. It is kept, since a new one is costly."""
        if self._paused and self._paused[0] is self.current:
            walk = self._paused[1]
        else:
            walk = Walk(
                (self.current.aig, self.current.roots), *self._goal.for_kernel(), self.rng.getrandbits(64)
            )
        walk.depth = _ANY_DEPTH if self.depth is None else self.depth
        yield walk
        if record := walk.take_record():
            self._take(*record)
        self._take(*walk.logic())
        self._paused = self.current, walk

    def _take(self, aig: Aig, roots: list[int]) -> None:
        circuit = self.current.with_logic(aig, self.current.input_lits, roots)
        if self.rank(circuit) < self.rank(self.best) and self._goal.shows_harm(self.best, circuit):
            raise InternalError("an optimized circuit failed its check")
        self.move_to(circuit)
