"""Random relations, and answers by brute force to hold results against."""

import itertools
import random

from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Relation


def build(inputs, outputs, formula):
    """The relation `formula(aig, xs, ys)`, over ports x0, x1, ... and y0, y1, ..."""
    aig = Aig()
    xs = [(f"x{k}", aig.add_input()) for k in range(inputs)]
    ys = [(f"y{k}", aig.add_input()) for k in range(outputs)]
    return Relation.extract(aig, xs, ys, formula(aig, [lit for _, lit in xs], [lit for _, lit in ys]))


def cnf(inputs, outputs, clauses):
    """The relation of DIMACS clauses, in which the first variables are the inputs."""

    def formula(aig, xs, ys):
        ports = [None, *xs, *ys]
        return aig.all_(aig.any_(ports[abs(lit)] ^ (lit < 0) for lit in clause) for clause in clauses)

    return build(inputs, outputs, formula)


def random_relation(seed, inputs=4, outputs=4):
    """A CNF for even seeds and a circuit for odd ones. Some are total and some are partial."""
    rng = random.Random(seed)
    ports = inputs + outputs
    if seed % 2 == 0:
        clauses = [
            [v * rng.choice((1, -1)) for v in rng.sample(range(1, ports + 1), rng.randint(2, min(4, ports)))]
            for _ in range(rng.randint(1, 2 * ports))
        ]
        return cnf(inputs, outputs, clauses)

    def formula(aig, xs, ys):
        pool = xs + ys
        for _ in range(4 * ports):
            a, b = (lit ^ rng.getrandbits(1) for lit in rng.sample(pool, 2))
            pool.append(rng.choice((aig.and_, aig.or_, aig.xor))(a, b))
        return aig.all_(aig.xor(*rng.sample(pool[ports:], 2)) for _ in range(rng.randint(1, 3)))

    return build(inputs, outputs, formula)


def evaluate(aig, roots, values):
    """The values of `roots` when the first nodes of `aig` have `values`."""
    nodes = [False, *map(bool, values)]
    for a, b in zip(aig.left[len(nodes) :], aig.right[len(nodes) :], strict=True):
        nodes.append(nodes[a >> 1] != a & 1 and nodes[b >> 1] != b & 1)
    return [nodes[lit >> 1] != lit & 1 for lit in roots]


def assignments(count):
    return itertools.product((False, True), repeat=count)


def allows(relation, x, y):
    return evaluate(relation.aig, [relation.root], [*x, *y])[0]


def obeys(relation, circuit):
    """Whether the circuit gives allowed outputs for every input that has any."""
    return all(
        allows(relation, x, evaluate(circuit.aig, circuit.roots, x))
        or not any(allows(relation, x, y) for y in assignments(len(relation.outputs)))
        for x in assignments(len(relation.inputs))
    )


def encoded_circuit(seed, inputs=3, choices=2, gates=6, one_sided=False):
    """A random circuit over inputs and free outputs as shuffled clauses, with an output for each gate."""
    rng = random.Random(seed)
    count, clauses = inputs + choices, []
    for gate in range(count + 1, count + gates + 1):
        a, b, c = (v * rng.choice((1, -1)) for v in rng.sample(range(1, gate), 3))
        if one_sided:
            a, b, c = (abs(v) if abs(v) > count else v for v in (a, b, c))
            clauses += rng.choice(([[-gate, a], [-gate, b]], [[-gate, a, b, c]], [[-gate, a], [-gate, b, c]]))
            continue
        clauses += rng.choice(
            (
                [[-gate, a], [-gate, b], [gate, -a, -b]],
                [[gate, a], [gate, b], [gate, c], [-gate, -a, -b, -c]],
                [[-gate, a, b], [-gate, -a, -b], [gate, -a, b], [gate, a, -b]],
                [[-gate, -a, b], [gate, -a, -b], [-gate, a, c], [gate, a, -c]],
                [[-gate, a], [gate, -a]],
            )
        )
    top = count + gates
    clauses.append([top])
    for _ in range(rng.choice((0, 0, 1, 2))):
        clauses.append([v * rng.choice((1, -1)) for v in rng.sample(range(1, top + 1), rng.randint(1, 3))])
    rng.shuffle(clauses)
    return cnf(inputs, choices + gates, clauses)
