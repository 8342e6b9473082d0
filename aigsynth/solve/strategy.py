"""The solver's strategy: which tactics run, in what order, with what share, and what their parts get.

To add a tactic, write `solve(goal, solver)` in a file of its own and give it a line here. Tactics that
most relations do not need are imported where they are used, since start-up is most of a small run.
"""

import math
from dataclasses import replace
from functools import partial

from aigsynth.logic import work
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.sat.sweep import sweep
from aigsynth.solve.race import Race
from aigsynth.solve.search import elimination, repairs, subsets, witnesses
from aigsynth.solve.simplify.constants import settle_constants
from aigsynth.solve.simplify.forced import settle_forced
from aigsynth.solve.simplify.gates import recover_gates, recover_one_sided
from aigsynth.solve.simplify.wires import settle_by_wires
from aigsynth.solve.split import cases
from aigsynth.solve.tactic import Attempt, Solver, Tactic, first, hasty, limited, on_core, then
from aigsynth.solve.words.ports import recover

_HEAD_START = work.SECOND // 50
"""Most easy relations are solved by then, before the specialists have to be imported."""
_SPECIALIST_WEIGHT = 3
"""Where a specialist goes on for long, it applies, and no general engine is likely to finish."""
_SPLIT_DELAY = work.SECOND // 10
"""An easy block is solved whole by then, and the splits need not even be imported."""
_LIBRARY_PORTS, _LIBRARY_GATES = 800, 40_000
"""The size of a large block, such as a CRC over 512 bits. Beyond it, even looking has a cost."""
_LIBRARY_TICKS = 10 * work.SECOND
"""For each tactic of the library. The widest blocks tried take half of it."""
_SIMPLE_CASE = 300
"""Ticks for each gate of a case. That is enough for wires or an equation, and too little for a search."""
_LEAST_SWEPT, _SWEEP_PAYS = 1000, 0.75
"""The engines copy their goal again and again, so a large one is worth sweeping down to this share."""
_UNSWEPT_TICKS_PER_GATE, _SWEEP_TICKS_PER_GATE = 20, 150
"""The engines first get about what sweeping takes as a rule. Arithmetic could hold it up for good."""
_FAVOURED = 20
"""The weight of the engine that a lane favours. The others still catch what is easy for them."""
_PATIENCE = 4 * work.SECOND
"""Where repairs, cases or a split have won on the benchmarks, they have needed less than this."""
_SUBSETS_WEIGHT, _SUBSETS_DELAY = 30, work.SECOND // 20
"""It stops at once unless it is likely to win. But its circuits are large, so the others go first."""


def auto(goal: Relation, solver: Solver, may_split: bool = True) -> Attempt:
    """Settle what the structure gives away, and race the specialists and the general engines on the rest."""
    options, derivation = solver.options, Derivation(goal)
    solver.progress(phase="simplify")
    if options.gates:
        recover_gates(derivation)
    if options.one_sided:
        recover_one_sided(derivation)
    yield from settle_constants(derivation)

    race, has_words = Race(goal, solver), recover(goal) is not None
    # Without words, the specialists are unlikely to apply, and are treated like any engine.
    specialist = (
        partial(race.enter, weight=_SPECIALIST_WEIGHT, is_specialist=True) if has_words else race.enter
    )
    if has_words and options.words:
        specialist(_words, delay=_HEAD_START)
    race.enter(on_core(derivation, _general))
    if derivation.open:
        still_open = derivation.reduction().core.outputs
        solver.progress(settled=len(goal.outputs) - len(still_open), open=still_open)
        specialist(on_core(derivation, _library), delay=_HEAD_START)
        if may_split:
            # A goal with words is split as it came, since its core may lack some bits of a word.
            specialist(
                _split if has_words else on_core(derivation, _split), delay=_SPLIT_DELAY, patience=_PATIENCE
            )
    return (yield from race.run())


def manthan(goal: Relation, solver: Solver) -> Attempt:
    """The engine of Golia, Slivovsky, Roy and Meel, alone."""
    from aigsynth.solve.search.manthan import engine

    return engine.solve(goal, solver)


def _split(goal: Relation, solver: Solver) -> Attempt:
    """Take the goal apart as far as it goes, and give each part the whole of `auto`."""
    from aigsynth.solve.split import components, word_by_word

    options, part = solver.options, first(_split, partial(auto, may_split=False))
    splits = first(options.components and components.solve, options.word_by_word and word_by_word.solve)
    return (yield from then(splits, part)(goal, solver))


