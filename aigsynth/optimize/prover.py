"""Prove that an edit of a network is allowed, or learn an input that shows it is not.

The network is right before the edit, so the relation holds exactly on the inputs that have an
allowed output. The edit is right if the relation still holds on those: one SAT call over the gates
above the edit, with no second copy of the outputs. A design's edit is right if no output changes
where it matters. When the patterns are all the inputs there are, simulation has been the proof.
"""

from collections.abc import Sequence

from aigsynth import work
from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.optimize.network import Network
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import locally_equal

_CONFLICTS = 300
STAT = {"ok": 0, "bad": 0, "same": 0, "open": 0}


class Prover:
    def __init__(self, network: Network) -> None:
        self.network = network
        self._pending: list[list[bool]] = []
        self._wasted = 0
        self._restart()

    def _restart(self) -> None:
        """Forget the gates of earlier versions of the network."""
        self._aig = Aig()
        self._xs = [self._aig.add_input() for _ in self.network.inputs]
        self._image = dict(enumerate([FALSE, *self._xs]))
        """For a node of the network, a literal of `_aig` that equals it wherever the relation can be met."""
        self._solver = Solver(self._aig, light=True)
        self._stale: int | None = None

    def allows(self, node: int, lit: int, above: Sequence[int]) -> bool:
        """Whether `lit` is proved fit to replace `node`. If so, the caller must make that edit."""
        network = self.network
        if network.patterns.complete:
            return True
        if self._stale is not None and self._stale > 300 + len(self._image) * P["stale"]:
            self._restart()
        if self._stale is None:
            self._stale = 0
            self._solver.require(self._aig.all_(map(self._translate, network.holds.values())))
        start = work.now()
        old, new = self._translate(2 * node), self._translate(lit)
        before = network.values[2 * node]
        moved = network.effects(node, before ^ (before ^ network.values[lit]) & network.solvable, above)
        if not moved and (old == new or locally_equal(self._aig, old, new)):
            self._stale += 1
            return True
        differ = self._shows(node, new, above, {lit >> 1 for lit in moved})
        if differ is not False:
            STAT["same"] += 1
            differ = self._shows(node, new, above, {node, *above})
        STAT["open" if differ is None else "bad" if differ else "ok"] += 1
        if differ:
            self._pending.append(self._solver.values(self._xs))
            work.spend(len(self._xs) // 8)
            self._wasted += work.now() - start + 100
        return differ is False

    def learn(self, at_once: bool) -> bool:
        """Simulate the counterexamples so far, if they have cost about as much as that does."""
        if not self._pending or (not at_once and 2 * self._wasted < self.network.simulation_ticks):
            return False
        self.network.patterns.learn(self._pending)
        self.network.simulate()
        self._pending, self._wasted = [], 0
        return True

    def _shows(self, node: int, new: int, above: Sequence[int], region: set[int]) -> bool | None:
        """Whether putting `new` for `node` can do harm, or can change a node outside `region`.

        If it cannot, the images follow the edit.
        """
        network, aig, image, translate = self.network, self._aig, self._image, self._translate
        left, right, and_ = network.left, network.right, aig.and_
        changed, harms = {node: new}, []
        for user in above if region else ():
            a, b = left[user], right[user]
            if a >> 1 in changed or b >> 1 in changed:
                old = translate(2 * user)
                p, q = (changed if a >> 1 in changed else image), (changed if b >> 1 in changed else image)
                lit = and_(p[a >> 1] ^ a & 1, q[b >> 1] ^ b & 1)
                if user in region:
                    changed[user] = lit
                else:
                    harms.append(aig.xor(old, lit))
        kept = [changed[user] ^ network.holds[user] & 1 for user in changed if user in network.holds]
        harms += [lit ^ 1 for lit in kept]
        for port in changed:
            if port in network.matters:
                harms.append(and_(translate(network.matters[port]), aig.xor(image[port], changed[port])))
        work.spend(len(above) // 8 + 2 * len(changed) + 3 * len(harms))
        assert self._stale is not None
        self._stale += len(changed) + len(harms)
        question = [aig.xor(image[node], new), aig.any_(harms) if region else TRUE]
        self._solver.encode([new, *kept, *question])
        shows = self._solver.solve(question, _CONFLICTS)
        if shows is False and region:
            image.update(changed)
            for lit in kept:
                self._solver.add([lit])
        return shows

    def _translate(self, lit: int) -> int:
        image, left, right = self._image, self.network.left, self.network.right
        stack = [lit >> 1]
        while stack:
            node = stack[-1]
            a, b = left[node], right[node]
            if node in image:
                stack.pop()
            elif a >> 1 not in image:
                stack.append(a >> 1)
            elif b >> 1 not in image:
                stack.append(b >> 1)
            else:
                image[stack.pop()] = self._aig.and_(image[a >> 1] ^ a & 1, image[b >> 1] ^ b & 1)
                work.spend(2)
        return image[lit >> 1] ^ lit & 1


P = {"stale": 2.0, "second": 1}
