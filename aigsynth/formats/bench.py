"""ISCAS `.bench` netlists, with the `LUT`, `MUX`, `vdd` and `gnd` that ABC adds.

Each gate becomes a table of a BLIF model, so order, cycles and missing drivers are treated as in BLIF.
"""

import re

from aigsynth.formats.blif.read import flattened
from aigsynth.formats.blif.syntax import Model
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import MAX_GATES, Source, counted, quoted
from aigsynth.model.register import NO_INIT, Register

_NAME = r"[^\s=(),]++"
_PORT = re.compile(rf"(INPUT|OUTPUT)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*(\w++)\s*+(?:0[xX]([0-9a-fA-F]+)\s*)?(?:\(([^=()]*)\))?")
_COVERS = {"AND": ("1", "1"), "NAND": ("1", "0"), "OR": ("0", "0"), "NOR": ("0", "1")}
"""The value that all inputs share in the one row of a gate's table, and the output there."""
_TABLES = {
    **dict.fromkeys(("BUF", "BUFF"), (1, "11")),
    **dict.fromkeys(("NOT", "INV"), (1, "01")),
    "VDD": (0, "1"),
    "GND": (0, "0"),
    "MUX": (3, "11-1 0-11"),
}
_STARTS = {"DFF": NO_INIT, "DFFRSE": NO_INIT, "DFF0": 0, "DFF1": 1}
_WIDEST_LUT = 16


def parse(source: Source) -> ParsedFile:
    model, size, muxes = Model("top", 1), 0, []
    for line, text in source.lines():
        text = text.partition("#")[0].rstrip().removesuffix(";")
        if port := _PORT.fullmatch(text):
            model.declare(source, port[1].upper() == "INPUT", [port[2]], line)
        elif gate := _GATE.fullmatch(text):
            name, kind, lut, fanins = (
                gate[1],
                gate[2].upper(),
                gate[3],
                (gate[4] or "").replace(",", " ").split(),
            )
            if kind == "LUT" and lut:
                rows = _lut(source, int(lut, 16), len(fanins), line)
                size += len(rows) * len(fanins)
                source.limit(size, MAX_GATES, "literals in LUTs", line)
                model.add_table(name, model.numbers(fanins), rows, line)
            elif lut or not _add_gate(model, name, kind, fanins, line):
                found = f"{quoted(gate[2])} with {counted(len(fanins), 'input')}"
                raise source.error(f"expected a gate such as AND, XOR, NOT or DFF, found {found}", line)
            muxes += [line] * (kind == "MUX")
        elif text:
            expected = "'INPUT(a)', 'OUTPUT(f)' or 'f = AND(a, b)'"
            raise source.error(f"expected {expected}, found {quoted(text)}", line)
    if not model.outputs and not model.latches:
        raise source.error("the file is empty or truncated: expected OUTPUT", source.last_line)
    if muxes:
        source.warn("tools differ on MUX; as in ABC, MUX(s, a, b) is taken as a where s is 1", muxes[0])
    return flattened(source, {model.name: model})


def _add_gate(model: Model, name: str, kind: str, names: list[str], line: int) -> bool:
    """False if there is no such gate with this many inputs."""
    if kind == "DFFRSE" and names[1:] == ["gnd"] * 4:
        names = names[:1]
    fanins = model.numbers(names)
    if kind in _COVERS and fanins:
        shared, output = _COVERS[kind]
        model.add_table(name, fanins, [shared * len(fanins) + output], line)
    elif kind in ("XOR", "XNOR", "NXOR") and fanins:
        model.add_table(name, [model.add_parity(fanins, line)], ["11" if kind == "XOR" else "01"], line)
    elif kind in _TABLES and len(fanins) == _TABLES[kind][0]:
        model.add_table(name, fanins, _TABLES[kind][1].split(), line)
    elif kind in _STARTS and len(fanins) == 1:
        model.latches.append(Register("", model.numbers([name])[0], fanins[0], _STARTS[kind], line=line))
    else:
        return False
    return True


def _lut(source: Source, table: int, width: int, line: int) -> list[str]:
    source.limit(width, _WIDEST_LUT, "inputs of a LUT", line)
    if table >> (1 << width):
        raise source.error(f"the LUT's table is too long for {counted(width, 'input')}", line)
    ones = (entry for entry, digit in enumerate(reversed(f"{table:b}")) if digit == "1")
    # The bit above the inputs becomes the row's output value.
    return [f"{entry | (1 << width):b}"[::-1] for entry in ones]
