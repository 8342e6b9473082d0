"""Unates, by the semantic test.

An output is positive unate if raising it never breaks the formula: F(y = 0) and not F(y = 1) is
unsatisfiable. It can then be the constant 1, and likewise 0 for a negative one. Only the conjuncts
that read y are copied for the test, and one model refutes many outputs at once. Fixing an output
can make others unate, so the search goes round again while it finds any. A test that runs out of
conflicts counts as a no.
"""

from collections.abc import Sequence

from aigsynth.logic import work
from aigsynth.logic.factors import Factors
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.logic.simulate import simulate
from aigsynth.logic.work import Steps
from aigsynth.sat.solver import Solver

_CONFLICTS = 300
"""There are two tests for each output, and one that is missed only leaves more to learn."""


def find_unates(
    aig: Aig, formula: int, xs: Sequence[int], ys: Sequence[int], ticks: int = work.SECOND
) -> Steps[dict[int, int]]:
    """The constants found in about `ticks`. Each output is unate once those before it are fixed."""
    constants: dict[int, int] = {}
    yield from work.within(ticks, _rounds(aig, formula, xs, ys, constants))
    return constants


def _rounds(
    aig: Aig, formula: int, xs: Sequence[int], ys: Sequence[int], constants: dict[int, int]
) -> Steps[None]:
    while ys:
        tester = _Tester(aig, formula, xs, ys)
        for y in ys:
            for value in (TRUE, FALSE):
                if y not in constants and tester.fix(y, value):
                    constants[y] = value
                yield
        if not any(y in constants for y in ys):
            return
        ys = [y for y in ys if y not in constants]
        formula = aig.substitute([formula], constants)[0]


class _Tester:
    def __init__(self, aig: Aig, formula: int, xs: Sequence[int], ys: Sequence[int]) -> None:
        self._aig, self._formula, self._xs, self._ys = aig, formula, xs, ys
        self._factors = Factors(aig, formula)
        self._refuted: set[tuple[int, int]] = set()
        self._restart()

    def _restart(self) -> None:
        self._solver = Solver(self._aig, self._formula, light=True)
        self._size_limit = 3 * len(self._solver) + 1000

    def fix(self, y: int, value: int) -> bool:
        """Fix `y` at `value` if that is proved never to hurt."""
        if (y, value) in self._refuted:
            return False
        if len(self._solver) > self._size_limit:
            self._restart()
        aig, solver, fixed = self._aig, self._solver, y ^ value ^ 1
        start = work.now()
        after = aig.all_(self._factors.cofactor(y, value))
        answer = solver.solve([fixed ^ 1, after ^ 1], _CONFLICTS)
        if answer is False:
            solver.add([fixed])
            self._formula = aig.and_(self._formula, fixed)
        elif answer and work.now() - start > len(self._factors.gates) // 8:
            self._refute()
        return answer is False

    def _refute(self) -> None:
        """Flip every output in the solver's model, each in a pattern of its own, and note which break it."""
        variables, mask = [*self._xs, *self._ys], (1 << len(self._ys)) - 1
        model = dict(zip(variables, self._solver.values(variables), strict=True))
        inputs = {lit: mask * value for lit, value in model.items()}
        for k, y in enumerate(self._ys):
            inputs[y] ^= 1 << k
        values, broken = simulate(self._aig, inputs, mask, self._factors.gates), 0
        for part in self._factors.parts:
            broken |= values[part ^ 1]
        self._refuted.update((y, int(not model[y])) for k, y in enumerate(self._ys) if (broken >> k) & 1)
        work.spend(len(self._factors.gates) // 3 + len(variables))
