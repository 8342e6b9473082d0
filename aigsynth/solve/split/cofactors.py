"""Solve apart for each value of a few control inputs, such as an opcode or the amount of a shift.

A control is a bit of a narrow input word whose value takes a good part of the relation away. This
suits relations whose every case is solved outright, by wires or an equation.
"""

from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.relation import Relation
from aigsynth.prove.cofactors import by_cofactors
from aigsynth.solve.tactic import Attempt, Solver

_MOST_CONTROLS = 6
"""Enough for a shift of 64 bits. Each one more doubles the work."""
_MOST_CANDIDATES = 16
"""With more narrow ports than this, the names tell nothing about which are controls."""
_LEAST_SAVING = 0.05
"""Fixing a control must remove this share of the gates. A shifter's stage is 10%, and a data bit 1%."""
_MOST_GROWTH = 3
"""Cases whose answers together take more than this many times the relation's gates are not simple."""


def solve(relation: Relation, solver: Solver) -> Attempt:
    """None if there are no controls, or some case is not simple."""
    words = [word.bits for word in relation.input_words]
    narrow = [x for word in words if len(word) <= _MOST_CONTROLS for x in word.values()]
    if len(narrow) > min(_MOST_CANDIDATES, len(relation.inputs) // 2):
        return None
    aig, size, gates = relation.aig.clone(), relation.aig.count([relation.root]), 0

    def saving(x: int, rest: int) -> int:
        """The gates that fixing `x` takes away. The other candidates are fixed, as they may mix with it."""
        cofactors = (dict.fromkeys(narrow, rest), {other: rest for other in narrow if other != x})
        fixed, free = (aig.count(aig.substitute([relation.root], values)) for values in cofactors)
        return free - fixed

    def solve_case(case: Relation) -> Attempt:
        nonlocal gates
        answer = yield from solver.solve(case)
        gates += answer.circuit.ands if answer else 0
        return answer if gates <= _MOST_GROWTH * size else None

    controls = [x for x in narrow if max(saving(x, FALSE), saving(x, TRUE)) >= _LEAST_SAVING * size]
    if not 0 < len(controls) <= _MOST_CONTROLS:
        return None
    return (yield from by_cofactors(relation, controls, solve_case))
