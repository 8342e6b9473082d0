"""Other circuits for a design, built from its function alone, for the optimizer to start from.

Local edits seldom undo a poor overall structure, such as a table that was never factored. All of
these are unproved, and all give up on designs that are too large for them.
"""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from aigsynth.logic.graph import TRUE
from aigsynth.logic.simulate import small_tables
from aigsynth.logic.tables import PartialTable, all_rows
from aigsynth.logic.tables.decisions import decision_lists
from aigsynth.logic.tables.isop import cubes_between
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design
from aigsynth.optimize import tabulate, twolevel
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.scripts import COLLAPSES, DIAGRAM, REWRITE

_MOST_GATES, _MOST_CUBES, _MOST_LEARNT_INPUTS = 20_000, 2000, 12
"""Beyond these, collapsing, espresso and the learning of rules each take seconds and hardly ever win."""
_LEAST_FOR_DIAGRAM = 40
"""A multiplexer takes three gates, so a diagram does not beat a circuit that is smaller than this."""
_MOST_DIAGRAM_GROWTH = 8
"""A better order and rewriting can take four fifths off a diagram, so a far larger one is still tried."""
_HOPELESS = 1.25
"""If one factored cover is this much larger than the best start, so will the others be."""


def starting_points(design: Design, abc: Abc, rng: random.Random | None = None) -> Iterator[Circuit | None]:
    """Yield a circuit for each method, the most promising first, or None if that method gave nothing.

    With `rng`, the first is a decision diagram in an order that a random search has found.
    """
    circuit = design.circuit
    if circuit.ands + design.care.ands > _MOST_GATES:
        return
    tables = tabulate.partial_tables(design) if 0 < len(design.inputs) <= twolevel.MOST_INPUTS else None
    is_small = circuit.ands < _LEAST_FOR_DIAGRAM
    if rng and not is_small and tabulate.is_affordable(circuit):
        reordered = tabulate.diagram(design, _MOST_DIAGRAM_GROWTH * circuit.ands, rng)
        yield reordered and (abc.rewrite(reordered, REWRITE) or reordered)
    diagram = None if is_small else abc.rewrite(circuit, DIAGRAM)
    collapsed = abc.rewrite(circuit, COLLAPSES[0]) if diagram or tables or is_small else None
    yield collapsed
    yield diagram
    least = min(each.ands for each in (circuit, diagram, collapsed) if each)
    suits_covers = not collapsed or collapsed.ands <= _HOPELESS * least
    has_dont_cares = any(root != TRUE for root in design.care.roots)
    if tables and (suits_covers or has_dont_cares):
        yield _factored(circuit, tables, abc, choose_phases=False)
    if tables and len(design.inputs) <= _MOST_LEARNT_INPUTS:
        yield _learnt(circuit, tables)
    if collapsed and suits_covers:
        yield from (abc.rewrite(circuit, script) for script in COLLAPSES[1:])
    if tables and (suits_covers or has_dont_cares):
        yield _factored(circuit, tables, abc, choose_phases=True)


def _factored(like: Circuit, tables: Sequence[PartialTable], abc: Abc, choose_phases: bool) -> Circuit | None:
    """A minimized and factored cover. With `choose_phases`, of an output's complement if that is shorter."""
    inputs = len(like.inputs)
    rows = all_rows(inputs)

    def cubes_for(wanted: int, banned: int) -> list[str] | None:
        return cubes_between(wanted, rows ^ banned, inputs, _MOST_CUBES)

    cubes: list[list[str]] = []
    phases = []
    # A cover with far more cubes than the circuit has gates will not factor into fewer.
    most_cubes = min(_MOST_CUBES, 50 + 2 * like.ands)
    for off, on in tables:
        covers = [cubes_for(on, off), cubes_for(off, on) if choose_phases else None]
        shortest = min((cover for cover in covers if cover is not None), key=len, default=None)
        if shortest is None or sum(map(len, [shortest, *cubes])) > most_cubes:
            return None
        cubes.append(shortest)
        phases.append(covers.index(shortest))
    cover = twolevel.as_cover(cubes)
    if not cover or (choose_phases and not any(phases)):
        return None
    free = twolevel.as_cover([cubes_for(rows ^ off ^ on, off | on) or [] for off, on in tables])
    if len(free) <= _MOST_CUBES:
        cover = twolevel.espresso(cover, free) or cover
    result = abc.factor(cover, like)
    return result and replace(result, roots=tuple(a ^ b for a, b in zip(result.roots, phases, strict=True)))


def _learnt(like: Circuit, tables: Sequence[PartialTable]) -> Circuit | None:
    inputs = len(like.inputs)
    found = decision_lists(small_tables(inputs), 1 << inputs, tables, min(like.ands, _MOST_CUBES))
    return found and like.with_logic(found[0], like.input_lits, found[1])
