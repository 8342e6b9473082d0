"""From one counterexample to repairs: which outputs have to change, and on which cube.

MaxSAT names the fewest outputs to change. Each in turn is then held at its wrong value, with the
inputs and the outputs before it. If the formula still has a model, the blame moves to later outputs.
If not, the unsatisfiable core is a cube on which that value is always wrong. When the blame has moved
50 times as often as MaxSAT named outputs, lexicographic MaxSAT names those that cannot pass it on.

With determined features, cores are taken over the *border* of an output: the highest nodes of the
formula that it may read. A cube over these covers far more inputs than one over the variables below.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import simulate
from aigsynth.logic.work import Steps
from aigsynth.model.options import Options
from aigsynth.sat import maxsat
from aigsynth.sat.solver import Solver

_CASCADE = 50
"""The paper's threshold for turning to lexicographic MaxSAT."""
_SHRINK_TICKS, _SHRINK_CONFLICTS = 10_000, 20
"""A cube is shrunk only by easy calls, and for about as long as the next counterexample takes."""


@dataclass(frozen=True)
class Repair:
    """Wherever all of `cube` holds, `literal`, an output or its negation, has to hold too."""

    literal: int
    cube: list[int]


class Diagnoser:
    def __init__(
        self, aig: Aig, formula: int, xs: Sequence[int], order: Sequence[int], options: Options
    ) -> None:
        self._aig, self._formula, self._xs, self._options = aig, formula, xs, options
        self._gates = aig.cone(aig.conjuncts(formula))
        self._gate_set = set(self._gates)
        self._ys = list(order)
        self.reorder(order)
        self._restart()

    def reorder(self, order: Sequence[int]) -> None:
        """Let each output of `order` read those before it. The others come last and are never blamed."""
        self._order = list(order)
        self._borders: dict[int, list[int]] = {}
        left, right = self._aig.left, self._aig.right
        rank = {y >> 1: len(order) for y in self._ys} | {y >> 1: k for k, y in enumerate(order)}
        reach: dict[int, int] = {}
        for gate in self._gates:
            a, b = left[gate] >> 1, right[gate] >> 1
            rank_a, rank_b = rank.get(a, -1), rank.get(b, -1)
            top = rank[gate] = max(rank_a, rank_b)
            if rank_a != rank_b:
                lower = a if rank_a < rank_b else b
                reach[lower] = max(reach.get(lower, -1), top)
        self._spans = [(2 * node, rank.get(node, -1), reach[node]) for node in sorted(reach, reverse=True)]
        work.spend(len(self._gates))

    def _restart(self) -> None:
        """Start a solver without the gates that MaxSAT has left behind."""
        self._solver = Solver(self._aig, light=True)
        self._solver.encode([lit for lit, _, _ in self._spans] if self._options.features else ())
        self._solver.require(self._formula)
        self._size_limit = 2 * len(self._solver) + 2000

    def repairs(self, error: Mapping[int, int], candidates: Mapping[int, int]) -> Steps[list[Repair]]:
        """Repairs for an error of the candidates. There is at least one."""
        if len(self._solver) > self._size_limit:
            self._restart()
        solver = self._solver
        inputs, wrong = [error[x] for x in self._xs], [error[y] for y in self._order]
        yield from maxsat.fewest_broken(solver, inputs, wrong)
        right = self._choice()
        patience = _CASCADE * sum(a != b for a, b in zip(right, wrong, strict=True))
        for k in range(len(wrong)):
            if right[k] != wrong[k]:
                if self._options.lexicographic and patience <= 0:
                    yield from maxsat.lexicographic(solver, [*inputs, *right[:k]], wrong[k:])
                    right = self._choice()
                    break
                patience -= 1
                solver.prefer(wrong[k:])
                if (yield from solver.decide([*inputs, *right[:k], wrong[k]])):
                    right = self._choice()
                yield
        return (yield from self._explain(inputs, right, wrong, candidates))

    def _choice(self) -> list[int]:
        work.spend(len(self._order) // 3)
        return self._solver.cube(self._order)

    def _explain(
        self, inputs: list[int], right: list[int], wrong: list[int], candidates: Mapping[int, int]
    ) -> Steps[list[Repair]]:
        """A cube for each output that had to change, unless the changes before it mend it already."""
        aig = self._aig
        blamed = [k for k in range(len(wrong)) if right[k] != wrong[k]]
        functions = [candidates[self._order[k]] for k in blamed]
        gates = sorted([*self._gates, *aig.cone(functions, self._gate_set)])
        values = simulate(aig, {lit: 1 for lit in (*inputs, *right) if not lit & 1}, 1, gates)
        work.spend(len(gates) // 30 + len(inputs) // 4)
        repairs = []
        for k, function in zip(blamed, functions, strict=True):
            if values[function] != values[self._order[k]]:
                border = [lit ^ values[lit ^ 1] for lit in self._border(k)]
                cube = yield from self._core(wrong[k], [*border, *inputs, *right[:k]])
                repairs.append(Repair(right[k], cube))
        return repairs

    def _border(self, k: int) -> list[int]:
        if k not in self._borders:
            spans = self._spans if self._options.features else []
            self._borders[k] = [lit for lit, rank, reach in spans if rank < k <= reach]
            work.spend(len(spans) // 16)
        return self._borders[k]

    def _core(self, wrong: int, reasons: list[int]) -> Steps[list[int]]:
        """A few of `reasons` that rule out `wrong`, the earlier ones if there is a choice."""
        solver = self._solver
        yield from solver.decide([wrong, *reasons])
        core = set(solver.core())
        cube = [lit for lit in dict.fromkeys(reasons) if lit in core]
        ticks = _SHRINK_TICKS
        for lit in reversed(cube):
            if lit in core and ticks > 0:
                start = work.now()
                if (
                    solver.solve([wrong, *[other for other in cube if other != lit]], _SHRINK_CONFLICTS)
                    is False
                ):
                    core = set(solver.core())
                    cube = [other for other in cube if other in core]
                ticks -= work.now() - start
        yield
        return sorted(cube)
