"""Unique definitions: Padoa's test, and extraction by interpolation.

The outputs are taken one by one, and each may be defined by what is *known*: the inputs, the outputs
before it, and the gates over these. Padoa's test asks whether two copies of the formula can agree
on all that is known and still differ on the output. If they cannot, an interpolant between the
copies is its definition.

The test is tried first on the conjuncts in which the output is the only unknown, and whatever
passes there goes next in the order. The test on the whole formula is incremental. Its core names
the conjuncts, and so the support, that the interpolant is drawn from. An output whose test or
interpolant is over the limits stays undefined.
"""

from collections import defaultdict
from collections.abc import Container, Sequence

from aigsynth.logic import work
from aigsynth.logic.factors import Factors
from aigsynth.logic.graph import FALSE, TRUE, Aig, nodes_read
from aigsynth.logic.work import Steps
from aigsynth.sat.interpolate import interpolant
from aigsynth.sat.solver import Solver

_LOCAL_CONFLICTS, _LOCAL_PARTS = 100, 400
"""The local test runs for every output, and is worth it only where it is easy."""
_GROWTH, _SPARE_GATES = 10, 20_000
"""An interpolant may have this many times its window's gates, and so many more. Learning does better then."""
_SEVERAL = -1
"""Stands in place of the output that a node waits for, if it waits for more than one."""


def find_definitions(
    aig: Aig, formula: int, xs: Sequence[int], ys: Sequence[int], ticks: int = 2 * work.SECOND
) -> Steps[dict[int, int]]:
    """Definitions that the formula implies. Tests on the whole of it end once they have wasted `ticks`.

    A definition reads inputs, undefined outputs, and the outputs that come before it in the result.
    """
    definitions: dict[int, int] = {}
    factors = Factors(aig, formula)
    known, padoa = _Known(factors, ys), None
    for turn in ys:
        while known.touched:
            y = next(iter(known.touched))
            del known.touched[y]
            if y >> 1 not in known and (definition := _locally(aig, known.own[y], y, known)) is not None:
                definitions[y] = definition
                known.add(y)
            yield
        if turn >> 1 in known:
            continue
        if ticks > 0:
            start = work.now()
            padoa = padoa or _Padoa(factors, ys, known)
            parts = padoa.core(turn)
            if parts is not None and (definition := _extract(aig, parts, turn, known)) is not None:
                definitions[turn] = definition
            else:
                ticks -= work.now() - start
            yield
        known.add(turn)
    return definitions


class _Known:
    """The nodes that depend on no output whose turn is still to come.

    `own[y]` are the conjuncts that wait for `y` alone, and `touched` the outputs that gained one.
    `learned` lists the nodes that became known, in order.
    """

    def __init__(self, factors: Factors, ys: Sequence[int]) -> None:
        self._factors = factors
        self.own: defaultdict[int, list[int]] = defaultdict(list)
        self.touched: dict[int, None] = {}
        self.learned: list[int] = []
        self._waits_for: dict[int, int] = {}
        for y in ys:
            self._set(y >> 1, y)
        for gate in factors.gates:
            self._update(gate)
        work.spend(len(factors.gates))

    def __contains__(self, node: object) -> bool:
        return node not in self._waits_for

    def add(self, y: int) -> None:
        self._set(y >> 1, 0)
        stack = [y >> 1]
        while stack:
            fanouts = self._factors.fanouts[stack.pop()]
            stack += [gate for gate in fanouts if self._update(gate)]
            work.spend(len(fanouts) + 1)

    def _update(self, gate: int) -> bool:
        aig, waits_for = self._factors.aig, self._waits_for.get
        a, b = waits_for(aig.left[gate] >> 1, 0), waits_for(aig.right[gate] >> 1, 0)
        awaited = _SEVERAL if a and b and a != b else a or b
        changed = awaited != waits_for(gate, 0)
        if changed:
            self._set(gate, awaited)
        return changed

    def _set(self, node: int, awaited: int) -> None:
        if not awaited:
            del self._waits_for[node]
            self.learned.append(node)
            return
        self._waits_for[node] = awaited
        if awaited != _SEVERAL and node in self._factors.parts_at:
            self.own[awaited] += self._factors.parts_at[node]
            self.touched[awaited] = None


