"""Have ABC's mappers cover a circuit. Nothing that comes back is proved yet.

A library goes to ABC as a genlib file in which cells and pins are numbered, so none of its names does.
Every cell has a delay of 1, since depth counts cells.
"""

from collections.abc import Sequence
from typing import Literal

from aigsynth.logic.dependencies import CycleError, in_order
from aigsynth.logic.tables import all_rows, table_of
from aigsynth.logic.tables.isop import cubes_between
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Cost
from aigsynth.model.mapped import BUFFER, Gate, GateType, Library, Mapped
from aigsynth.optimize.abc import Abc
from aigsynth.optimize.scripts import Script

Aim = Literal["quick", "quick depth", "area", "other area", "depth", "least depth", "anew", "anew for depth"]
"""The last two are for LUTs only: what a synthesis tool does to a circuit that it is given."""

_BALANCE = "&get; &dch; &if -g -K 6; &st; &dch; &if -g -K 6; &st; &put"
_LUT_SCRIPTS: dict[Aim, tuple[str, int]] = {
    "quick": ("if -a -K {inputs}", 20),
    "quick depth": ("if -K {inputs}", 20),
    "area": ("dch; if -a -K {inputs}; mfs2 -a", 200),
    "other area": ("&get; &synch2; &if -a -K {inputs}; &put", 300),
    "depth": ("dch; if -K {inputs} {limit}", 150),
    "least depth": (_BALANCE + "; dch; if -K {inputs} {limit}", 600),
    "anew": ("&get; &dc2; &dch; &if -a -K {inputs}; &mfs; &put", 250),
    "anew for depth": ("&get; &dc2; &dch; &if -K {inputs}; &mfs; &put", 250),
}
_CELL_SCRIPTS: dict[Aim, tuple[str, int]] = {
    "quick": ("amap -m", 30),
    "quick depth": ("map", 30),
    "area": ("dch; amap -m -F 20", 200),
    "other area": ("&get; &dch; &nf -R 10000; &put", 200),
    "depth": ("dch; map {limit}", 200),
    "least depth": (_BALANCE + "; dch; map {limit}", 600),
}
"""The commands, and their ticks for each AND."""
_INVERTER_AREA = 16
"""Areas are scaled to give the inverter this one, since ABC's mappers have fixed tolerances."""


def cover(abc: Abc, circuit: Circuit, cost: Cost, aim: Aim, levels: int | None = None) -> Mapped | None:
    """None if ABC failed. For an aim of depth, `levels` are enough."""
    commands, ticks_per_gate = (_CELL_SCRIPTS if cost.library else _LUT_SCRIPTS)[aim]
    commands = commands.format(inputs=cost.lut_inputs, limit=f"-D {levels}" if levels else "")
    files = {"cells.genlib": genlib(cost.library).encode()} if cost.library else {}
    opening = "read_genlib cells.genlib; " if cost.library else ""
    script = Script(opening + commands, ticks_per_gate, may_decline=not aim.startswith("quick"))
    text = abc.netlist(circuit, script, files)
    try:
        return None if text is None else _read(text, circuit, cost)
    except (LookupError, ValueError, CycleError):
        abc.distrust("returned a netlist that is not of the target's gates")
        return None


def genlib(library: Library) -> str:
    """Cell k of `library.cheapest` is `cell<k>`. ABC also demands constants and a buffer."""
    scale = _INVERTER_AREA / (library.cheapest[0].area or max(cell.area for cell in library.cheapest) or 1)
    timing = "PIN * UNKNOWN 1 999 1 0 1 0"
    lines = ["GATE zero 0 y=CONST0;", "GATE one 0 y=CONST1;", f"GATE buffer {_INVERTER_AREA} y=p0; {timing}"]
    for number, cell in enumerate(library.cheapest):
        cubes = cubes_between(cell.table, cell.table, len(cell.pins), 1 << len(cell.pins)) or []
        products = (
            "*".join(f"{'!' * (value == '0')}p{k}" for k, value in enumerate(cube) if value != "-")
            for cube in cubes
        )
        lines.append(f"GATE cell{number} {max(cell.area * scale, 0.1):.3f} y={'+'.join(products)}; {timing}")
    return "\n".join(lines) + "\n"


def _read(text: str, circuit: Circuit, cost: Cost) -> Mapped:
    """Read ABC's own plain kind of BLIF."""
    drivers: dict[str, tuple[GateType, list[str]]] = {}
    ports: dict[str, list[str]] = {"inputs": [], "outputs": []}
    for statement in text.replace("\\\n", " ").split("\n."):
        first, *rows = statement.strip().split("\n")
        match first.split():
            case ["names", *fanins, output] if len(fanins) <= max(cost.lut_inputs, 1):
                drivers[output] = GateType(_table(rows, len(fanins))), fanins
            case ["inputs" | "outputs" as side, *names]:
                ports[side] += names
            case ["barbuf", fanin, output]:
                drivers[output] = BUFFER, [fanin]
            case ["gate", name, *pins] if cost.library:
                *ends, (_, output) = sorted(pin.split("=") for pin in pins)
                wires = {"zero": GateType(0), "one": GateType(1), "buffer": BUFFER}
                cell = wires.get(name) or cost.library.cheapest[int(name.removeprefix("cell"))]
                drivers[output] = cell, [net for _, net in ends]
    if (len(ports["inputs"]), len(ports["outputs"])) != (len(circuit.inputs), len(circuit.outputs)):
        raise ValueError("these are other ports")
    nets = {name: net for net, name in enumerate(ports["inputs"], 2)}
    gates: list[Gate] = []
    for output in in_order({output: fanins for output, (_, fanins) in drivers.items()}):
        cell, fanins = drivers[output]
        gate = Gate(cell, tuple(nets[fanin] for fanin in fanins))
        gate = gate if cell.name else gate.as_lut()
        if not cell.name and not gate.fanins:
            nets[output] = gate.cell.table
        elif not cell.name and gate.cell == BUFFER and len(gate.fanins) == 1:
            nets[output] = gate.fanins[0]
        elif cost.library and len(cell.pins) != len(fanins):
            raise ValueError("this is no cell of the library")
        else:
            nets[output] = 2 + len(circuit.inputs) + len(gates)
            gates.append(gate)
    return Mapped(len(circuit.inputs), gates, [nets[name] for name in ports["outputs"]])


def _table(rows: Sequence[str], inputs: int) -> int:
    """The rows list either where the output is 1, or where it is 0."""
    table = table_of(rows, inputs)
    return table ^ all_rows(inputs) if rows and rows[0].endswith("0") else table
