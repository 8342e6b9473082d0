"""Build a circuit of few inputs anew from its truth tables, as decision diagrams that use the don't-cares.

Where a function has no structure that an engine finds, as in factoring, this is several times smaller than
what expansion leaves. Each result is proved, by simulating every input.
"""

import random
from collections.abc import Sequence

from aigsynth.errors import InternalError
from aigsynth.kernel import multiplex
from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import truth_tables
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.equivalence import difference

_MOST_INPUTS = 18
"""With more, a diagram that is worth having is seldom found."""
_MOST_TABLE_BITS, _MOST_GATE_PATTERNS = 1 << 23, 1 << 36
"""Outputs times rows, and gates times rows. Beyond either, even looking costs seconds."""
_MOVES_PER_INPUT, _REORDERING_TICKS = 20, work.SECOND // 5
"""The order has mostly settled after so many moves. Large tables get fewer, to leave time for annealing."""


def is_affordable(circuit: Circuit) -> bool:
    inputs = len(circuit.inputs)
    has_small_tables = inputs <= _MOST_INPUTS and len(circuit.roots) << inputs <= _MOST_TABLE_BITS
    return has_small_tables and circuit.ands << inputs <= _MOST_GATE_PATTERNS


def as_design(relation: Relation, circuit: Circuit) -> Design:
    """A circuit that obeys `relation` has to keep its outputs only where they are allowed."""
    aig, xs = circuit.aig.clone(), circuit.input_lits
    allowed = relation.holds(aig, xs, circuit.roots)
    return Design(circuit, circuit.with_logic(aig, xs, [allowed] * len(circuit.roots)))


def diagram(design: Design, most_gates: int, rng: random.Random | None = None) -> Circuit | None:
    """The smaller one, by the order of the inputs or its reverse. None if both have over `most_gates`.

    With `rng`, the order is then improved for a while, by moving one input at a time.
    """
    best, order = None, list(design.circuit.input_lits)
    for each in (order, order[::-1]):
        if found := _in_order(design, each, best.ands if best else most_gates):
            best, order = found, each
    end = work.now() + _REORDERING_TICKS
    for _ in range(_MOVES_PER_INPUT * len(order)):
        if not (rng and best and work.now() < end):
            break
        moved = list(order)
        moved.insert(rng.randrange(len(order)), moved.pop(rng.randrange(len(order))))
        if (found := _in_order(design, moved, best.ands)) and found.ands <= best.ands:
            best, order = found, moved
    if best and work.finish(difference(design.circuit, best, design.care)) is not None:
        raise InternalError("a decision diagram failed its proof")
    return best


def _in_order(design: Design, order: Sequence[int], most_gates: int) -> Circuit | None:
    circuit, aig = design.circuit, design.circuit.aig.clone()
    tables = truth_tables(aig, [*circuit.roots, *design.care.instantiate(aig, circuit.input_lits)], order)
    pairs = zip(tables[: len(circuit.roots)], tables[len(circuit.roots) :], strict=True)
    fresh = Aig()
    xs = [fresh.add_input() for _ in order]
    roots = multiplex(fresh, order, [(care & ~table, care & table) for table, care in pairs], most_gates)
    return None if roots is None else circuit.with_logic(fresh, xs, roots)
