"""SAT sweeping: merge the gates of a graph that compute the same function.

Random simulation sorts the gates into classes. Going up from the inputs, each gate is compared with
the earlier members of its class: first by a truth table of the few gates in which the two differ,
then by SAT. Counterexamples are saved up, and simulated together once they have cost as much as a
simulation does. A pair that the conflict limit leaves open is simply not merged.
"""

import random
from collections.abc import Sequence
from heapq import heappop, heappush

from aigsynth.aig.graph import FALSE, Aig
from aigsynth.aig.patterns import neighbours, random_patterns
from aigsynth.aig.simulate import pack, simulate, small_tables, window_tables
from aigsynth.model import work
from aigsynth.sat.solver import Solver

_PATTERNS = 1024
_WINDOW_GATES = 40
_WINDOW_LEAVES = 12
_RIVALS = 6


def sweep(aig: Aig, roots: Sequence[int], conflicts: int = 100) -> work.Steps[list[int]]:
    """Literals of the same graph that equal `roots`, with every proved duplicate gate merged."""
    sweeper = _Sweeper(aig, roots, conflicts)
    yield from sweeper.provoke_rare_gates()
    image, left, right = sweeper.image, aig.left, aig.right
    for count, gate in enumerate(sweeper.gates):
        a, b = left[gate], right[gate]
        image[gate] = sweeper.merge(gate, aig.and_(image[a >> 1] ^ a & 1, image[b >> 1] ^ b & 1))
        if count % 64 == 63:
            work.spend(200)
            yield
    return [image[lit >> 1] ^ lit & 1 for lit in roots]


class _Sweeper:
    def __init__(self, aig: Aig, roots: Sequence[int], conflicts: int) -> None:
        self.aig, self.conflicts = aig, conflicts
        self.gates, self.inputs = aig.cone(roots), aig.support(roots)
        self.image = {0: FALSE} | {lit >> 1: lit for lit in self.inputs}
        self.rng = random.Random(0)
        self.solver, self.solver_born = Solver(aig, light=True), work.now()
        self.pending: list[list[bool]] = []
        self.wasted = 0
        self.settled: dict[int, int] = {}
        """For each node of the swept graph that has been looked at, the literal that stands for it."""
        self.kept = list(self.image)
        """The original nodes whose images are members of a class."""

        self.complete = len(self.inputs) <= _WINDOW_LEAVES
        count = 1 << len(self.inputs) if self.complete else _PATTERNS
        columns = (
            small_tables(len(self.inputs))
            if self.complete
            else random_patterns(len(self.inputs), count, self.rng)
        )
        values = simulate(aig, dict(zip(self.inputs, columns, strict=True)), (1 << count) - 1, self.gates)
        self.lits = {node: 2 * node + (values[2 * node] & 1) for node in [*self.image, *self.gates]}
        """Each original node, in the polarity that is 0 under the first pattern."""
        self.key = dict.fromkeys(self.lits, 0)
        self.classes: dict[int, list[int]] = {}
        self._split(values)

    def provoke_rare_gates(self) -> work.Steps[None]:
        """Break up the class of the constant from all over, which is far cheaper than from below."""
        before = 2 * len(self.gates)
        while not self.complete:
            rare = [self.lits[gate] for gate in self.gates if self.key[gate] == self.key[0]]
            if not 100 < len(rare) < 0.8 * before:
                break
            before = len(rare)
            for lit in rare[:: -len(rare) // 24]:
                if self.solver.solve([lit], self.conflicts):
                    self.pending.append(self.solver.values(self.inputs))
                yield
            self._refine()
        self.solver, self.solver_born = Solver(self.aig, light=True), work.now()

    def merge(self, gate: int, lit: int) -> int:
        """The literal that stands for `gate`, which has just been rebuilt as `lit`."""
        if not self.aig.is_gate(lit):
            return lit
        if lit >> 1 in self.settled:
            return self.settled[lit >> 1] ^ lit & 1
        if self.wasted > len(self.gates) + 8 * len(self.inputs):
            self._refine()
        phase = self.lits[gate] & 1
        members = self.classes.setdefault(self.key[gate], [])
        twin = self._twin(lit ^ phase, members) if members else None
        if twin is None:
            twin = lit ^ phase
            members.append(twin)
            self.kept.append(gate)
        self.settled[lit >> 1] = twin ^ phase ^ lit & 1
        return twin ^ phase

    def _twin(self, lit: int, members: list[int]) -> int | None:
        """A member of the class that is proved equal to `lit`."""
        if self.complete:
            return members[0]
        rivals = members[:1] + members[1:][:-_RIVALS:-1]
        for rival in rivals[:3]:
            if locally_equal(self.aig, lit, rival):
                return rival
        if len(self.solver) > 1000 and work.now() - self.solver_born > 100 * len(self.solver):
            self.solver, self.solver_born = Solver(self.aig, light=True), work.now()
        solver = self.solver
        solver.encode([lit, *rivals])
        while rivals:
            start, rival = work.now(), rivals[0]
            differ = solver.solve([lit, rival ^ 1], self.conflicts)
            if differ is False and rival != FALSE:
                differ = solver.solve([lit ^ 1, rival], self.conflicts)
            if differ is None:
                break
            if not differ:
                solver.add([lit ^ 1, rival])
                solver.add([lit, rival ^ 1])
                return rival
            self.pending.append(solver.values(self.inputs))
            own, *values = solver.values([lit, *rivals])
            rivals = [rival for rival, value in zip(rivals, values, strict=True) if value == own]
            work.spend(len(self.inputs) // 8)
            self.wasted += work.now() - start + 100
        return None

    def _refine(self) -> None:
        """Simulate the saved counterexamples and their neighbours."""
        if self.pending:
            columns, count = neighbours(pack(self.pending), len(self.pending), _PATTERNS // 2, self.rng)
            inputs = dict(zip(self.inputs, columns, strict=True))
            self._split(simulate(self.aig, inputs, (1 << count) - 1, self.gates))
        self.pending, self.wasted = [], 0

    def _split(self, values: list[int]) -> None:
        """Fold the signatures into the keys. A hash will do, except where simulation is the proof."""
        signatures = map(values.__getitem__, self.lits.values())
        keys = signatures if self.complete else map(hash, zip(self.key.values(), signatures, strict=True))
        self.key = key = dict(zip(self.lits, keys, strict=True))
        self.classes = {}
        for node in self.kept:
            self.classes.setdefault(key[node], []).append(self.image[node] ^ self.lits[node] & 1)
        work.spend(2 * len(self.lits) + len(self.aig) // 50)


def locally_equal(aig: Aig, a: int, b: int) -> bool:
    """Whether `a` and `b` are the same function of the nodes at which their cones first meet."""
    left, right = aig.left, aig.right
    sides = {a >> 1: 1, b >> 1: 2}
    frontier = sorted(-node for node in sides if node)
    gates: list[int] = []
    leaves: list[int] = []
    while frontier:
        node = -heappop(frontier)
        side = sides[node]
        if side == 3 or not left[node] or len(gates) == (_WINDOW_GATES if b else 6):
            leaves.append(node)
            continue
        gates.append(node)
        for fanin in (left[node] >> 1, right[node] >> 1):
            if fanin in sides:
                sides[fanin] |= side
            else:
                sides[fanin] = side
                heappush(frontier, -fanin)
    work.spend(5 + 2 * len(gates))
    if len(leaves) > _WINDOW_LEAVES:
        return False
    first, second = window_tables(aig, leaves, reversed(gates), a, b)
    return first == second
