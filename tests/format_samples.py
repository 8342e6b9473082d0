"""Small files and circuits for the tests of the formats, and ways to compare what was read."""

import random

from aigsynth.formats import reading
from aigsynth.formats.ports import PortRequest
from aigsynth.formats.source import load, silent
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import exhaustive, simulate
from aigsynth.model.circuit import Circuit
from aigsynth.model.problem import Problem
from aigsynth.model.register import Register
from aigsynth.model.relation import Design, Relation

CLEAN = {
    ".aag": "aag 5 3 0 1 2\n2\n4\n6\n11\n8 4 2\n10 9 6\ni0 größe\ni1 b\ni2 y\no0 ok\nc\nnaïve\n",
    ".qdimacs": "c naïve\np cnf 4 3\na 1 2 0\ne 3 4 0\n-1 3 0\n1 -2 -4 0\n2 3 4 0\n",
    ".blif": (
        "# naïve\n.model top\n.inputs größe \\\nb\n.outputs f\n.latch f q 1\n.subckt both l=größe r=q o=t\n"
        ".names t b f\n1- 1\n-0 1\n.exdc\n.names b größe f\n11 1\n.end\n"
        ".model both\n.inputs l r\n.outputs o\n.names l r o\n11 1\n.end\n"
    ),
    ".pla": "# naïve\n.i 3\n.o 2\n.ilb größe b c\n.ob f g\n.type fdr\n.p 3\n11- 10\n0-1 01\n000 -1\n.e\n",
    ".csv": "naïve\ngröße,b,,f,g\n0,x,,1,0\n1,0,,x,1\n1,1,,0,0\n",
    ".truth": "# naïve\n01101001\n11101000\n",
    ".bench": "# naïve\nINPUT(größe)\nINPUT(y)\nOUTPUT(f)\nf = NAND(t, y)\nt = XOR(größe, y)\n",
    ".eqn": "# naïve\nINORDER = größe b y;\nOUTORDER = f;\nf = t + !(b * y);\nt = größe ^ !y;\n",
}

HOSTILE = [
    *("a b", "a_b", "a%20b", "100%", 'say "hi"', "it's", "x;y", "; quit", "back\\slash", "tail\\", "\\head"),
    *("head", "module", "input", "logic", "n7", "n_7", "#hash", "a=b", ".end", "$true", "NIL", "größe", "7"),
    *("a[0]", "a", "//", "/*", "*/", "(*", "`define", "<b>&amp;", "\\N", "tab\there", "{x}", "a,b", "(p)"),
]


def goal_of(problem):
    return problem.design() if problem.is_design else problem.relation()


def read(path, *, outputs=(), warn=silent, **flags):
    """The relation or the design that a file is taken for."""
    request = PortRequest([outputs] if isinstance(outputs, str) else outputs, **flags)
    return goal_of(reading.interpret(load(path, warn), request))


def read_design(path, *, care=None, dont_care=None, outputs=(), outputs_file=None, warn=silent):
    request = PortRequest([outputs] if isinstance(outputs, str) else outputs, outputs_file)
    problem = reading.design_of(load(path, warn), request)
    if marker := care or dont_care:
        problem = reading.marked(problem, load(marker, warn), matters=care is not None)
    return problem.design()


def tables(aig, roots, count):
    """For each root, its value on every input, with the first input changing fastest."""
    size = 1 << count
    values = simulate(aig, dict(zip(range(2, 2 * count + 2, 2), exhaustive(count), strict=True)), 2**size - 1)
    return [format(values[lit], f"0{size}b")[::-1] for lit in roots]


def meaning(value):
    """The ports, and a truth table for each function. A design has `-` where it is free."""
    value = goal_of(value) if isinstance(value, Problem) else value
    if isinstance(value, Relation):
        count = len(value.inputs) + len(value.outputs)
        return value.inputs, value.outputs, tables(value.aig, [value.root], count)[0]
    if isinstance(value, Design):
        inputs, outputs, wanted = meaning(value.circuit)
        pairs = zip(wanted, meaning(value.care)[2], strict=True)
        return (
            inputs,
            outputs,
            ["".join(v if c == "1" else "-" for v, c in zip(*p, strict=True)) for p in pairs],
        )
    return value.inputs, value.outputs, tables(value.aig, value.roots, len(value.inputs))


def random_circuit(seed, inputs=("a", "b", "c", "d"), outputs=("f", "g", "h"), latches=0):
    """Its outputs may be constants, inputs, or the same as each other."""
    rng, aig = random.Random(seed), Aig()
    states = [f"q{k}" for k in range(latches)]
    ins = [(name, aig.add_input()) for name in [*inputs, *states]]
    pool = [0, *(lit for _, lit in ins)]
    for _ in range(3 * len(ins)):
        pool.append(
            rng.choice((aig.and_, aig.xor))(*(lit ^ rng.getrandbits(1) for lit in rng.sample(pool, 2)))
        )
    names = [*outputs, *(f"{state}$next" for state in states)]
    outs = [(name, rng.choice(pool) ^ rng.getrandbits(1)) for name in names]
    return Circuit.extract(aig, ins, outs, [Register(q, q, "", rng.choice((0, 1, 3))) for q in states])


CLOCKED = (
    ".model m\n.inputs clk en d\n.outputs q g z\n.clock ck\n.names clk en gated\n10 1\n.names d q g\n11 1\n"
    ".names r s t u v w z\n1-0-11 1\n-1-0-- 1\n.latch d q re clk 0\n.latch q r fe gated 1\n"
    ".latch r s ah g 2\n.latch s t al gated 3\n.latch t u re q 0\n.latch u v re ck 1\n.latch v w 0\n.end\n"
)
"""A latch of each kind, with clocks from an input, a gate, an output, a latch, `.clock` and nowhere."""


def behaviour(circuit):
    """The outputs on the same 256 random inputs, for circuits too wide for a truth table."""
    rng = random.Random(0)
    values = simulate(circuit.aig, {lit: rng.getrandbits(256) for lit in circuit.input_lits}, 2**256 - 1)
    return [values[lit] for lit in circuit.roots]
