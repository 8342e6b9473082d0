"""The last check: try a finished circuit against the specification as it was read.

It owes nothing to the engines, their proofs or the optimizer, so it catches their faults. It
simulates every input where they are few, and otherwise random and corner inputs. Where a relation
is broken, SAT is asked whether that input allows anything. It is a test and not a proof: it has to
be cheap, so a question that is hard for SAT is left unanswered.
"""

import random
from collections.abc import Sequence

from aigsynth.aig.graph import Aig
from aigsynth.aig.patterns import random_patterns
from aigsynth.aig.simulate import exhaustive, simulate
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InternalError
from aigsynth.model.relation import Design, Relation

_MOST_BITS = 1 << 25
"""Gates times patterns: 4 MiB of signatures, which take a few milliseconds."""
_FEWEST_PATTERNS, _MOST_PATTERNS = 256, 1 << 16
_SAMPLED_PATTERNS = 4096
"""More random inputs than this seldom find what these did not."""
_SMALL_RELATION = 5_000
"""Up to this many gates, SAT gets the whole relation. Of a larger one it gets what one input leaves."""
_SUSPECTS = 4
"""How many of the inputs that break a small relation are put to SAT one by one."""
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


def check_copy(original: Circuit, copy: Circuit) -> None:
    """Raise InternalError if a circuit that was read back is seen to differ from the one that was written."""
    if (name := _differing_output(original, copy, None)) is not None:
        raise refutation(f"output {name!r} was written wrongly")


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


def _differing_output(a: Circuit, b: Circuit, care: Circuit | None) -> str | None:
    both = a.aig.clone()
    if tuple(b.instantiate(both, a.input_lits)) == a.roots:
        return None  # They are the same gates.
    xs, mask = _patterns(len(a.inputs), max(len(each.aig) for each in (a, b, care or a)))
    ours, theirs = (_signatures(each.aig, each.roots, xs, mask) for each in (a, b))
    matters = _signatures(care.aig, care.roots, xs, mask) if care else [mask] * len(ours)
    rows = zip(a.outputs, ours, theirs, matters, strict=True)
    return next((name for name, our, their, matter in rows if (our ^ their) & matter), None)


def _check_relation(relation: Relation, circuit: Circuit, has_flag: bool, is_total: bool) -> None:
    xs, mask = _patterns(len(relation.inputs), max(len(circuit.aig), len(relation.aig)))
    ys = _signatures(circuit.aig, circuit.roots, xs, mask)
    flag = ys.pop() if has_flag else None
    (met,) = _signatures(relation.aig, [relation.root], xs + ys, mask)
    if flag not in (None, met):
        raise refutation("its valid output does not tell where the relation is met")
    if met == mask:
        return
    if is_total:
        raise refutation("it breaks the relation, which it was proved to meet on every input")
    suspects = [[bool(x & pattern) for x in xs] for pattern in _some_bits(met ^ mask)]
    if len(relation.aig) > _SMALL_RELATION:
        check_excuse(relation, suspects[0])
    else:
        _check_excuses(relation, circuit, suspects)


def _check_excuses(relation: Relation, circuit: Circuit, suspects: list[list[bool]]) -> None:
    """Ask about each suspect, and then about all the inputs on which the circuit breaks the relation."""
    from aigsynth.sat.solver import Solver

    aig = relation.aig.clone()
    solver = Solver(aig, light=True)
    solver.require(relation.root)
    questions = [
        [x if value else x ^ 1 for x, value in zip(relation.xs, row, strict=True)] for row in suspects
    ]
    if circuit.ands <= _SMALL_RELATION:
        ys = circuit.instantiate(aig, relation.xs)[: len(relation.outputs)]
        questions.append([relation.holds(aig, relation.xs, ys) ^ 1])
    if any(solver.solve(question, _CONFLICTS) for question in questions):
        raise _missed_output()


def _some_bits(signature: int) -> list[int]:
    """Bits from both ends in turn, since the corners are at the low end and the random inputs at the high."""
    bits: list[int] = []
    while signature and len(bits) < _SUSPECTS:
        bits.append(signature & -signature if len(bits) % 2 else 1 << (signature.bit_length() - 1))
        signature ^= bits[-1]
    return bits


def _patterns(inputs: int, gates: int) -> tuple[list[int], int]:
    """A signature for each input, and the mask that has a bit for each pattern."""
    count = max(_FEWEST_PATTERNS, min(_MOST_PATTERNS, _MOST_BITS // gates))
    if inputs < count.bit_length():
        return exhaustive(inputs), (1 << (1 << inputs)) - 1
    count = min(count, _SAMPLED_PATTERNS)
    # The corners: all 0, then a single 1 in each place, and then the complements of those.
    places = min(inputs, count // 4)
    corners = places + 1
    columns = []
    for k, column in enumerate(random_patterns(inputs, count - 2 * corners, random.Random(0))):
        one_hot = 2 << (k % places)
        one_cold = one_hot ^ ((1 << corners) - 1)
        columns.append((column << (2 * corners)) | (one_cold << corners) | one_hot)
    return columns, (1 << count) - 1


def _signatures(aig: Aig, roots: Sequence[int], inputs: Sequence[int], mask: int) -> list[int]:
    """The signatures of `roots`, when the first nodes of `aig` have those in `inputs`."""
    values = simulate(aig, {2 * k + 2: column for k, column in enumerate(inputs)}, mask)
    return [values[lit] for lit in roots]
