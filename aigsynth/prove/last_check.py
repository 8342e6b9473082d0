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

_MOST_BITS = 1 << 27
"""Gates times patterns: 16 MiB of signatures, which take a few milliseconds."""
_FEWEST_PATTERNS, _MOST_PATTERNS = 256, 1 << 16
_SAMPLED_PATTERNS = 4096
"""More random inputs than this seldom find what these did not."""
_SAT_BELOW = 50_000
"""Beyond this many gates, only handing a relation to SAT costs more than the check may."""
_SUSPECTS = 8
"""How many of the inputs that break a relation are put to SAT one by one."""
_CONFLICTS = 100
"""For each question. To find an allowed output is mostly easy; to show that there is none may not be."""


def check(problem: Relation | Design, circuit: Circuit, *, has_flag: bool = False) -> None:
    """Raise InternalError if `circuit` is seen to break `problem`. Ports correspond by position.

    With `has_flag`, the circuit has one more output, which must be 1 exactly where the relation is met.
    """
    if (len(circuit.inputs), len(circuit.outputs)) != (len(problem.inputs), len(problem.outputs) + has_flag):
        raise _refuted("it has other ports than the specification")
    if isinstance(problem, Design):
        _check_design(problem, circuit)
    else:
        _check_relation(problem, circuit, has_flag)


def _check_design(design: Design, circuit: Circuit) -> None:
    xs, mask = _patterns(len(design.inputs), max(circuit.ands, design.circuit.ands, design.care.ands))
    columns = (_signatures(each.aig, each.roots, xs, mask) for each in (circuit, design.circuit, design.care))
    for name, given, wanted, care in zip(design.outputs, *columns, strict=True):
        if (given ^ wanted) & care:
            raise _refuted(f"output {name!r} differs from the design where it matters")


def _check_relation(relation: Relation, circuit: Circuit, has_flag: bool) -> None:
    xs, mask = _patterns(len(relation.inputs), max(len(circuit.aig), len(relation.aig)))
    ys = _signatures(circuit.aig, circuit.roots, xs, mask)
    flag = ys.pop() if has_flag else None
    (met,) = _signatures(relation.aig, [relation.root], xs + ys, mask)
    if flag not in (None, met):
        raise _refuted("its valid output does not tell where the relation is met")
    if met != mask and _has_excuse_refuted(relation, circuit, xs, met ^ mask):
        raise _refuted("it breaks the relation on an input that allows an output")


def _has_excuse_refuted(relation: Relation, circuit: Circuit, columns: Sequence[int], broken: int) -> bool:
    """Whether SAT finds an allowed output for an input on which the circuit breaks the relation."""
    if len(relation.aig) >= _SAT_BELOW:
        return False
    from aigsynth.sat.solver import Solver

    solver = Solver(relation.aig, light=True)
    solver.require(relation.root)
    for pattern in _some_bits(broken):
        fixed = [x if column & pattern else x ^ 1 for x, column in zip(relation.xs, columns, strict=True)]
        if solver.solve(fixed, _CONFLICTS):
            return True
    return False


def _some_bits(signature: int) -> list[int]:
    bits: list[int] = []
    while signature and len(bits) < _SUSPECTS:
        bits.append(signature & -signature)
        signature ^= bits[-1]
    return bits


def _patterns(inputs: int, gates: int) -> tuple[list[int], int]:
    """A signature for each input, and the mask that has a bit for each pattern."""
    count = max(_FEWEST_PATTERNS, min(_MOST_PATTERNS, _MOST_BITS // (gates + 1)))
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


def _refuted(cause: str) -> InternalError:
    return InternalError(f"the circuit failed its last check, so it is withdrawn: {cause}")
