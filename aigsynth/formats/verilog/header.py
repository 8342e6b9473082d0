"""The start of a written module: what it was made from, its parameters and its ports."""

import re
from collections.abc import Iterator, Sequence

from aigsynth.formats.names import escaped
from aigsynth.formats.verilog.ports import FORBIDDEN, declaration, identifier, is_ascending
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Bus

_UNSAFE_IN_COMMENT = re.compile(r"[^ -~]|[`\\*]")
_GUARD = "made_for_another_value"


def header(circuit: Circuit, ports: Sequence[Bus]) -> Iterator[str]:
    origin, parameters = circuit.interface.origin, circuit.interface.parameters
    source = f" from {origin}" if origin else ""
    source += " with " * bool(parameters) + ", ".join(f"{name}={value}" for name, value in parameters)
    yield escaped(f"// Made by aigsynth{source}.", _UNSAFE_IN_COMMENT)
    # The file's name, the ports and their names are the user's, and small logic need not read every bit.
    excused = ["DECLFILENAME", "UNUSED", *["LITENDIAN"] * any(map(is_ascending, ports))]
    yield " ".join(f"/* verilator lint_off {name} */" for name in excused)
    names = ",".join(f"\n  {identifier(port.name)}" for port in ports)
    yield f"module {identifier(escaped(circuit.name, FORBIDDEN))} ({names}\n);"
    yield from (f"  {declaration(port)};" for port in ports)
    # An instance may set a parameter as before. Any other value asks for a module that does not exist.
    for name, value in parameters:
        yield f"  parameter {identifier(name)} = {value};"
        yield f"  if ({identifier(name)} != {value}) begin : {_GUARD}_{name} {_GUARD} stop (); end"
