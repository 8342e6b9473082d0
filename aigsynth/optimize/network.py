"""A circuit that can be edited in place, and that keeps its simulation up to date.

Each output passes through a port, a buffer node, so that one output can be changed apart from the
gate that drives it. What the outputs must do is part of the network too, in fixed gates that are
never edited: a relation's conjuncts above the ports, or a design's care conditions beside them.
"""

from collections.abc import Sequence
from functools import reduce
from operator import and_, or_

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.model import work
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.sample import Sample


class Network:
    """Nodes and literals are as in `Aig`, but `level`, not the node's number, gives the order."""

    def __init__(self, circuit: Circuit, goal: Relation | Design, sample: Sample) -> None:
        """`circuit` must meet `goal`."""
        self.like, self.sample, self.mask = circuit, sample, 0
        self.inputs = range(1, len(circuit.inputs) + 1)
        self.left, self.right, self.level = ([0] * self.inputs.stop for _ in range(3))
        self.fanouts: list[list[int]] = [[] for _ in self.left]
        self.values = [0, 0] * self.inputs.stop
        """The signature of each literal."""
        self.gates: dict[int, None] = {}
        """The live gates of the circuit itself."""
        for gate in circuit.gates:
            self.and_(circuit.aig.left[gate], circuit.aig.right[gate])
        self.ports = [self.add_fixed(root, TRUE) >> 1 for root in circuit.roots]
        self.holds: dict[int, int] = {}
        """The literal, by node, of each conjunct of the relation. Where all hold, all must go on holding."""
        self.matters: dict[int, int] = {}
        """For each port of a design, the literal that says where it must keep its value."""
        if isinstance(goal, Design):
            self.matters = dict(
                zip(self.ports, self._attach(goal.care.aig, goal.care.roots, []), strict=True)
            )
        else:
            conjuncts = self._attach(goal.aig, goal.aig.conjuncts(goal.root), self.ports)
            self.holds = {lit >> 1: lit for lit in conjuncts}
        self._fixed = range(len(circuit.aig), len(self.left))
        self._watched: dict[int, int] = {}
        """For a literal of each node in `holds` and `matters`, the patterns where it must not change."""
        self.relevant = 0
        """The patterns under which anything matters. Under the others, signatures may be out of date."""
        work.spend(2 * len(self.left))
        self.simulate()

    def _attach(self, aig: Aig, roots: Sequence[int], ports: Sequence[int]) -> list[int]:
        """Copy logic over the inputs and then `ports` into fixed gates."""
        image = dict(enumerate(2 * node for node in (0, *self.inputs, *ports)))
        for gate in aig.cone(roots):
            a, b = aig.left[gate], aig.right[gate]
            image[gate] = self.add_fixed(image[a >> 1] ^ a & 1, image[b >> 1] ^ b & 1)
        return [image[lit >> 1] ^ lit & 1 for lit in roots]

    def simulate(self) -> None:
        """Bring every signature up to date with `sample`."""
        left, right, values = self.left, self.right, self.values
        self.mask = values[TRUE] = mask = self.sample.mask
        values[2 : 2 * self.inputs.stop : 2] = self.sample.columns
        values[3 : 2 * self.inputs.stop : 2] = [column ^ mask for column in self.sample.columns]
        for node in [*self.ordered(), *self._fixed]:
            values[2 * node] = value = values[left[node]] & values[right[node]]
            values[2 * node + 1] = value ^ mask
        solvable = reduce(and_, map(values.__getitem__, self.holds.values()), mask)
        self._watched = dict.fromkeys(self.holds.values(), solvable)
        self._watched |= {2 * port: values[lit] for port, lit in self.matters.items()}
        self.relevant = reduce(or_, self._watched.values()) if self.matters else solvable
        work.spend(self.simulation_ticks)

    @property
    def weight(self) -> int:
        """What an operation on a signature costs, where one on a short signature is 1."""
        return 1 + self.sample.count // 2500

    @property
    def simulation_ticks(self) -> int:
        return (len(self.gates) + len(self._fixed) + len(self.inputs)) * self.weight // 2

    @property
    def is_cluttered(self) -> bool:
        """Whether most of the nodes are dead."""
        return len(self.left) > 5000 + 2 * self._fixed.stop

    def add_fixed(self, a: int, b: int) -> int:
        """Add a gate that does not count as part of the circuit."""
        node, level = len(self.left), self.level
        self.left.append(a)
        self.right.append(b)
        level.append(1 + max(level[a >> 1], level[b >> 1]))
        self.fanouts.append([])
        self.fanouts[a >> 1].append(node)
        self.fanouts[b >> 1].append(node)
        value = self.values[a] & self.values[b]
        self.values += (value, value ^ self.mask)
        return 2 * node

    def and_(self, a: int, b: int) -> int:
        lit = self.add_fixed(a, b)
        self.gates[lit >> 1] = None
        return lit

    def ordered(self) -> list[int]:
        """The gates in topological order."""
        return sorted(self.gates, key=self.level.__getitem__)

    def above(self, node: int) -> list[int]:
        """The nodes that depend on `node`, in topological order."""
        fanouts = self.fanouts
        found = dict.fromkeys(fanouts[node])
        stack = list(found)
        while stack:
            for user in fanouts[stack.pop()]:
                if user not in found:
                    found[user] = None
                    stack.append(user)
        work.spend(len(found) // 2)
        return sorted(found, key=self.level.__getitem__)

    def effects(self, node: int, value: int, above: Sequence[int]) -> dict[int, int]:
        """The new signature of each literal that would change if `node` had the signature `value`."""
        left, right, values, mask = self.left, self.right, self.values, self.mask
        if value == values[2 * node]:
            return {}
        changed = {2 * node: value, 2 * node + 1: value ^ mask}
        get = changed.get
        for user in above:
            a, b = left[user], right[user]
            if a in changed or b in changed:
                value = get(a, values[a]) & get(b, values[b])
                if value != values[2 * user]:
                    changed[2 * user], changed[2 * user + 1] = value, value ^ mask
        work.spend(len(above) // 8 + len(changed) * self.weight // 5)
        return changed

    def care(self, node: int, above: Sequence[int]) -> int:
        """The patterns under which flipping `node` would change a watched node."""
        values, watched, care = self.values, self._watched, 0
        flipped = self.effects(node, values[2 * node + 1], above)
        for lit in flipped.keys() & watched.keys():
            care |= (flipped[lit] ^ values[lit]) & watched[lit]
        return care

    def height(self, node: int, above: Sequence[int]) -> int:
        """The most gates that a signal passes between `node` and an output."""
        left, right = self.left, self.right
        distance = {node: 0}
        get = distance.get
        for user in above:
            if user in self.gates:
                distance[user] = 1 + max(get(left[user] >> 1, 0), get(right[user] >> 1, 0))
        work.spend(len(above) // 4)
        return max(distance.values())

    def private(self, node: int) -> list[int]:
        """The gates that nothing needs but `node`, each before its fanins, and `node` if it is a gate."""
        left, right, fanouts, gates = self.left, self.right, self.fanouts, self.gates
        found, lost = [node], dict[int, int]()
        for gate in found:
            for fanin in (left[gate] >> 1, right[gate] >> 1):
                lost[fanin] = count = lost.get(fanin, 0) + 1
                if count == len(fanouts[fanin]) and fanin in gates:
                    found.append(fanin)
        work.spend(len(found))
        return found if node in gates else found[1:]

    def tree_sizes(self) -> dict[int, int]:
        """For each gate, the size of the tree of single-use gates that ends in it."""
        sizes: dict[int, int] = {}
        for gate in self.ordered():
            fanins = (self.left[gate] >> 1, self.right[gate] >> 1)
            sizes[gate] = 1 + sum(sizes.get(fanin, 0) for fanin in fanins if len(self.fanouts[fanin]) == 1)
        work.spend(2 * len(sizes))
        return sizes

    def replace(self, node: int, lit: int, above: Sequence[int]) -> None:
        """Let `lit` take the place of a gate, or drive a port.

        `above` is `self.above(node)`. It may be empty if `lit` is on no higher level, and has the
        same value under the relevant patterns.
        """
        left, right, values, level, mask = self.left, self.right, self.values, self.level, self.mask
        if node in self.gates:
            dropped = [node]
            self._redirect(node, lit)
        else:
            dropped, above = [left[node] >> 1], [node, *above]
            self.fanouts[left[node] >> 1].remove(node)
            self.fanouts[lit >> 1].append(node)
            left[node] = lit
        for user in above:
            a, b = left[user], right[user]
            values[2 * user] = value = values[a] & values[b]
            values[2 * user + 1] = value ^ mask
            p, q = level[a >> 1], level[b >> 1]
            level[user] = (p if p > q else q) + 1
            if (a < 2 or b < 2 or a ^ b < 2) and user in self.gates:
                self._redirect(user, b if a in (TRUE, b) else a if b == TRUE else FALSE)
                dropped.append(user)
        work.spend(10 + len(above) * (1 + self.weight) // 4)
        self._drop_unused(dropped)

    def _redirect(self, node: int, lit: int) -> None:
        left, right = self.left, self.right
        for user in self.fanouts[node]:
            side = left if left[user] >> 1 == node else right
            side[user] = lit ^ side[user] & 1
        self.fanouts[lit >> 1] += self.fanouts[node]
        self.fanouts[node] = []

    def _drop_unused(self, stack: list[int]) -> None:
        while stack:
            node = stack.pop()
            if not self.fanouts[node] and node in self.gates:
                del self.gates[node]
                self.values[2 * node] = self.values[2 * node + 1] = 0
                for fanin in (self.left[node] >> 1, self.right[node] >> 1):
                    self.fanouts[fanin].remove(node)
                    stack.append(fanin)

    def discard(self, lit: int) -> None:
        """Drop the gates that were built for `lit`, if nothing uses it."""
        self._drop_unused([lit >> 1])

    def circuit(self) -> Circuit:
        aig, left, right = Aig(), self.left, self.right
        image = {0: FALSE} | {node: aig.add_input() for node in self.inputs}
        for gate in self.ordered():
            a, b = left[gate], right[gate]
            image[gate] = aig.and_(image[a >> 1] ^ a & 1, image[b >> 1] ^ b & 1)
        work.spend(3 * len(image))
        roots = [image[left[port] >> 1] ^ left[port] & 1 for port in self.ports]
        return self.like.with_logic(aig, self.like.input_lits, roots)
