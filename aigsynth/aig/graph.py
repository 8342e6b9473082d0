"""A structurally hashed and-inverter graph in flat lists.

A literal is twice a node's number, plus one if it is negated, as in AIGER. Node 0 is the constant
false. A gate's fanins always have smaller numbers than the gate, so counting up is a topological
order and nothing needs recursion. Nodes are never changed or removed: copy the live part into a
new graph to drop the rest.
"""

from collections.abc import Container, Iterable, Mapping, Sequence

from aigsynth.model import work

FALSE = 0
TRUE = 1


class Aig:
    """`left[n] < right[n]` are the fanin literals of gate `n`. Both are 0 for an input."""

    __slots__ = ("_gates", "left", "right")

    def __init__(self) -> None:
        self.left: list[int] = [0]
        self.right: list[int] = [0]
        self._gates: dict[int, int] = {}

    def __len__(self) -> int:
        return len(self.left)

    def clone(self) -> "Aig":
        twin = Aig()
        twin.left, twin.right, twin._gates = self.left.copy(), self.right.copy(), self._gates.copy()
        return twin

    def __getstate__(self) -> tuple[list[int], list[int]]:
        """Graphs travel between processes without their hash table, which is most of their weight."""
        return self.left, self.right

    def __setstate__(self, state: tuple[list[int], list[int]]) -> None:
        self.left, self.right = state
        self._gates = {a << 32 | b: 2 * node for node, (a, b) in enumerate(zip(*state, strict=True)) if a}

    def add_input(self) -> int:
        self.left.append(0)
        self.right.append(0)
        return 2 * len(self.left) - 2

    def is_gate(self, lit: int) -> bool:
        return self.left[lit >> 1] != 0

    def and_(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a < 2:
            return b if a else FALSE
        if a ^ b < 2:
            return a if a == b else FALSE
        key = a << 32 | b
        lit = self._gates.get(key)
        if lit is None:
            lit = self._gates[key] = 2 * len(self.left)
            self.left.append(a)
            self.right.append(b)
        return lit

    def find(self, a: int, b: int) -> int | None:
        """The gate over exactly these two literals, if there is one."""
        return self._gates.get(a << 32 | b if a < b else b << 32 | a)

    def or_(self, a: int, b: int) -> int:
        return self.and_(a ^ 1, b ^ 1) ^ 1

    def xor(self, a: int, b: int) -> int:
        flip = (a ^ b) & 1
        a, b = a & ~1, b & ~1
        return self.and_(self.and_(a, b) ^ 1, self.and_(a ^ 1, b ^ 1) ^ 1) ^ flip

    def mux(self, select: int, then: int, otherwise: int) -> int:
        if then == otherwise:
            return then
        if then == otherwise ^ 1:
            return self.xor(select, otherwise)
        if then in (TRUE, select):
            return self.or_(select, otherwise)
        if otherwise in (TRUE, select ^ 1):
            return self.or_(select ^ 1, then)
        return self.or_(self.and_(select, then), self.and_(select ^ 1, otherwise))

    def all_(self, lits: Iterable[int]) -> int:
        """The conjunction, as a balanced tree."""
        layer = list(lits)
        while len(layer) > 1:
            paired = list(map(self.and_, layer[::2], layer[1::2]))
            layer = paired + layer[-1:] if len(layer) & 1 else paired
        return layer[0] if layer else TRUE

    def any_(self, lits: Iterable[int]) -> int:
        return self.all_(lit ^ 1 for lit in lits) ^ 1

    def cone(self, roots: Iterable[int], stop: Container[int] = ()) -> list[int]:
        """The gates that `roots` depend on, in topological order, short of the nodes in `stop`."""
        left, right = self.left, self.right
        seen: set[int] = set()
        stack = [lit >> 1 for lit in roots]
        while stack:
            node = stack.pop()
            while node not in seen and left[node] and node not in stop:
                seen.add(node)
                stack.append(left[node] >> 1)
                node = right[node] >> 1
        work.spend(len(seen))
        return sorted(seen)

    def support(self, roots: Iterable[int]) -> list[int]:
        """The positive literals of the inputs that `roots` depend on, in order."""
        left, right = self.left, self.right
        roots = list(roots)
        gates = self.cone(roots)
        nodes = {lit >> 1 for lit in roots}
        nodes.update(left[gate] >> 1 for gate in gates)
        nodes.update(right[gate] >> 1 for gate in gates)
        return sorted(2 * node for node in nodes if node and not left[node])

    def depth(self, roots: Sequence[int]) -> int:
        left, right = self.left, self.right
        level = [0] * len(left)
        for gate in self.cone(roots):
            level[gate] = 1 + max(level[left[gate] >> 1], level[right[gate] >> 1])
        return max((level[lit >> 1] for lit in roots), default=0)

    def conjuncts(self, root: int) -> list[int]:
        """The leaves of the tree of plain ANDs at `root`: all of them hold exactly where it does."""
        leaves, seen, stack = [], {TRUE}, [root]
        while stack:
            lit = stack.pop()
            if lit not in seen:
                seen.add(lit)
                if lit & 1 or not self.left[lit >> 1]:
                    leaves.append(lit)
                else:
                    stack += (self.right[lit >> 1], self.left[lit >> 1])
        return leaves

    def copy_from(self, source: "Aig", roots: Sequence[int], leaves: Mapping[int, int]) -> list[int]:
        """Build `roots` of another graph here.

        `leaves` maps positive literals of `source` to literals here, and must cut every path to an input.
        """
        image = {lit >> 1: value for lit, value in leaves.items()}
        image[0] = FALSE
        left, right, and_ = source.left, source.right, self.and_
        for gate in source.cone(roots, image):
            a, b = left[gate], right[gate]
            image[gate] = and_(image[a >> 1] ^ a & 1, image[b >> 1] ^ b & 1)
        return [image[lit >> 1] ^ lit & 1 for lit in roots]

    def substitute(self, roots: Sequence[int], values: Mapping[int, int]) -> list[int]:
        """Rebuild `roots` with each positive literal in `values` replaced by its value, all at once."""
        image = {lit >> 1: value for lit, value in values.items()}
        left, right, and_, get = self.left, self.right, self.and_, image.get
        for gate in self.cone(roots, image):
            a, b = left[gate], right[gate]
            if a >> 1 in image or b >> 1 in image:
                image[gate] = and_(get(a >> 1, a & ~1) ^ a & 1, get(b >> 1, b & ~1) ^ b & 1)
        return [get(lit >> 1, lit & ~1) ^ lit & 1 for lit in roots]
