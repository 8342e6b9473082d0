"""The last check: try a finished circuit against the specification as it was read.

It owes nothing to the engines, their proofs or the optimizer, so it catches their faults. It
simulates every input where they are few, and otherwise random and corner inputs. Where a relation
is broken, SAT is asked whether that input allows anything. It is a test and not a proof: it has to
be cheap, so a question that is hard for SAT is left unanswered.
"""

import random
from collections.abc import Sequence
from itertools import islice

from aigsynth.errors import InternalError
from aigsynth.kernel import satisfy
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.simulate import evaluate, pack, random_patterns, simulate
from aigsynth.logic.work import finish
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design, Relation

_EVERY_INPUT = 1 << 29
"""Every input is simulated if gates times inputs' values are at most this many: about 5 ms."""
_FEWEST_PATTERNS, _MOST_PATTERNS = 256, 4096
"""More random inputs than that seldom find what these did not."""
_MOST_BITS = 1 << 25
"""Gates times patterns: 4 MiB of signatures."""
_SMALL_RELATION = 5_000
"""Up to this many gates, SAT gets the whole relation. Of a larger one it gets what one input leaves."""
_SUSPECTS = 4
"""How many of the inputs that break a small relation are put to SAT one by one."""
_CYCLES, _MOST_UNROLLED = 24, 100_000
"""Runs go well past the depth of the induction that proved them, unless they would pass this many gates."""
_CONFLICTS = 100
"""For each question. To find an allowed output is mostly easy; to show that there is none may not be."""


def check(
    problem: Relation | Design, circuit: Circuit, *, has_flag: bool = False, is_total: bool = False
) -> None:
    """Raise InternalError if `circuit` is seen to break `problem`. Ports correspond by position.

    With `has_flag`, the circuit has one more output, which must be 1 exactly where the relation is met.
    With `is_total`, the circuit must meet the relation on every input.
    """
    if (len(circuit.inputs), len(circuit.outputs)) != (len(problem.inputs), len(problem.outputs) + has_flag):
        raise refutation("it has other ports than the specification")
    if isinstance(problem, Design):
        _check_design(problem, circuit)
    else:
        _check_relation(problem, circuit, has_flag, is_total)


