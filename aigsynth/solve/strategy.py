"""The default engine: settle what structure gives away, then race the engines on the rest."""

import math
from dataclasses import replace
from functools import partial

from aigsynth.errors import LimitError
from aigsynth.logic import work
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import Solution
from aigsynth.sat.sweep import sweep
from aigsynth.solve.race import Engine, Race
from aigsynth.solve.search import elimination, repairs, subsets, witnesses
from aigsynth.solve.simplify.constants import settle_constants
from aigsynth.solve.simplify.forced import settle_forced
from aigsynth.solve.simplify.gates import recover_gates
from aigsynth.solve.simplify.one_sided import recover_one_sided
from aigsynth.solve.simplify.wires import settle_by_wires
from aigsynth.solve.split import cases
from aigsynth.solve.tactic import Solver
from aigsynth.solve.words.ports import Ports, recover

_HEAD_START = work.SECOND // 50
"""Most easy relations are solved by then, before the specialists have to be imported."""
_SPECIALIST_WEIGHT = 3
"""Where a specialist goes on for long, it applies, and no general engine is likely to finish."""
_FAVOURED = 20
"""The weight of the engine that a lane favours. The others still catch what is easy for them."""
_PATIENCE = 4 * work.SECOND
"""Where repairs or cases have won on the benchmarks, they have needed less than this."""
_SUBSETS_WEIGHT, _SUBSETS_DELAY = 30, work.SECOND // 20
"""It gives up at once unless it is likely to win. But its circuits are large, so the others go first."""
_LONG_RUN = 40 * work.SECOND
"""By now the usual engines have mostly won or stalled, and those join that seldom win, or only slowly."""
_LONG_CUBE_BITS = 16
"""Such cubes may take some hundred thousand witnesses, and minutes."""
_WIRE_TICKS_PER_GATE, _WIRE_TICKS_PER_OUTPUT = 30, 1000
"""Enough for a few passes over the relation. An answer of wires is found at once or not at all."""
_LEAST_SWEPT, _SWEEP_PAYS = 1000, 0.75
"""The engines copy the core again and again. If it is large, they gain by a new start on this share."""
_UNSWEPT_TICKS_PER_GATE, _SWEEP_TICKS_PER_GATE = 20, 150
"""The engines first get about what sweeping takes as a rule. Arithmetic could hold it up for good."""
_SLOW_PROGRESS = 0.9
"""A round of forcing that leaves this share of the outputs open is the last."""


def auto(relation: Relation, context: Solver) -> work.Steps[Solution]:
    options, derivation = context.options, Derivation(relation)
    context.progress(phase="simplify")
    if options.gates:
        recover_gates(derivation)
    if options.one_sided:
        recover_one_sided(derivation)
    yield from settle_constants(derivation)
    race, ports = Race(relation, context), recover(relation)
    if ports and options.words:
        engine = partial(_solve_words, ports=ports, race=race)
        race.enter(engine, _SPECIALIST_WEIGHT, _HEAD_START, is_specialist=True)
    if derivation.open:
        core = derivation.reduction().core
        context.progress(settled=len(relation.outputs) - len(derivation.open), open=core.outputs)
        race.enter(_on_core(_solve_core, derivation, core), 1)
        weight = _SPECIALIST_WEIGHT if ports else 1
        race.enter(_on_core(_solve_bits, derivation, core), weight, _HEAD_START, is_specialist=bool(ports))
    else:
        race.consider(derivation.solution())
    found = yield from race.run()
    if found is None:
        raise LimitError("every engine that is switched on has given up")
    return found


def _solve_words(
    relation: Relation, context: Solver, ports: Ports, race: Race
) -> work.Steps[Solution | None]:
    from aigsynth.solve.words import engine

    return (yield from engine.solve(relation, context, ports, race))


def _solve_bits(relation: Relation, context: Solver) -> work.Steps[Solution | None]:
    from aigsynth.solve import bitlevel

    return (yield from bitlevel.solve(relation, context, _solve_case))


