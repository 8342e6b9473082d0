"""A decision list of witnesses: the proof that they cover every input, and the logic that picks one."""

from collections.abc import Sequence

from aigsynth.kernel import dependents
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.work import Steps
from aigsynth.sat.solver import Solver

Witness = dict[int, int]
"""A function of the other variables for each of some outputs."""
_LONGEST_CHAIN = 32
"""A longer list is decided by a tree, which costs one more gate for each witness and is far shallower."""


class WitnessSet:
    """Witnesses for the outputs `ys` of `body`.

    A witness's guard is the `part` of the body that holds `ys`, with the witness in their place. The
    cover is closed once SAT shows that, within `care`, some guard holds wherever that part can. While it
    `hopes_for_total`, some guard has to hold everywhere, which spares the solver a copy of the part.
    """

    def __init__(
        self, aig: Aig, care: int, body: int, ys: Sequence[int], hopes_for_total: bool = False
    ) -> None:
        self.aig, self.care, self.body, self.ys = aig, care, body, list(ys)
        self.part, self.alternatives, self.rest = divide(aig, body, ys)
        self.witnesses: list[Witness] = []
        self.guards: list[int] = []
        self.closed, self.hopes_for_total = False, hopes_for_total
        self.solver = Solver(aig, care if hopes_for_total else aig.and_(care, self.part))

    def skip_unservable(self) -> None:
        """From now on, a gap is only an input for which the part can hold."""
        self.solver.require(self.part)
        self.hopes_for_total = False

    def add(self, witness: Witness, alternative: int | None = None) -> None:
        """If the part is an OR, the guard may be narrowed to the one of `alternatives` with this number."""
        self.witnesses.append({y: witness[y] for y in self.ys})
        condition = self.part if alternative is None else self.alternatives[alternative]
        self.guards += self.aig.substitute([condition], self.witnesses[-1])
        self.solver.require(self.guards[-1] ^ 1)

    def gap(self) -> Steps[bool]:
        """Whether there is an input to be served where no guard holds. If so, `solver` has the model."""
        self.closed = not (yield from self.solver.decide())
        return not self.closed


def divide(aig: Aig, body: int, ys: Sequence[int]) -> tuple[int, list[int], list[int]]:
    """The AND of the conjuncts that depend on `ys`, the same as a list of alternatives, and the others."""
    live, conjuncts = dependents(aig, [body], ys), aig.conjuncts(body)
    part = aig.all_(each for each in conjuncts if each >> 1 in live)
    rest = [each for each in conjuncts if each >> 1 not in live]
    return part, [negated ^ 1 for negated in aig.conjuncts(part ^ 1)], rest


def take_first(aig: Aig, witnesses: Sequence[Witness], guards: Sequence[int]) -> tuple[dict[int, int], int]:
    """Functions that follow a witness whose guard holds, if any does, and the literal that says so."""
    shared, guards = factor(aig, guards)
    turns = _turns(aig, [*guards[:-1], TRUE], FALSE)
    functions = {y: _select(aig, turns, [witness[y] for witness in witnesses]) for y in witnesses[0]}
    return functions, aig.all_([*shared, aig.any_(guards)])


def factor(aig: Aig, options: Sequence[int]) -> tuple[list[int], list[int]]:
    """The conjuncts that all options share, and each option without them."""
    parts = [aig.conjuncts(option) for option in options]
    shared = set(parts[0]).intersection(*parts[1:]) if parts else set()
    if not shared:
        return [], list(options)
    return sorted(shared), [aig.all_(part for part in own if part not in shared) for own in parts]


def _turns(aig: Aig, guards: Sequence[int], taken: int) -> list[int]:
    """For each guard, whether it is the first to hold, unless `taken` does."""
    if len(guards) > _LONGEST_CHAIN:
        early, late = guards[: len(guards) // 2], guards[len(guards) // 2 :]
        return [*_turns(aig, early, taken), *_turns(aig, late, aig.or_(taken, aig.any_(early)))]
    turns = []
    for guard in guards:
        turns.append(aig.and_(guard, taken ^ 1))
        taken = aig.or_(taken, guard)
    return turns


def _select(aig: Aig, turns: Sequence[int], values: Sequence[int]) -> int:
    """The value whose turn it is. Exactly one of `turns` holds."""
    flip = values.count(TRUE) > values.count(FALSE)
    groups: dict[int, list[int]] = {}
    for turn, value in zip(turns, values, strict=True):
        groups.setdefault(value, []).append(turn)
    if len(groups) == 1:
        return values[0]
    return aig.any_(aig.and_(value ^ flip, aig.any_(own)) for value, own in groups.items()) ^ flip
