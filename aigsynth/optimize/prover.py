"""Prove that an edit of a network is allowed, or learn an input that shows it is not.

The network is right before the edit, so the relation holds exactly on the inputs that have an
allowed output. The edit is right if the relation still holds on those: one SAT call over the gates
above the edit, with no second copy of the outputs. A design's edit is right if no output changes
where it matters. Most edits die out after a gate or two, so that smaller claim is tried first.
"""

from collections.abc import Container, Sequence

from aigsynth.aig.graph import FALSE, Aig
from aigsynth.model import work
from aigsynth.optimize.network import Network
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import locally_equal

_CONFLICTS = 300


class Prover:
    """Callers ask only about edits that simulation allows. With a complete sample that was the proof."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._pending: list[list[bool]] = []
        self._wasted = 0
        self._miter: _Miter | None = None

    def equals(self, node: int, lit: int) -> bool:
        """Whether `lit` is proved equal to `node` wherever anything matters."""
        if self._network.sample.complete:
            return True
        miter, start = self._fresh_miter(), work.now()
        return self._verdict(miter, miter.differs(node, lit), start)

    def allows(self, node: int, lit: int, above: Sequence[int]) -> bool:
        """Whether `lit` is proved fit to replace `node`. If so, the caller must make that edit."""
        network = self._network
        if network.sample.complete:
            return True
        miter, start = self._fresh_miter(), work.now()
        before = network.values[2 * node]
        moved = network.effects(node, before ^ (before ^ network.values[lit]) & network.relevant, above)
        answer: bool | None = True
        if not moved:
            answer = miter.differs(node, lit)
        elif len(moved) < len(above):
            answer = miter.harms(node, lit, above, {changed >> 1 for changed in moved})
        if answer is not False:
            answer = miter.harms(node, lit, above, set(above))
        return self._verdict(miter, answer, start)

    def learn(self, at_once: bool = False) -> bool:
        """Simulate the counterexamples so far, if they have cost about as much as that does."""
        if not self._pending or (not at_once and 2 * self._wasted < self._network.simulation_ticks):
            return False
        self._network.sample.learn(self._pending)
        self._network.simulate()
        self._pending, self._wasted = [], 0
        return True

    def _fresh_miter(self) -> "_Miter":
        if self._miter is None or self._miter.is_cluttered:
            self._miter = _Miter(self._network)
        return self._miter

    def _verdict(self, miter: "_Miter", refuted: bool | None, start: int) -> bool:
        if refuted:
            self._pending.append(miter.counterexample())
            self._wasted += work.now() - start + 100
        return refuted is False


class _Miter:
    """The network and its edited versions in one graph, with a solver that knows what is relevant."""

    def __init__(self, network: Network) -> None:
        self._network, self._aig = network, Aig()
        self._xs = [self._aig.add_input() for _ in network.inputs]
        self._image = dict(enumerate([FALSE, *self._xs]))
        """For a node of the network, a literal here that equals it wherever anything matters."""
        self._clutter = 0
        self._solver = Solver(self._aig, light=True)
        self._solver.require(self._aig.all_(map(self._translate, network.holds.values())))
        if network.matters and network.relevant != network.mask:
            self._solver.add(map(self._translate, dict.fromkeys(network.matters.values())))

    @property
    def is_cluttered(self) -> bool:
        """Whether the gates of earlier questions outweigh those of the network."""
        return self._clutter > 300 + 2 * len(self._image)

    def counterexample(self) -> list[bool]:
        work.spend(len(self._xs) // 8)
        return self._solver.values(self._xs)

    def differs(self, node: int, lit: int) -> bool | None:
        old, new = self._translate(2 * node), self._translate(lit)
        self._clutter += 2
        if old == new or locally_equal(self._aig, old, new):
            return False
        answer = self._solver.solve([old, new ^ 1], _CONFLICTS)
        return self._solver.solve([old ^ 1, new], _CONFLICTS) if answer is False else answer

    def harms(self, node: int, lit: int, above: Sequence[int], region: Container[int]) -> bool | None:
        """Whether putting `lit` for `node` can do harm, or change a node of `above` outside `region`.

        If it cannot, the images follow the edit.
        """
        network, aig, image, translate = self._network, self._aig, self._image, self._translate
        left, right, holds, matters = network.left, network.right, network.holds, network.matters
        old, changed, harms = translate(2 * node), {node: translate(lit)}, []
        for user in above:
            a, b = left[user], right[user]
            if a >> 1 in changed or b >> 1 in changed:
                before = translate(2 * user)
                p, q = (changed if a >> 1 in changed else image), (changed if b >> 1 in changed else image)
                after = aig.and_(p[a >> 1] ^ a & 1, q[b >> 1] ^ b & 1)
                if user in region:
                    changed[user] = after
                else:
                    harms.append(aig.xor(before, after))
        conjuncts = [changed[user] ^ holds[user] & 1 for user in changed if user in holds]
        harms += [conjunct ^ 1 for conjunct in conjuncts]
        ports = [user for user in changed if user in matters]
        harms += [aig.and_(translate(matters[port]), aig.xor(image[port], changed[port])) for port in ports]
        work.spend(len(above) // 8 + 2 * len(changed) + 3 * len(harms))
        self._clutter += len(changed) + len(harms)
        question = [aig.xor(old, changed[node]), aig.any_(harms)]
        self._solver.encode([changed[node], *conjuncts, *question])
        answer = self._solver.solve(question, _CONFLICTS)
        if answer is False:
            image.update(changed)
            for conjunct in conjuncts:
                self._solver.add([conjunct])
        return answer

    def _translate(self, lit: int) -> int:
        image, left, right = self._image, self._network.left, self._network.right
        stack, known = [lit >> 1], len(image)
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
        work.spend(3 * (len(image) - known))
        return image[lit >> 1] ^ lit & 1
