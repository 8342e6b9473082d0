"""The default engine: settle what structure gives away, then race the engines on the rest."""

from dataclasses import replace
from functools import partial

from aigsynth.engines import cases, elimination, repairs, witnesses
from aigsynth.engines.preprocess.constants import settle_constants
from aigsynth.engines.preprocess.forced import settle_forced
from aigsynth.engines.preprocess.gates import recover_gates
from aigsynth.engines.preprocess.onesided import recover_one_sided
from aigsynth.engines.schedule import Engine, Runner, race
from aigsynth.engines.wires import settle_by_wires
from aigsynth.model import work
from aigsynth.model.context import Context, Solution
from aigsynth.model.errors import LimitError
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation


def solve(relation: Relation, context: Context) -> work.Steps[Solution]:
    options, derivation = context.options, Derivation(relation)
    context.progress(phase="simplify")
    if options.gates:
        recover_gates(derivation)
    if options.one_sided:
        recover_one_sided(derivation)
    yield from settle_constants(derivation)
    if not derivation.open:
        return derivation.solution()
    context.progress(settled=len(relation.outputs) - len(derivation.open))
    found = yield from _solve_core(derivation.reduction().core, _beneath(derivation, context))
    if found is None:
        raise LimitError("every engine that is switched on has given up")
    return derivation.solution(found)


def _solve_core(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """Settle the outputs that are real choices. The optimizer may revise what is settled from here on."""
    options, derivation = context.options, Derivation(relation)
    yield from settle_constants(derivation)
    if options.wires and derivation.open:
        ticks = 30 * len(relation.aig) + 1000 * len(relation.outputs)
        yield from work.within(ticks, settle_by_wires(derivation, context.seed))
    while options.forced and derivation.open:
        before = len(derivation.open)
        yield from settle_forced(derivation)
        yield from settle_constants(derivation)
        if len(derivation.open) > 0.9 * before:
            break
    if not derivation.open:
        return derivation.solution()
    context.progress(phase="search")
    core = derivation.reduction().core
    found = yield from race(_runners(core, context), core, _beneath(derivation, context))
    return found and derivation.solution(found)


def _beneath(derivation: Derivation, context: Context) -> Context:
    """The context for the core of `derivation`: what is offered for that is offered for the whole."""
    return replace(context, offer=lambda answer: context.offer(derivation.solution(answer)))


def _solve_case(relation: Relation, context: Context) -> work.Steps[Solution | None]:
    """Cases are not split again, and their first answer will do."""
    options = replace(context.options, cases=False)
    return _solve_core(relation, Context(options, context.seed, effort="none"))


def _runners(core: Relation, context: Context) -> list[Runner]:
    """With several lanes, each favours another engine, and draws other random numbers."""
    context = replace(context, seed=context.seed * context.lanes + context.lane)
    options = context.options
    engines: list[tuple[bool, Engine, float]] = [
        (options.witnesses, witnesses.solve, 1),
        (options.repairs, repairs.solve, 1),
        (options.elimination, elimination.solve, 1.5),  # It gives up by itself where it cannot win.
        (options.cases, partial(cases.solve, engine=_solve_case), 0.5),
    ]
    chosen = [(engine, weight) for enabled, engine, weight in engines if enabled]
    return [
        Runner(engine, 20 if context.lanes > 1 and k == context.lane % len(chosen) else weight, core, context)
        for k, (engine, weight) in enumerate(chosen)
    ]