def _words(goal: Relation, solver: Solver) -> Attempt:
    from aigsynth.solve.words import engine

    return (yield from engine.solve(goal, solver))


def _library(goal: Relation, solver: Solver) -> Attempt:
    """The tactics that look for one kind of structure in single bits, and soon give up where it is not."""
    if len(goal.inputs) + len(goal.outputs) > _LIBRARY_PORTS or len(goal.aig) > _LIBRARY_GATES:
        return None
    from aigsynth.solve.library import compressors, fields, inverse, tables
    from aigsynth.solve.library.priority import engine as priority
    from aigsynth.solve.library.priority import greedy
    from aigsynth.solve.split import cofactors, linear

    def attempt(is_on: bool, tactic: Tactic) -> Tactic:
        return first(is_on and limited(tactic, _LIBRARY_TICKS))

    options = solver.options
    linear_case = hasty(attempt(options.linear, then(linear.solve, first(tables.solve, _case))))
    nonlinear = first(
        attempt(options.linear, inverse.solve),
        attempt(options.linear, fields.solve),
        attempt(options.compressors, compressors.solve),
        attempt(options.priorities, then(priority.solve, limited(_case, 0, _SIMPLE_CASE))),
        attempt(options.priorities, greedy.solve),
        attempt(options.controls, then(cofactors.solve, limited(first(linear_case, _case), 0, _SIMPLE_CASE))),
    )
    by_gauss = attempt(options.linear, then(linear.solve, first(tables.solve, nonlinear, _case)))
    return (yield from first(by_gauss, nonlinear)(goal, solver))


def _case(goal: Relation, solver: Solver) -> Attempt:
    """One of many cases is not split again, and its first answer will do."""
    return _general(goal, Solver(replace(solver.options, cases=False), solver.seed, effort="none"))


def _general(goal: Relation, solver: Solver) -> Attempt:
    """Settle the outputs that are real choices. The optimizer may revise what is settled from here on."""
    options, derivation = solver.options, Derivation(goal)
    yield from settle_constants(derivation)
    if options.wires and derivation.open:
        yield from settle_by_wires(derivation, solver.seed)
    if options.forced:
        yield from settle_forced(derivation)
    return (yield from on_core(derivation, _search)(goal, solver))


def _search(goal: Relation, solver: Solver) -> Attempt:
    """Race the general engines. If that is not soon over, and sweeping shrinks the goal, they start anew."""
    solver.progress(phase="search", open=goal.outputs)
    race, size = _engines(goal, solver), len(goal.aig)
    if size > _LEAST_SWEPT:
        yield from work.within(_UNSWEPT_TICKS_PER_GATE * size, race.run())
        if race.is_open():
            swept = Derivation(goal)
            yield from work.within(_SWEEP_TICKS_PER_GATE * size, swept.rewrite(sweep))
            if len(swept.reduction().core.aig) < _SWEEP_PAYS * size:
                return (yield from on_core(swept, lambda *both: _engines(*both).run())(goal, solver))
    return (yield from race.run())


def _engines(goal: Relation, solver: Solver) -> Race:
    """Each lane of `--jobs` favours another engine, and draws other random numbers."""
    options, race = solver.options, Race(goal, replace(solver, seed=solver.seed * solver.lanes + solver.lane))
    engines: list[tuple[bool, Tactic, float, float]] = [
        (options.witnesses, witnesses.solve, 1, math.inf),
        (options.repairs, repairs.solve, 1, _PATIENCE),
        (options.elimination, elimination.solve, 1.5, math.inf),  # It gives up where it cannot win.
        (options.cases, then(cases.solve, _case), 0.5, _PATIENCE),
    ]
    chosen = [entry[1:] for entry in engines if entry[0]]
    for k, (engine, weight, patience) in enumerate(chosen):
        is_favoured = solver.lanes > 1 and k == solver.lane % len(chosen)
        race.enter(engine, _FAVOURED if is_favoured else weight, patience=patience)
    if options.subsets:
        race.enter(subsets.solve, _SUBSETS_WEIGHT, _SUBSETS_DELAY)
    if options.learning and options.repairs:
        race.enter(_learning, postponed=True)
    return race


def _learning(goal: Relation, solver: Solver) -> Attempt:
    from aigsynth.solve.search.manthan.engine import learn_the_rest

    return (yield from learn_the_rest(Derivation(goal), solver))
