"""Write a circuit as a PLA: a minimized sum of products with exactly the circuit's function."""

from aigsynth.errors import InputError
from aigsynth.formats.names import Namespace, spellings
from aigsynth.formats.pla.cover import minimized_cover
from aigsynth.model.circuit import Circuit

# ABC's reader of PLAs breaks off at anything but printable ASCII.
_FORBIDDEN = r"[^!-~]|[#|]|\\$"


def render(circuit: Circuit) -> bytes:
    if circuit.latches:
        raise InputError("a PLA cannot hold latches; write .blif, .aig or .v")
    rows = minimized_cover(circuit)
    spelling, lines = spellings(dict.fromkeys(circuit.inputs + circuit.outputs, _FORBIDDEN))
    space = Namespace(spelling.values())
    lines += [f".i {len(circuit.inputs)}", f".o {len(circuit.outputs)}"]
    for keyword, names in ((".ilb", circuit.inputs), (".ob", circuit.outputs)):
        if names:
            lines.append(" ".join([keyword, *(space.claim(spelling[name]) for name in names)]))
    lines += [f".p {len(rows)}", *(f"{inputs} {outputs}" for inputs, outputs in rows), ".e\n"]
    return "\n".join(lines).encode()
