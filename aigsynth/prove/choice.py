"""Choose among witnesses: the proof that they cover every input, and the logic that picks one."""

from collections.abc import Sequence

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.aig.structure import dependents
from aigsynth.model.work import Steps
from aigsynth.sat.solver import Solver

Witness = dict[int, int]
"""A function of the other variables for each of some outputs."""


class WitnessSet:
    """Witnesses for the outputs `ys` of `body`.

    A witness's guard is the `part` of the body that holds `ys`, with the witness in their place. The
    cover is closed once SAT shows that, within `care`, some guard holds wherever that part can.
    """

    def __init__(self, aig: Aig, care: int, body: int, ys: Sequence[int]) -> None:
        self.aig, self.care, self.body, self.ys = aig, care, body, list(ys)
        live, parts = dependents(aig, [body], ys), aig.conjuncts(body)
        self.part = aig.all_(part for part in parts if part >> 1 in live)
        self.rest = [part for part in parts if part >> 1 not in live]
        self.witnesses: list[Witness] = []
        self.guards: list[int] = []
        self.closed = False
        self.solver = Solver(aig)
        self.solver.require(aig.and_(care, self.part))

    def add(self, witness: Witness) -> None:
        self.witnesses.append({y: witness[y] for y in self.ys})
        self.guards += self.aig.substitute([self.part], self.witnesses[-1])
        self.solver.require(self.guards[-1] ^ 1)

    def gap(self) -> Steps[bool]:
        """Whether the part can hold where no guard does. If so, `solver` has the model."""
        self.closed = not (yield from self.solver.decide())
        return not self.closed


def take_first(aig: Aig, witnesses: Sequence[Witness], guards: Sequence[int]) -> tuple[dict[int, int], int]:
    """Functions that follow a witness whose guard holds, if any does, and the literal that says so."""
    shared, guards = factor(aig, guards)
    taken, turns = FALSE, []
    for guard in guards[:-1]:
        turns.append(aig.and_(guard, taken ^ 1))
        taken = aig.or_(taken, guard)
    turns.append(taken ^ 1)
    functions = {y: _select(aig, turns, [witness[y] for witness in witnesses]) for y in witnesses[0]}
    return functions, aig.all_([*shared, aig.any_(guards)])


def factor(aig: Aig, options: Sequence[int]) -> tuple[list[int], list[int]]:
    """The conjuncts that all options share, and each option without them."""
    parts = [aig.conjuncts(option) for option in options]
    shared = set(parts[0]).intersection(*parts[1:]) if parts else set()
    if not shared:
        return [], list(options)
    return sorted(shared), [aig.all_(part for part in own if part not in shared) for own in parts]


def _select(aig: Aig, turns: Sequence[int], values: Sequence[int]) -> int:
    """The value whose turn it is. Exactly one of `turns` holds."""
    flip = values.count(TRUE) > values.count(FALSE)
    groups: dict[int, list[int]] = {}
    for turn, value in zip(turns, values, strict=True):
        groups.setdefault(value, []).append(turn)
    if len(groups) == 1:
        return values[0]
    return aig.any_(aig.and_(value ^ flip, aig.any_(own)) for value, own in groups.items()) ^ flip
