"""Run a system of equations backwards through its own gates, as a checked step.

Where the relation holds, its conjuncts are true. Any two wires of an XOR give the third, and the
fanins of an AND give the gate. If that reaches every output, no other outputs can be allowed. It undoes
Feistel rounds, and any stack of additions, rotations and XORs with shifts. It stops at a layer in
which every equation has two unknowns, which takes Gaussian elimination.
"""

from collections import defaultdict, deque

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig, xor_parts
from aigsynth.model.relation import Relation
from aigsynth.prove.solution import Solution, _trusted

Equation = tuple[int, int, int]
"""Three literals whose XOR is 0."""


def equations_of(aig: Aig, root: int) -> list[Equation]:
    """Equations that together say `root`. The two clauses of an equality make one."""
    equations, parts = [], dict.fromkeys(aig.conjuncts(root))
    for part in parts:
        a, b = aig.left[part >> 1], aig.right[part >> 1]
        twin = aig.find(a ^ 1, b ^ 1) if part & 1 and aig.is_gate(part) else None
        if twin is None or twin ^ 1 not in parts:
            equations.append((TRUE, FALSE, part))
        elif part < twin:
            equations.append((TRUE, a, b))
    return equations


def invert(relation: Relation) -> Solution | None:
    """None unless the inputs determine every output in this way."""
    source, aig = relation.aig, Aig()
    stated = equations_of(source, relation.root)
    equations, readers = list(stated), defaultdict(list)
    for gate in source.cone([relation.root]):
        for fanin in (source.left[gate], source.right[gate]):
            readers[fanin >> 1].append(gate)
        if operands := xor_parts(source, 2 * gate):
            equations.append((2 * gate, *operands))
    occurs = defaultdict(list)
    for equation in equations:
        for lit in equation:
            occurs[lit >> 1].append(equation)
    work.spend(4 * len(source))

    xs = [aig.add_input() for _ in relation.xs]
    known = {0: FALSE} | {x >> 1: lit for x, lit in zip(relation.xs, xs, strict=True)}
    queue = deque(known)

    def value(lit: int) -> int:
        return known[lit >> 1] ^ (lit & 1)

    while queue:
        node = queue.popleft()
        for equation in occurs[node]:
            last, a, b = sorted(equation, key=lambda lit: lit >> 1 in known)
            if last >> 1 not in known and a >> 1 in known:
                known[last >> 1] = aig.xor(value(a), value(b)) ^ (last & 1)
                queue.append(last >> 1)
        for gate in readers[node]:
            a, b = source.left[gate], source.right[gate]
            if gate not in known and a >> 1 in known and b >> 1 in known:
                known[gate] = aig.and_(value(a), value(b))
                queue.append(gate)
        work.spend(4)
    if any(y >> 1 not in known for y in relation.ys):
        return None
    circuit = relation.implementation(aig, xs, [value(y) for y in relation.ys])
    # The same steps would undo any other right-hand sides. So for each input the outputs map one to one
    # to the sides, and onto all of them if there are as many equations as outputs.
    return _trusted(relation, circuit, ["inverse"] * len(relation.ys), total=len(stated) == len(relation.ys))
