"""Improve a mapped circuit: cover it in several ways, bring it to its depth, and anneal it.

Annealing does most of the work. Between its rounds the LUTs or cells go back to ANDs and ABC covers those
anew, which moves the borders between gates further than single edits do.
"""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.cost import Cost, Rank
from aigsynth.model.mapped import Mapped
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.mapping.abc import Aim
from aigsynth.optimize.mapping.anneal import Annealing
from aigsynth.optimize.mapping.covers import area_anew, chained_area, first_cover, proved_cover, with_words
from aigsynth.optimize.schedule import lane_random, minimize, search_deadline

_TICKS_PER_GATE, _MOST_TICKS = 100_000, 5 * work.SECOND
"""Normal effort: a few thousand visits to each gate, and at most as long as a designer waits."""
_LEAST_COVERING_TICKS = work.SECOND // 2
"""New covers and their proofs get as much work as the annealing, and this much more."""
_SMALL = 40
"""A circuit of fewer gates than this stops improving sooner, so its budget is cut in proportion."""
_ROUNDS = (0.2, 0.3, 0.5)
"""The shares of normal effort. Each round gives a result, in case time runs out, and a new cover."""
_FIRST_ROUND_SECONDS, _LONGEST_ROUND = 0.25, 0.3
"""At max effort the rounds double in length, up to this share of the whole time."""
_LAST_ROUND = 0.8
"""A round plans for at most this share of the time that is left, since it is of use only once it is cold."""
_HOT_LUTS, _HOT_CELLS, _COLD = 0.3, 0.12, 0.03
"""Temperatures, in gates of two inputs. Much hotter, the circuit grows faster than it cools."""
_TICKS_FOR_HEAT = 3000
"""With fewer ticks than this for each gate there would be no time to cool, so annealing starts cooler."""
_LOWERING_SHARE, _LOWERING_HEAT = 0.08, 0.1
"""The share of normal effort, and the temperature, for one try to take off a level."""
_SPARE_LUT_LEVELS = 1
"""LUTs are kept this close to the shallowest cover, since FPGA tools would map deeper ones anew."""
_DEPTH_ALLOWANCE = 1.25
"""Cells may get this much deeper than the smallest cover. More depth saves hardly any area."""
_PRICE_OF_DEPTH = 1.3
"""A shallow cover with this many times the LUTs of the smallest does not count as the shallowest."""
_PRICE_OF_FLATTENING = 1.1
"""Levels that cost no more than this are taken off first. An FPGA tool would do so at a higher price."""
_VARIANTS, _VARIANT_SHARE, _VARIANT_HEAT = 9, 0.02, 0.12
"""Short annealings give circuits of one size, which differ by up to a fifth once they are mapped anew."""
_FEWEST_VARIED, _MOST_VARIED = 16, 500
"""In LUTs. The variants of a smaller circuit hardly differ, and in a larger one the differences cancel."""
_VARIANT_SECONDS, _CLOSING_SECONDS = 2.5, 0.3
"""At max effort, the time that is kept back for the variants, and for writing the result."""


def improve_cover(
    goal: Relation | Design, first: Circuit, starts: Sequence[Circuit], context: Context, abc: Abc
) -> Iterator[Circuit]:
    """Yield ever better mapped circuits that meet the goal, as `first` and the unmapped `starts` do."""
    cost = context.cost
    if not _gates(first).gates or (context.effort == "none" and cost.allows(_gates(first).depth)):
        return
    chained = chained_area(starts[0], cost, abc)
    if chained is not None and chained < _gates(first).area:
        # The operators and the LUTs are handed over as one circuit, so they have to stay one function.
        goal, starts = Design.exact(starts[0]), starts[:1]
        context = replace(context, elsewhere=lambda _: None)
        first = first_cover(starts[0], cost, abc)
    else:
        chained = None
    search = _Search(goal, first, context, abc)
    best = None
    for _ in search.steps(starts):
        if search.best is not best:
            best = search.best
            yield with_words(best, starts[0], chained)
            if context.effort == "none" and cost.allows(_gates(best).depth):
                return


def _gates(circuit: Circuit) -> Mapped:
    assert circuit.mapped, "the search holds only mapped circuits"
    return circuit.mapped


