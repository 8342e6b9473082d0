"""The start of a written module: what it was made from, its parameters and its ports."""

import re
from collections.abc import Iterator, Sequence

from aigsynth.formats.latches import has_controls
from aigsynth.formats.names import escaped
from aigsynth.formats.verilog.ports import FORBIDDEN, declaration, identifier, is_ascending
from aigsynth.model.circuit import Circuit
from aigsynth.model.interface import Bus

_UNSAFE_IN_COMMENT = re.compile(r"[^ -~]|[`\\*]")
_WAIVERS_A_LINE = 3
_GUARD = "made_for_another_value"


def header(circuit: Circuit, ports: Sequence[Bus]) -> Iterator[str]:
    origin, parameters = circuit.interface.origin, circuit.interface.parameters
    source = f" from {origin}" if origin else ""
    source += " with " * bool(parameters) + ", ".join(f"{name}={value}" for name, value in parameters)
    yield escaped(f"// Made by aigsynth{source}.", _UNSAFE_IN_COMMENT)
    yield from _waivers(circuit, ports)
    names = ",".join(f"\n  {identifier(port.name)}" for port in ports)
    yield f"module {identifier(escaped(circuit.name, FORBIDDEN))} ({names}\n);"
    yield from (f"  {declaration(port)};" for port in ports)
    # An instance may set a parameter as before. Any other value asks for a module that does not exist.
    for name, value in parameters:
        yield f"  parameter {identifier(name)} = {value};"
        yield f"  if ({identifier(name)} != {value}) begin : {_GUARD}_{name} {_GUARD} stop (); end"


def _waivers(circuit: Circuit, ports: Sequence[Bus]) -> Iterator[str]:
    """Turn off those of Verilator's warnings that are about the source's choices and not about ours."""
    # The names of the file and the ports are the user's, and small logic need not read every input.
    names = ["DECLFILENAME", "SYMRSVDWORD", "UNUSED"]
    if any(map(is_ascending, ports)):
        names.append("LITENDIAN")
    if any(port.name == circuit.name for port in ports):
        names.append("VARHIDDEN")
    if any(latch.kind in ("ah", "al") for latch in circuit.latches):
        names += ["COMBDLY", "LATCH", "UNOPTFLAT"]
    if has_controls(circuit):
        names.append("SYNCASYNCNET")
    for start in range(0, len(names), _WAIVERS_A_LINE):
        yield " ".join(f"/* verilator lint_off {name} */" for name in names[start : start + _WAIVERS_A_LINE])