def _solve_core(relation: Relation, context: Solver) -> work.Steps[Solution | None]:
    """Settle the outputs that are real choices. The optimizer may revise what is settled from here on."""
    options, derivation = context.options, Derivation(relation)
    yield from settle_constants(derivation)
    if options.wires and derivation.open:
        ticks = _WIRE_TICKS_PER_GATE * len(relation.aig) + _WIRE_TICKS_PER_OUTPUT * len(relation.outputs)
        yield from work.within(ticks, settle_by_wires(derivation, context.seed))
    while options.forced and derivation.open:
        before = len(derivation.open)
        yield from settle_forced(derivation)
        yield from settle_constants(derivation)
        if len(derivation.open) > _SLOW_PROGRESS * before:
            break
    if not derivation.open:
        return derivation.solution()
    core = derivation.reduction().core
    context.progress(phase="search", open=core.outputs)
    return (yield from _on_core(_search, derivation, core)(relation, context))


def _on_core(engine: Engine, derivation: Derivation, core: Relation) -> Engine:
    """The engine set to work on the core of `derivation`. Its answers and offers are for the whole."""

    def solve_whole(_: Relation, context: Solver) -> work.Steps[Solution | None]:
        beneath = replace(context, offer=lambda answer: context.offer(derivation.solution(answer)))
        found = yield from engine(core, beneath)
        return found and derivation.solution(found)

    return solve_whole


def _solve_case(relation: Relation, context: Solver) -> work.Steps[Solution | None]:
    """Cases are not split again, and their first answer will do."""
    options = replace(context.options, cases=False)
    return _solve_core(relation, Solver(options, context.seed, effort="none"))


def _search(core: Relation, context: Solver) -> work.Steps[Solution | None]:
    """Race the general engines. If that is not soon over, and sweeping shrinks the core, they start anew."""
    race, size = _general_race(core, context), len(core.aig)
    if size > _LEAST_SWEPT:
        yield from work.within(_UNSWEPT_TICKS_PER_GATE * size, race.run())
        if race.is_open():
            derivation = Derivation(core)
            yield from work.within(_SWEEP_TICKS_PER_GATE * size, derivation.rewrite(sweep))
            swept = derivation.reduction().core
            if len(swept.aig) < _SWEEP_PAYS * size:
                anew = _on_core(lambda *both: _general_race(*both).run(), derivation, swept)
                return (yield from anew(core, context))
    return (yield from race.run())


def _general_race(core: Relation, context: Solver) -> Race:
    """Each lane favours another engine, and draws other random numbers."""
    context = replace(context, seed=context.seed * context.lanes + context.lane)
    options = context.options
    engines: list[tuple[bool, Engine, float, float]] = [
        (options.witnesses, witnesses.solve, 1, math.inf),
        (options.repairs, repairs.solve, 1, _PATIENCE),
        (options.elimination, elimination.solve, 1.5, math.inf),  # It gives up where it cannot win.
        (options.cases, partial(cases.solve, engine=_solve_case), 0.5, _PATIENCE),
    ]
    chosen = [entry[1:] for entry in engines if entry[0]]
    race = Race(core, context)
    for k, (engine, weight, patience) in enumerate(chosen):
        is_favoured = context.lanes > 1 and k == context.lane % len(chosen)
        race.enter(engine, _FAVOURED if is_favoured else weight, patience=patience)
    if options.subsets:
        race.enter(subsets.solve, _SUBSETS_WEIGHT, _SUBSETS_DELAY)
        race.enter_late(partial(subsets.solve, most_bits=_LONG_CUBE_BITS), _LONG_RUN)
    if options.learning and options.repairs:
        race.enter_late(_solve_by_learning, _LONG_RUN)
    return race


def _solve_by_learning(core: Relation, context: Solver) -> work.Steps[Solution | None]:
    from aigsynth.solve.search.manthan.engine import learn_the_rest

    return (yield from learn_the_rest(Derivation(core), context))
