"""MaxSAT on an incremental solver, with literals as the soft constraints.

The hard constraints are the solver's clauses and some assumptions, so one solver serves any number
of questions. Cores are relaxed by MaxSAT resolution, whose new soft constraints are plain gates:
nothing has to be taken back afterwards. The hard constraints must be satisfiable. Both functions
leave their answer as the solver's model.
"""

from collections.abc import Sequence
from itertools import pairwise

from aigsynth.logic.graph import TRUE
from aigsynth.logic.work import Steps
from aigsynth.sat.solver import Solver


def fewest_broken(solver: Solver, hard: Sequence[int], soft: Sequence[int], exact: int = 16) -> Steps[None]:
    """Satisfy as many of `soft` as possible.

    The optimum is found if it breaks at most `exact` of them. Further cores are given up whole.
    """
    aig, wanted = solver.aig, dict.fromkeys(soft)
    while not (yield from solver.decide([*hard, *wanted])):
        core = sorted(lit for lit in solver.core() if lit in wanted)
        if not core:
            raise ValueError("the hard constraints cannot hold")
        for lit in core:
            del wanted[lit]
        if exact > 0:
            exact -= 1
            all_before = TRUE
            for before, lit in pairwise(core):
                all_before = aig.and_(all_before, before)
                wanted[aig.or_(lit, all_before)] = None
        yield


def lexicographic(solver: Solver, hard: Sequence[int], soft: Sequence[int]) -> Steps[None]:
    """Satisfy each of `soft` that can hold together with the choices made for those before it."""
    position = {lit: k for k, lit in enumerate(soft)}
    chosen, decided, end = list(soft), 0, len(soft)
    while True:
        if not (yield from solver.decide([*hard, *chosen[:end]])):
            end = max(position.get(lit, -1) for lit in solver.core())
            if end < decided:
                raise ValueError("the hard constraints cannot hold")
        elif end == len(soft):
            return
        else:
            chosen[end] ^= 1
            decided, end = end + 1, len(soft)
        yield
