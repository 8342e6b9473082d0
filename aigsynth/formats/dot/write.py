"""Write a circuit for Graphviz. Signals run left to right, and a ring on an edge inverts it.

Names appear only in labels, never as identifiers, so no two nodes can collide.
"""

import re
from collections.abc import Iterator

from aigsynth.formats.names import escaped
from aigsynth.model.circuit import Circuit

_FORBIDDEN = re.compile(r"[\0-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]|%(?=[0-9A-Fa-f]{2})")
_ESCAPES = str.maketrans({"\\": "\\\\", '"': '\\"', "&": "&amp;"})


def render(circuit: Circuit) -> bytes:
    body = "".join(f"  {line};\n" for line in _statements(circuit))
    return f"digraph circuit {{\n{body}}}\n".encode()


def _statements(circuit: Circuit) -> Iterator[str]:
    yield "rankdir=LR"
    yield 'node [fontname="Helvetica", shape=box, style="rounded,filled", height=0.3]'
    yield "edge [arrowhead=none]"
    for name, lit in circuit.primary_inputs:
        yield f'n{lit >> 1} [label={_label(name)}, fillcolor="#dcefdc"]'
    for (name, lit), after in zip(circuit.states, circuit.next_states, strict=True):
        yield f'n{lit >> 1} [label={_label(name)}, style=filled, fillcolor="#fdf2cf", peripheries=2]'
        yield _edge(after, f"n{lit >> 1}", "constraint=false")
    for lit in sorted({lit for lit in circuit.roots if lit < 2}):
        yield f'c{lit} [label="{lit}", shape=plaintext, style=""]'
    for gate in circuit.gates:
        yield f'n{gate} [label="&", shape=circle, margin=0, fillcolor="#e3edf7"]'
        yield _edge(circuit.aig.left[gate], f"n{gate}")
        yield _edge(circuit.aig.right[gate], f"n{gate}")
    for index, (name, lit) in enumerate(circuit.primary_outputs):
        yield f'o{index} [label={_label(name)}, fillcolor="#f9e0dc"]'
        yield _edge(lit, f"o{index}")
    ins = " ".join(f"n{lit >> 1}" for lit in circuit.input_lits)
    outs = " ".join(f"o{index}" for index in range(len(circuit.primary_outputs)))
    yield f"{{rank=source {ins}}}"
    yield f"{{rank=sink {outs}}}"


def _edge(lit: int, target: str, *attributes: str) -> str:
    if lit & 1 and lit > 1:
        attributes += ("arrowhead=odot",)
    edge = f"c{lit} -> {target}" if lit < 2 else f"n{lit >> 1} -> {target}"
    return f"{edge} [{', '.join(attributes)}]" if attributes else edge


def _label(name: str) -> str:
    return f'"{escaped(name, _FORBIDDEN).translate(_ESCAPES)}"'
