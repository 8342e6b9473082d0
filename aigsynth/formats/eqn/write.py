"""Write a circuit as equations: one product for each gate, and one equation for each output."""

from aigsynth.errors import InputError
from aigsynth.formats.names import Namespace, spellings
from aigsynth.model.circuit import Circuit

# Besides the operators: ABC needs ASCII, and knows a constant or a keyword by how it starts.
_FORBIDDEN = r"[^!-~]|[#;=!*+^()]|^[01]|^I(?=NORDER)|^O(?=UTORDER)"


def render(circuit: Circuit) -> bytes:
    if circuit.latches:
        raise InputError("equations cannot hold latches; write .blif, .aig or .v")
    spelling, lines = spellings(dict.fromkeys(circuit.inputs + circuit.outputs, _FORBIDDEN))
    space = Namespace(spelling.values())
    inputs = [space.claim(spelling[name]) for name in circuit.inputs]
    # An output that is the input of its own name needs no equation.
    wires = dict(zip(zip(circuit.inputs, circuit.input_lits, strict=True), inputs, strict=True))
    outputs = [wires.pop(end, "") or space.claim(spelling[end[0]]) for end in circuit.primary_outputs]
    prefix, left, right = space.gate_prefix(), circuit.aig.left, circuit.aig.right
    nodes = ["", *inputs, *(f"{prefix}{gate}" for gate in circuit.gates)]

    def value(lit: int) -> str:
        return str(lit) if lit < 2 else "!" * (lit & 1) + nodes[lit >> 1]

    lines += [f"INORDER = {' '.join(inputs)};", f"OUTORDER = {' '.join(outputs)};"]
    lines += [f"{nodes[gate]} = {value(left[gate])} * {value(right[gate])};" for gate in circuit.gates]
    ends = zip(outputs, map(value, circuit.roots), strict=True)
    lines += [f"{name} = {formula};" for name, formula in ends if name != formula]
    return "".join(line + "\n" for line in lines).encode()