class _Search:
    def __init__(self, goal: Relation | Design, first: Circuit, context: Context, abc: Abc) -> None:
        self._context, self._cost, self._abc = context, context.cost, abc
        self._annealing = Annealing(goal, first, self._cost, lane_random(context))
        self.best = first
        self._wanted = (self._cost.max_depth or 0) if self._cost.objective == "area" else 0
        """If the cost minds depth, the levels that are few enough."""
        self._levels = self._wanted
        """The depth that the annealer has to keep to."""
        self._covering = 0
        """The ticks that new covers and their proofs have taken."""

    @property
    def _ticks(self) -> float:
        """Normal effort for the circuit as it is now."""
        gates = len(_gates(self.best).gates)
        return min(_MOST_TICKS, _TICKS_PER_GATE * gates * min(1, gates / _SMALL))

    @property
    def _tries_variants(self) -> bool:
        return bool(self._cost.lut_inputs) and _FEWEST_VARIED <= len(_gates(self.best).gates) <= _MOST_VARIED

    def steps(self, starts: Sequence[Circuit]) -> Iterator[None]:
        covers = [self.best]
        for position, start in enumerate(starts):
            aims: list[Aim] = (
                ["area", "depth"] if self._cost.minds_depth or self._cost.lut_inputs else ["area"]
            )
            aims += ["other area"] if self._cost.library and not position else []
            covers += filter(None, (self._cover(start, aim, self._cost.max_depth) for aim in aims))
            yield
        current = self._choose(covers)
        if self._cost.minds_depth:
            current = yield from self._shorten(current)
        elif self._tries_variants:
            current = yield from self._shorten(current, _PRICE_OF_FLATTENING * _gates(current).area)
        for ticks in self._rounds():
            current = self._anneal(current, ticks, _HOT_LUTS if self._cost.lut_inputs else _HOT_CELLS)
            yield
            anew = self._cover(current, "area") if len(_gates(current).gates) >= _SMALL else None
            rivals = [current, anew, self._context.elsewhere(self.best)]
            current = min(filter(None, rivals), key=self._within_levels)
            self._note(current)
            if self._cost.objective == "depth" or not self._cost.allows(_gates(current).depth):
                current = yield from self._shorten(current)
            yield
        if self._tries_variants:
            self._choose_variant()
            yield

    def _choose_variant(self) -> None:
        """Of some circuits of LUTs that cost the same, keep the one that stays smallest when mapped anew."""
        self._levels, variants = _gates(self.best).depth, [self.best]
        for _ in range(_VARIANTS):
            variants.append(self._anneal(variants[-1], _VARIANT_SHARE * self._ticks, _VARIANT_HEAT))
        equals = [variant for variant in variants if self._rank(variant) == self._rank(self.best)]
        self.best = min(equals, key=lambda variant: area_anew(variant, self._cost, self._abc))

    def _choose(self, covers: list[Circuit]) -> Circuit:
        """The cover to start from. This also sets the levels that the annealing may use."""
        cost, smallest = self._cost, _gates(min(covers, key=lambda each: _gates(each).area))
        if cost.lut_inputs and not cost.minds_depth:
            fair = (each for each in map(_gates, covers) if each.area <= _PRICE_OF_DEPTH * smallest.area)
            self._levels = min(each.depth for each in fair) + _SPARE_LUT_LEVELS
        elif not cost.minds_depth:
            self._levels = math.ceil(_DEPTH_ALLOWANCE * smallest.depth)
        return min(covers, key=self._within_levels)

    def _shorten(self, current: Circuit, most_area: float = math.inf) -> work.Steps[Circuit]:
        """Take off level after level, until the limit is met or nothing gives way within `most_area`."""
        wanted = self._wanted
        while (depth := _gates(current).depth) > wanted:
            self._levels = max(wanted, depth - 1 - depth // 10)
            for lower in self._lowerings(current):
                yield
                if lower and _gates(lower).depth < depth and _gates(lower).area <= most_area:
                    current = lower
                    break
            else:
                break
        self._levels = max(wanted, _gates(current).depth)
        return current

    def _lowerings(self, current: Circuit) -> Iterator[Circuit | None]:
        """Try to get within the levels, by the cheapest method first."""
        yield (tried := self._anneal(current, _LOWERING_SHARE * self._ticks, _LOWERING_HEAT))
        yield self._cover(tried, "least depth", self._levels)
        if not self._cost.allows(_gates(current).depth):
            shallow = replace(self._context.for_ands(), cost=Cost("depth"), effort="normal")
            for circuit in list(minimize(Design.exact(replace(tried, mapped=None)), shallow))[-1:]:
                yield self._cover(circuit, "depth", self._levels)

    def _rounds(self) -> Iterator[float]:
        """The ticks of each round."""
        if self._context.effort != "max":
            yield from (share * self._ticks for share in _ROUNDS)
            return
        end = search_deadline(self._context, _CLOSING_SECONDS)
        if self._tries_variants:
            end -= min(_VARIANT_SECONDS, (end - time.monotonic()) / 4)
        longest, seconds = _LONGEST_ROUND * (end - time.monotonic()), _FIRST_ROUND_SECONDS
        ticks_per_second = work.SECOND / 2
        while (left := end - time.monotonic()) > 0 and _gates(self.best).gates:
            started, clock = time.monotonic(), work.now()
            yield ticks_per_second * min(seconds, longest, _LAST_ROUND * left)
            # A tick is not quite a microsecond, and less so on a busy machine.
            ticks_per_second = (work.now() - clock + 1) / max(time.monotonic() - started, 1e-3)
            seconds = min(2 * seconds, longest)

    def _anneal(self, start: Circuit, ticks: float, hot: float) -> Circuit:
        hot *= min(1, ticks / (_TICKS_FOR_HEAT * (1 + len(_gates(start).gates))))
        found = start.with_mapping(
            self._annealing.run(_gates(start), ticks, hot, self._levels, min(hot, _COLD))
        )
        if self._annealing.goal.shows_harm(start, found):
            raise InternalError("an annealed circuit failed its check")
        return self._note(found)

    def _cover(self, circuit: Circuit, aim: Aim, levels: int | None = None) -> Circuit | None:
        levels = levels if self._cost.objective == "area" else None
        is_needed = self._context.effort == "max" or not self._cost.allows(_gates(self.best).depth)
        if self._covering > self._ticks + _LEAST_COVERING_TICKS and not is_needed:
            return None
        clock = work.now()
        found = proved_cover(circuit, self._cost, self._abc, aim, levels)
        self._covering += work.now() - clock
        return found and self._note(found)

    def _note(self, circuit: Circuit) -> Circuit:
        self.best = min(self.best, circuit, key=self._rank)
        return circuit

    def _rank(self, circuit: Circuit) -> Rank:
        return self._cost.rank(_gates(circuit).area, _gates(circuit).depth)

    def _within_levels(self, circuit: Circuit) -> Rank:
        return Cost(max_depth=self._levels).rank(_gates(circuit).area, _gates(circuit).depth)
