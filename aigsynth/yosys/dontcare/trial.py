"""Measure what Yosys's own `synth` makes of some logic, in another process of the Yosys that asked.

Yosys exploits 'x too, and folds muxes into registers, so only a trial shows whether new gates gain.
"""

import subprocess
import tempfile
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from aigsynth.errors import InternalError
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.checks import FORMAL
from aigsynth.rtl.netlist.nets import CONSTANTS, Netlist, Node, driven_by, inputs_of, is_internal
from aigsynth.rtl.netlist.rtlil import Cell, Module, Pin, Wire
from aigsynth.yosys import readback
from aigsynth.yosys.dontcare import prices
from aigsynth.yosys.dontcare.conditions import Replacement
from aigsynth.yosys.dontcare.survey import Survey, is_large
from aigsynth.yosys.patch import Patch
from aigsynth.yosys.usage import Settings

_SYNTH = "read_rtlil in.il; bmuxmap; synth -run coarse:check; write_rtlil cells.il"


class Size(NamedTuple):
    cells: int
    """After `synth`."""
    area: float
    """After `abc` has mapped that to the target: the ANDs, the LUTs, or the cells in gate equivalents."""
    levels: int
    """Likewise, or 0 if the cost does not mind depth."""


def compare(
    pairs: Sequence[tuple[Module, Module]], yosys: Sequence[str], settings: Settings
) -> list[tuple[Size, Size]]:
    """The sizes of both modules of each pair. Equal modules are synthesized only once."""
    texts = [[_body(module) for module in pair] for pair in pairs]
    bodies = list(dict.fromkeys(text for pair in texts for text in pair))
    sizes = dict(zip(bodies, _measure(bodies, yosys, settings), strict=True)) if pairs else {}
    return [(sizes[old], sizes[new]) for old, new in texts]


def _body(module: Module) -> str:
    """A module's RTLIL, but for the first line, which has its name."""
    _, *lines = rtlil.write(module)
    return "".join(f"{line}\n" for line in lines)


def _measure(bodies: Sequence[str], yosys: Sequence[str], settings: Settings) -> list[Size]:
    names = [f"\\m{number}" for number in range(len(bodies))]
    with tempfile.TemporaryDirectory(prefix="aigsynth-") as folder:
        text = "".join(f"module {name}\n{body}" for name, body in zip(names, bodies, strict=True))
        Path(folder, "in.il").write_text(text, errors="surrogateescape")
        mapper, files = prices.mapping(settings.cost)
        for name, content in files.items():
            Path(folder, name).write_text(content)
        try:
            command = [*yosys, "-p", f"{_SYNTH}; {mapper}; opt_clean; write_rtlil mapped.il"]
            run = subprocess.run(command, cwd=folder, capture_output=True, timeout=settings.time_left())
        except subprocess.TimeoutExpired:
            raise settings.out_of_time() from None
        except OSError as error:
            raise InternalError(f"cannot run {yosys[0]} for a trial of 'synth': {error.strerror}") from None
        if run.returncode:
            cause = (run.stdout + run.stderr).decode(errors="replace").strip().rpartition("\n")[2]
            raise InternalError(f"a trial of 'synth' failed: {cause}")
        cells, mapped = (
            rtlil.read(Path(folder, f).read_text(errors="replace")) for f in ("cells.il", "mapped.il")
        )
    return [Size(len(cells[n].cells), *prices.price(mapped[n], settings.cost)) for n in names]


def of_module(survey: Survey, patch: Patch) -> tuple[Module, Module]:
    """A module before and after a patch. Instances, large arithmetic and unselected logic become boxes."""
    boxed = [
        node.cell
        for node in survey.netlist.nodes
        if not is_internal(node.cell)
        or (node.is_logic and not node.rom and (node.cell.name not in survey.selected or is_large(node)))
    ]

    def masked(module: Module) -> Module:
        boxes = {cell.name: Cell(f"\\box{k}", cell.name, cell.ports) for k, cell in enumerate(boxed)}
        cells = {
            name: boxes.get(name, cell) for name, cell in module.cells.items() if cell.type not in FORMAL
        }
        return replace(module, cells=cells)

    return masked(survey.netlist.module), masked(readback.applied(patch.module, patch.lines, {}))


def of_region(netlist: Netlist, new: Replacement) -> tuple[Module, Module]:
    """A region's old cells and its new gates as two modules, each with the registers that it feeds."""
    registers = [node for node in netlist.readers_of(new.roots) if node.is_register]
    nodes = [*new.nodes, *registers]
    driven = driven_by(nodes)
    inputs = sorted(inputs_of(nodes) | (set(new.reads) - driven))
    outputs = [net for node in registers for net in node.drives]
    outputs += [net for net in new.roots if _is_needed_outside(netlist, net, nodes)]
    pins: dict[int, Pin] = dict(zip(CONSTANTS, "01xz", strict=True))
    wires = [
        Wire("\\in", len(inputs) + 1, "input", 1),
        Wire("\\out", len(outputs), "output", 2),
        Wire("$n", len(driven)),
    ]
    pins |= zip(inputs, wires[0].pins, strict=False)
    pins |= zip(sorted(driven), wires[2].pins, strict=True)

    def module(members: Sequence[Node]) -> Module:
        cells = [_cell(node, f"$c{number}", pins) for number, node in enumerate(members)]
        connections = [(pin, pins[net]) for pin, net in zip(wires[1].pins, outputs, strict=True)]
        return Module("", {w.name: w for w in wires}, {c.name: c for c in cells}, {}, connections)

    patch = Patch(module(registers))
    results = patch.add_logic(new.circuit, [pins[net] for net in new.reads], netlist.design)
    patch.connect([pins[net] for net in new.roots], results)
    return module(nodes), readback.applied(patch.module, patch.lines, {})


def _is_needed_outside(netlist: Netlist, net: int, nodes: Sequence[Node]) -> bool:
    """Whether a net is wanted by more than the registers among `nodes`."""
    readers = netlist.readers.get(net, ())
    is_port = any(netlist.module.wires[name].direction for name, _ in netlist.pins[net])
    return is_port or not any(node.is_register for node in readers) or any(n not in nodes for n in readers)


def _cell(node: Node, name: str, pins: dict[int, Pin]) -> Cell:
    ports = {port: [pins[net] for net in nets] for port, nets in node.ports.items()}
    table = {"WIDTH": str(len(node.drives)), "S_WIDTH": str(len(ports["S"]))} if node.rom else None
    return Cell(node.type, name, ports, table or node.cell.parameters)