class _Padoa:
    """Two copies of the formula, tied together at every known node."""

    def __init__(self, factors: Factors, ys: Sequence[int], known: _Known) -> None:
        aig = self._aig = factors.aig
        self._factors, self._known = factors, known
        self._twin = {0: FALSE} | {y >> 1: aig.add_input() for y in ys if y >> 1 not in known}
        for gate in factors.gates:
            if gate not in known:
                self._twin[gate] = aig.and_(self._other(aig.left[gate]), self._other(aig.right[gate]))
        self._test = Solver(aig, aig.all_([*factors.parts, *map(self._other, factors.parts)]))
        self._explain: Solver | None = None
        self._selectors: dict[int, int] = {}
        self._tied: defaultdict[Solver, int] = defaultdict(int)

    def core(self, y: int) -> list[int] | None:
        """Conjuncts that are enough to define `y`, or None if it is not seen to be defined."""
        differ, conflicts = [y, self._other(y) ^ 1], _conflicts(len(self._factors.gates))
        if self._tie(self._test).solve(differ, conflicts) is not False:
            return None
        if len(self._factors.parts) > 1:
            explain = self._tie(self._explain or self._with_selectors())
            if explain.solve([*self._selectors, *differ], conflicts // 4) is False:
                return sorted(self._selectors[lit] for lit in explain.core() if lit in self._selectors)
        return self._factors.parts

    def _other(self, lit: int) -> int:
        return self._twin.get(lit >> 1, lit & ~1) ^ (lit & 1)

    def _with_selectors(self) -> Solver:
        aig = self._aig
        self._selectors = {aig.add_input(): part for part in self._factors.parts}
        self._explain = Solver(aig, light=True)
        pairs = ((lit, aig.and_(part, self._other(part))) for lit, part in self._selectors.items())
        self._explain.require(aig.all_(aig.or_(lit ^ 1, both) for lit, both in pairs))
        return self._explain

    def _tie(self, solver: Solver) -> Solver:
        """Bring `solver` up to date with the known nodes that something unknown still reads."""
        known, fanouts = self._known, self._factors.fanouts
        for node in known.learned[self._tied[solver] :]:
            read = not self._aig.left[node] or any(gate not in known for gate in fanouts[node])
            if read and node in self._twin:
                solver.add([2 * node, self._twin[node] ^ 1])
                solver.add([2 * node + 1, self._twin[node]])
        self._tied[solver] = len(known.learned)
        return solver


class _Window:
    """Some conjuncts in a graph of their own, cut at the nodes in `stop`, for each value of `y`.

    `high` and `low` share the known nodes, and each has its own copy of the unknown outputs.
    """

    def __init__(
        self, aig: Aig, parts: list[int], y: int, known: _Known, stop: Container[int] | None
    ) -> None:
        gates = aig.cone(parts, stop)
        leaves = sorted(nodes_read(aig, parts, gates).difference(gates, (0, y >> 1)))
        self.aig, self.size, self._outer = Aig(), len(gates), aig
        self._shared = {2 * node: self.aig.add_input() for node in leaves if node in known}
        self.high, self.low = (
            self.aig.all_(self.aig.copy_from(aig, parts, self._shared | {y: value} | self._fresh(leaves)))
            for value in (TRUE, FALSE)
        )
        work.spend(5 * len(gates) + 20)

    def _fresh(self, leaves: list[int]) -> dict[int, int]:
        return {2 * node: self.aig.add_input() for node in leaves if 2 * node not in self._shared}

    def export(self, lit: int) -> int:
        return self._outer.copy_from(self.aig, [lit], {new: old for old, new in self._shared.items()})[0]


def _conflicts(gates: int) -> int:
    """A limit under which a test takes a fraction of a second: conflicts cost more in a large formula."""
    return 500 + 15_000_000 // (gates + 500)


def _locally(aig: Aig, parts: list[int], y: int, known: _Known) -> int | None:
    """Where `y` is the only unknown, either cofactor is an interpolant already."""
    if len(parts) > _LOCAL_PARTS:
        return None
    window = _Window(aig, parts, y, known, known)
    if Solver(window.aig, light=True).solve([window.high, window.low], _LOCAL_CONFLICTS) is not False:
        return None
    return window.export(min(window.high, window.low ^ 1, key=lambda lit: window.aig.count([lit])))


def _extract(aig: Aig, parts: list[int], y: int, known: _Known) -> int | None:
    """Interpolate with the known gates as free variables, and failing that, with their logic."""
    for stop in (known, None):
        window = _Window(aig, parts, y, known, stop)
        work.spend(400)
        conflicts, max_gates = 2 * _conflicts(window.size), _GROWTH * window.size + _SPARE_GATES
        found = interpolant(window.aig, window.high, window.low, conflicts, max_gates)
        if found is not None:
            return window.export(found)
    return None
