"""Other circuits for a design, built from its function alone, for the optimizer to start from.

Local edits seldom undo a poor overall structure, such as a table that was never factored. All of
these are unproved, and all give up on designs that are too large for them.
"""

import random
from collections.abc import Iterator
from dataclasses import replace

from aigsynth.kernel import learn_rules
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.logic.isop import cubes_between
from aigsynth.logic.simulate import exhaustive, simulate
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
    """The most promising come first. None stands for a way that gave nothing. `rng` adds a random search."""
    circuit = design.circuit
    if circuit.ands + design.care.ands > _MOST_GATES:
        return
    tables = _Tables(design) if 0 < len(design.inputs) <= twolevel.MOST_INPUTS else None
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
        yield tables.factored(abc, choose_phases=False)
    if tables and len(design.inputs) <= _MOST_LEARNT_INPUTS:
        yield tables.learnt()
    if collapsed and suits_covers:
        yield from (abc.rewrite(circuit, script) for script in COLLAPSES[1:])
    if tables and (suits_covers or has_dont_cares):
        yield tables.factored(abc, choose_phases=True)


class _Tables:
    """The truth tables of a design: `sets[k][v]` is where output k must be v."""

    def __init__(self, design: Design) -> None:
        self.like, self.inputs = design.circuit, len(design.inputs)
        self.mask = (1 << (1 << self.inputs)) - 1
        self.columns = dict(zip(design.circuit.input_lits, exhaustive(self.inputs), strict=True))
        tables = zip(self._of(design.circuit), self._of(design.care), strict=True)
        self.sets = [(care & ~table, care & table) for table, care in tables]

    def _of(self, circuit: Circuit) -> list[int]:
        values = simulate(circuit.aig, self.columns, self.mask)
        return [values[root] for root in circuit.roots]

    def _cubes(self, wanted: int, banned: int) -> list[str] | None:
        return cubes_between(wanted, banned ^ self.mask, self.inputs, _MOST_CUBES)

    def factored(self, abc: Abc, choose_phases: bool) -> Circuit | None:
        """A minimized and factored cover, of each output or else of its complement if that is shorter."""
        cubes: list[list[str]] = []
        phases = []
        # A cover with far more cubes than the circuit has gates will not factor into fewer.
        most_cubes = min(_MOST_CUBES, 50 + 2 * self.like.ands)
        for off, on in self.sets:
            covers = [self._cubes(on, off), self._cubes(off, on) if choose_phases else None]
            shortest = min((cover for cover in covers if cover is not None), key=len, default=None)
            if shortest is None or sum(map(len, [shortest, *cubes])) > most_cubes:
                return None
            cubes.append(shortest)
            phases.append(covers.index(shortest))
        cover = twolevel.as_cover(cubes)
        if not cover or (choose_phases and not any(phases)):
            return None
        free = twolevel.as_cover([self._cubes(self.mask ^ off ^ on, off | on) or [] for off, on in self.sets])
        if len(free) <= _MOST_CUBES:
            cover = twolevel.espresso(cover, free) or cover
        result = abc.factor(cover, self.like)
        return result and replace(
            result, roots=tuple(a ^ b for a, b in zip(result.roots, phases, strict=True))
        )

    def learnt(self) -> Circuit | None:
        """A list of rules for each output, over the inputs and all the gates of the outputs before it."""
        aig, roots = Aig(), []
        xs = [aig.add_input() for _ in self.columns]
        for off, on in self.sets:
            spare = max(0, min(self.like.ands, _MOST_CUBES) - len(aig) + len(xs))
            root = learn_rules(aig, simulate(aig, self.columns, self.mask), on, on | off, spare)
            if root is None:
                return None
            roots.append(root)
        return self.like.with_logic(aig, xs, roots)
