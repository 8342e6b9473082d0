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
from aigsynth.logic.tables import PartialTable, swapped
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.equivalence import difference

_MOST_INPUTS = 18
"""With more, a diagram that is worth having is seldom found."""
_MOST_TABLE_BITS, _MOST_GATE_PATTERNS = 1 << 23, 1 << 36
"""Limits on outputs times rows, and on gates times rows. Beyond either, the tables alone take seconds."""
_MOVES_PER_INPUT, _REORDERING_TICKS = 20, work.SECOND // 5
"""The order has mostly settled after so many moves. Large tables get fewer, to leave time for annealing."""


def is_affordable(circuit: Circuit) -> bool:
    inputs = len(circuit.inputs)
    has_small_tables = inputs <= _MOST_INPUTS and len(circuit.roots) << inputs <= _MOST_TABLE_BITS
    return has_small_tables and circuit.ands << inputs <= _MOST_GATE_PATTERNS


def as_design(relation: Relation, circuit: Circuit) -> Design:
    """`circuit`, which obeys `relation`, with don't-cares on the inputs that allow no output at all."""
    aig, xs = circuit.aig.clone(), circuit.input_lits
    allowed = relation.holds(aig, xs, circuit.roots)
    return Design(circuit, circuit.with_logic(aig, xs, [allowed] * len(circuit.roots)))


def partial_tables(design: Design) -> list[PartialTable]:
    """Where each output must be 0 and where it must be 1."""
    values, cares = (
        truth_tables(each.aig, each.roots, each.input_lits) for each in (design.circuit, design.care)
    )
    return [PartialTable(care & ~value, care & value) for value, care in zip(values, cares, strict=True)]


def diagram(design: Design, most_gates: int, rng: random.Random | None = None) -> Circuit | None:
    """The smaller diagram of two: in the order of the inputs, and in its reverse.

    None if both have over `most_gates`. With `rng`, the order is then improved for a while, by moving one
    input at a time.
    """
    tables = _Reordering(design)
    best, order = None, list(design.circuit.input_lits)
    for each in (order, order[::-1]):
        if found := tables.diagram(each, best.ands if best else most_gates):
            best, order = found, each
    end = work.now() + _REORDERING_TICKS
    for _ in range(_MOVES_PER_INPUT * len(order)):
        if not (rng and best and work.now() < end):
            break
        moved = list(order)
        moved.insert(rng.randrange(len(order)), moved.pop(rng.randrange(len(order))))
        if (found := tables.diagram(moved, best.ands)) and found.ands <= best.ands:
            best, order = found, moved
    if best and work.finish(difference(design.circuit, best, design.care)) is not None:
        raise InternalError("a decision diagram failed its proof")
    return best


class _Reordering:
    """The tables of a design, which is simulated once. They are permuted for each order of the inputs."""

    def __init__(self, design: Design) -> None:
        self._circuit, self._tables = design.circuit, partial_tables(design)
        self._order = list(design.circuit.input_lits)

    def diagram(self, order: Sequence[int], most_gates: int) -> Circuit | None:
        for low, lit in enumerate(order):
            if (high := self._order.index(lit)) != low:
                self._order[low], self._order[high] = lit, self._order[low]
                self._tables = [
                    PartialTable(*(swapped(rows, low, high, len(order)) for rows in table))
                    for table in self._tables
                ]
        aig = Aig()
        xs = [aig.add_input() for _ in order]
        roots = multiplex(aig, order, self._tables, most_gates)
        return None if roots is None else self._circuit.with_logic(aig, xs, roots)
