"""The paper's main algorithm: settle what is determined, learn the rest, and repair it.

Unates and definitions are checked steps of a derivation from the relation as it was read. What they
leave is its core, which sampling, learning and repair then work on.
"""

from aigsynth.errors import InternalError
from aigsynth.kernel import resolve
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.work import Steps
from aigsynth.model.context import Context
from aigsynth.model.options import Options
from aigsynth.model.relation import Reduction, Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.error_formula import confirm
from aigsynth.prove.solution import Solution
from aigsynth.sat.sampling import Sampler
from aigsynth.solve.search.manthan.cluster import clusters
from aigsynth.solve.search.manthan.definitions import find_definitions
from aigsynth.solve.search.manthan.repair import Repairer
from aigsynth.solve.search.manthan.unates import find_unates
from aigsynth.solve.simplify.gates import recover_gates

_SAMPLES = 1000
"""Trees learn little more from further samples."""
_SAMPLING_TICKS = work.SECOND
"""Where samples come slowly, repairs are cheaper than a long wait for them."""


def solve(relation: Relation, context: Context) -> Steps[Solution]:
    """A circuit that is proved against `relation`."""
    derivation = yield from _determine(relation, context)
    return (yield from learn_the_rest(derivation, context)) if derivation.open else derivation.solution()


def _determine(relation: Relation, context: Context) -> Steps[Derivation]:
    derivation = Derivation(relation)
    aig, xs = derivation.aig, derivation.xs

    def enter(phase: str) -> None:
        names = [relation.outputs[relation.ys.index(y)] for y in derivation.open]
        context.progress(phase=phase, settled=len(relation.outputs) - len(names), open=names)

    if context.options.definitions:
        enter("gates")
        recover_gates(derivation)
    enter("unates")
    constants = yield from find_unates(aig, derivation.body, xs, derivation.open)
    if constants and not (yield from derivation.assign(constants, "unate")):
        raise InternalError("a unate failed its proof")
    if context.options.definitions:
        enter("definitions")
        definitions = yield from find_definitions(aig, derivation.body, xs, derivation.open)
        if definitions and not (yield from derivation.equate(definitions, "definition")):
            raise InternalError("a definition failed its proof")
    enter("sample")
    return derivation


def learn_the_rest(derivation: Derivation, context: Context) -> Steps[Solution]:
    """Sample, learn and repair the outputs that are still open, and prove the result."""
    from aigsynth.solve.search.manthan.learn import Learner  # numpy is slow to import

    reduction = derivation.reduction()
    core = reduction.core
    aig, xs, ys = core.aig.clone(), list(core.xs), list(core.ys)
    sampler = Sampler(aig, core.root, xs, ys, context.seed * context.lanes + context.lane)
    samples = yield from sampler.adaptive(_SAMPLES, _SAMPLING_TICKS)

    context.progress(phase="learn")
    learner = Learner(aig, ys, _features(aig, reduction, context.options), samples)
    # The first to be learned may read the most, and later outputs tend to read earlier ones.
    for group in reversed(_groups(derivation, core, context.options)):
        learner.learn(group)
        yield

    context.progress(phase="repair")
    repairer = Repairer(aig, core.root, xs, {y: learner.candidates[y] for y in learner.order()}, context)
    functions = yield from repairer.run()
    methods = dict.fromkeys(ys, "learned") | dict.fromkeys(repairer.repairs, "repaired")
    methods |= dict.fromkeys(repairer.substituted, "self-substitution")
    context.progress(phase="prove")
    circuit = core.implementation(aig, xs, resolve(aig, ys, functions))
    return derivation.solution((yield from confirm(core, circuit, methods.values())))


def _features(aig: Aig, reduction: Reduction, options: Options) -> list[int]:
    """The core's variables, and with determined features, its gates and those of the settled outputs."""
    variables = [*reduction.core.xs, *reduction.core.ys]
    if not options.features:
        return variables
    roots = [*aig.conjuncts(reduction.core.root), *reduction.lift.instantiate(aig, variables)]
    return [*variables, *[2 * gate for gate in aig.cone(roots)]]


def _groups(derivation: Derivation, core: Relation, options: Options) -> list[list[int]]:
    """The core's outputs, clustered by the clauses of the relation as it was read."""
    if not options.clustering:
        return [[y] for y in core.ys]
    aig, formula, ys = derivation.relation.aig, derivation.relation.root, derivation.open
    in_core = dict(zip(ys, core.ys, strict=True))
    found = clusters(aig, formula, ys, options.cluster_distance, options.cluster_size)
    return [[in_core[y] for y in cluster] for cluster in found]