def check_rules(design: Problem) -> None:
    """Raise InternalError if an assert is seen to fail in a run from the initial state.

    The design is a problem with its new logic in place. Its checks are the user's own, and not the relation
    that was made of them. A run counts for as long as it keeps the assumes.
    """
    requirements = design.requirements
    fails = [design.aig.and_(design.when(check), check.met ^ 1) for check in requirements]
    roots, aig = [design.assumed(design.premises), *fails], Aig()
    depth = max(1, min(_CYCLES, _MOST_UNROLLED // len(design.aig)))
    assumed, failures = TRUE, list[int]()
    for now, *failed in islice(design.machine(roots).unroll(aig, roots), depth):
        assumed = aig.and_(assumed, now)
        failures += [aig.and_(assumed, lit) for lit in failed]
    runs = Circuit.extract(aig, [("", lit) for lit in aig.support(failures)], [("", lit) for lit in failures])
    for row in _hits(runs.aig, runs.aig.any_(runs.roots), runs.input_lits):
        cycle, place = divmod(evaluate(runs.aig, runs.roots, row).index(True), len(requirements))
        raise refutation(f"the {requirements[place].title} fails in cycle {cycle}")


def check_copy(original: Circuit, copy: Circuit, prove: bool = False) -> None:
    """Raise InternalError if a circuit that was read back is seen to differ from the one that was written."""
    if (original.roots, original.aig.left, original.aig.right) == (copy.roots, copy.aig.left, copy.aig.right):
        return
    if (name := _differing_output(original, copy, None)) is not None:
        raise refutation(f"output {name!r} was written wrongly")
    if prove:
        from aigsynth.prove.equivalence import difference

        if finish(difference(original, copy)) is not None:
            raise refutation("the file computes another function")


def check_excuse(relation: Relation, values: Sequence[bool]) -> None:
    """Raise InternalError if SAT soon finds an allowed output for an input on which a circuit gave none."""
    from aigsynth.sat.solver import Solver

    aig = Aig()
    allowed = relation.holds(aig, list(map(int, values)), [aig.add_input() for _ in relation.outputs])
    solver = Solver(aig, light=True)
    solver.require(allowed)
    if solver.solve(conflicts=_CONFLICTS):
        raise _missed_output()


def refutation(cause: str) -> InternalError:
    return InternalError(f"a bug in aigsynth made a wrong circuit, which is withdrawn: {cause}")


def _missed_output() -> InternalError:
    return refutation("it breaks the relation on an input that allows an output")


def _check_design(design: Design, circuit: Circuit) -> None:
    if circuit.latches and circuit.latches != design.circuit.latches:
        raise refutation("its latches are not those of the design")
    if (name := _differing_output(design.circuit, circuit, design.care)) is not None:
        raise refutation(f"output {name!r} differs from the design where it matters")
    if design.examples and (name := _differing_on_examples(design, circuit)) is not None:
        raise refutation(f"output {name!r} differs from the design in a state that it reaches")


def _differing_on_examples(design: Design, circuit: Circuit) -> str | None:
    columns, mask = pack(design.examples), (1 << len(design.examples)) - 1

    def outputs(each: Circuit) -> list[int]:
        values = simulate(each.aig, dict(zip(each.input_lits, columns, strict=True)), mask)
        return [values[root] for root in each.roots]

    rows = zip(design.outputs, *map(outputs, (design.circuit, circuit, design.care)), strict=True)
    return next((name for name, wanted, given, care in rows if (wanted ^ given) & care), None)


def _differing_output(a: Circuit, b: Circuit, care: Circuit | None) -> str | None:
    aig, xs = a.aig.clone(), a.input_lits
    matters = care.instantiate(aig, xs) if care else [TRUE] * len(a.roots)
    rows = zip(a.roots, b.instantiate(aig, xs), matters, strict=True)
    misses = [aig.and_(matter, aig.xor(p, q)) if p != q else FALSE for p, q, matter in rows]
    for row in _hits(aig, aig.any_(misses), xs):
        return a.outputs[evaluate(aig, misses, row).index(True)]
    return None


def _check_relation(relation: Relation, circuit: Circuit, has_flag: bool, is_total: bool) -> None:
    aig, xs, ys = circuit.aig.clone(), circuit.input_lits, circuit.roots
    met = relation.holds(aig, xs, ys[: len(relation.outputs)])
    if has_flag and _hits(aig, aig.xor(met, ys[-1]), xs):
        raise refutation("its valid output does not tell where the relation is met")
    suspects = _hits(aig, met ^ 1, xs)
    if not suspects:
        return
    if is_total:
        raise refutation("it breaks the relation, which it was proved to meet on every input")
    is_few = (len(aig) + len(relation.aig)) << (len(xs) + len(relation.ys)) <= _EVERY_INPUT
    if not is_few and len(relation.aig) > _SMALL_RELATION:
        check_excuse(relation, suspects[0])
        return
    free = [aig.add_input() for _ in relation.outputs]
    allowed = relation.holds(aig, xs, free)
    if not is_few:
        _check_excuses(aig, xs, allowed, met, suspects)
    elif satisfy(aig, aig.and_(met ^ 1, allowed), [*xs, *free]) is not None:
        raise _missed_output()


def _check_excuses(aig: Aig, xs: Sequence[int], allowed: int, met: int, suspects: list[list[bool]]) -> None:
    """Ask about each suspect, and then about all the inputs on which the relation is not `met`."""
    from aigsynth.sat.solver import Solver

    solver = Solver(aig, light=True)
    solver.require(allowed)
    questions = [[x if value else x ^ 1 for x, value in zip(xs, row, strict=True)] for row in suspects]
    if aig.count([met]) <= 2 * _SMALL_RELATION:
        questions.append([met ^ 1])
    if any(solver.solve(question, _CONFLICTS) for question in questions):
        raise _missed_output()


def _is_few(aig: Aig, inputs: int) -> bool:
    return len(aig) << inputs <= _EVERY_INPUT


def _hits(aig: Aig, root: int, xs: Sequence[int]) -> list[list[bool]]:
    """A few values of `xs` that make `root` true. If `xs` are few and there is any, one is found."""
    if root == FALSE:
        return []
    count = max(_FEWEST_PATTERNS, min(_MOST_PATTERNS, _MOST_BITS // len(aig)))
    columns = _patterns(len(xs), count)
    signature = simulate(aig, dict(zip(xs, columns, strict=True)), (1 << count) - 1)[root]
    if signature or not _is_few(aig, len(xs)):
        return [[bool(column & pattern) for column in columns] for pattern in _some_bits(signature)]
    row = satisfy(aig, root, xs)
    return [] if row is None else [row]


def _some_bits(signature: int) -> list[int]:
    """Bits from both ends in turn, since the corners are at the low end and the random inputs at the high."""
    bits: list[int] = []
    while signature and len(bits) < _SUSPECTS:
        bits.append(signature & -signature if len(bits) % 2 else 1 << (signature.bit_length() - 1))
        signature ^= bits[-1]
    return bits


def _patterns(inputs: int, count: int) -> list[int]:
    """A signature of `count` bits for each input."""
    # The corners: all 0, then a single 1 in each place, and then the complements of those.
    places = min(inputs, count // 4)
    corners = places + 1
    columns = []
    for k, column in enumerate(random_patterns(inputs, count - 2 * corners, random.Random(0))):
        one_hot = 2 << (k % places)
        one_cold = one_hot ^ ((1 << corners) - 1)
        columns.append((column << (2 * corners)) | (one_cold << corners) | one_hot)
    return columns
