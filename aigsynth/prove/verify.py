"""Check any tool's circuit against a relation or a design. Ports correspond by position."""

import sys

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import evaluate
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.interface import split_index
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.equivalence import difference
from aigsynth.prove.error_formula import counterexample
from aigsynth.sat.solver import Solver

_HEAD_START = work.SECOND // 5
"""SAT settles most questions within this, and the other provers are then not even loaded."""

_Search = Steps[tuple[list[bool], list[bool]] | None]
"""Gives an input on which a circuit is wrong, and outputs that are allowed there."""


def verify(problem: Relation | Design, circuit: Circuit) -> Steps[Counterexample | None]:
    """None is a proof."""
    if isinstance(problem, Design):
        inputs = yield from difference(problem.circuit, circuit, problem.care)
        return None if inputs is None else mismatch(problem, circuit, inputs)
    found = yield from _violation(problem, circuit)
    return None if found is None else _named(problem, found[0], _outputs(circuit, found[0]), found[1])


def mismatch(design: Design, circuit: Circuit, inputs: list[bool]) -> Counterexample:
    """Spell out an input on which `circuit` is known to differ from `design`."""
    given, wanted, cares = (_outputs(each, inputs) for each in (circuit, design.circuit, design.care))
    allowed = [right if care else got for got, right, care in zip(given, wanted, cares, strict=True)]
    return _named(design, inputs, given, allowed)


def _named(
    problem: Relation | Design, inputs: list[bool], given: list[bool], allowed: list[bool]
) -> Counterexample:
    return Counterexample(
        inputs=dict(zip(problem.inputs, inputs, strict=True)),
        outputs=dict(zip(problem.outputs, given, strict=True)),
        allowed=dict(zip(problem.outputs, allowed, strict=True)),
    )


def _violation(relation: Relation, circuit: Circuit) -> _Search:
    """SAT goes first. Arithmetic and parities defeat it, so other provers then get half the time."""
    by_sat, by_others = counterexample(relation, circuit), _by_other_means(relation, circuit)
    return work.first_to_end([work.Contender(by_sat), work.Contender(by_others, _HEAD_START)])


def _by_other_means(relation: Relation, circuit: Circuit) -> _Search:
    from aigsynth.prove.certify import certify

    inputs = yield from certify(relation, circuit, "given", _by_weight(relation))
    if not isinstance(inputs, list):
        return None
    aig = Aig()
    ys = [aig.add_input() for _ in relation.outputs]
    solver = Solver(aig, relation.holds(aig, list(map(int, inputs)), ys))
    yield from solver.decide()
    return inputs, solver.values(ys)


def _by_weight(relation: Relation) -> list[int]:
    """The variables with the bits of all words interleaved, from the top, as diagrams like them."""

    def weight(port: tuple[str, int]) -> int:
        _, index = split_index(port[0])
        return -sys.maxsize if index is None else -index

    ports = zip(relation.inputs + relation.outputs, [*relation.xs, *relation.ys], strict=True)
    return [lit for _, lit in sorted(ports, key=weight)]


def _outputs(circuit: Circuit, inputs: list[bool]) -> list[bool]:
    return evaluate(circuit.aig, circuit.roots, inputs)
