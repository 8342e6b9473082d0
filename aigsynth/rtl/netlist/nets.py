"""A module as nets and the steps between them, for walking in both directions.

A net is a number. A bitwise cell is one step for each bit, so that `c[3:1] = c[2:0] | r` is no loop,
and a read from a ROM is a $bmux. Cells that are not logic only say what they read and drive.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field

from aigsynth.errors import InputError
from aigsynth.logic.dependencies import reach
from aigsynth.rtl.netlist import cells, rtlil
from aigsynth.rtl.netlist.rom import Rom, find_roms
from aigsynth.rtl.netlist.rtlil import Cell, Module, Pin, Wire

LOW, HIGH, UNKNOWN, FLOATING = CONSTANTS = range(4)
_DIGITS = {"0": LOW, "1": HIGH, "z": FLOATING}

FREE_VALUES = ("anyseq", "anyconst", "allseq", "allconst")
"""The attributes that give a wire a free value. On a port, Yosys leaves them without making the cell."""

_DRIVING_PORTS = {"Y", "Q", "RD_DATA", "CTRL_OUT"}
_ASYNCHRONOUS_PORTS = {"ARST", "ALOAD", "AD", "SET", "CLR", "R", "S", "L"}


@dataclass(eq=False)
class Node:
    """A cell. `own` is false for one that lies inside an instance.

    A wire that is marked as a free value and has no driver gets a node too, whose cell has its name.
    """

    cell: Cell
    ports: dict[str, list[int]]
    own: bool
    rom: Rom | None = None
    reads: list[int] = field(default_factory=list)
    drives: list[int] = field(default_factory=list)
    steps: list["Step"] = field(default_factory=list)

    @property
    def type(self) -> str:
        return "$bmux" if self.rom else self.cell.type

    @property
    def is_logic(self) -> bool:
        signed_power = self.type == "$pow" and rtlil.flag(self.cell.parameters, "B_SIGNED")
        return self.type in cells.LOGIC and not signed_power

    @property
    def is_datapath(self) -> bool:
        """Whether it is arithmetic on more than one variable."""
        operands = sum(any(net not in CONSTANTS for net in self.ports.get(port, ())) for port in "AB")
        return self.type in cells.ARITHMETIC and (operands == 2 or self.type.startswith(("$macc", "$lcu")))

    @property
    def is_register(self) -> bool:
        return self.type.startswith("$") and self.ports.get("Q") == self.drives and is_internal(self.cell)


@dataclass(eq=False)
class Step:
    """The part of a node that makes `outputs` from `inputs` with no clock edge between."""

    node: Node
    inputs: dict[str, list[int]]
    outputs: list[int]

    @property
    def reads(self) -> list[int]:
        return [net for nets in self.inputs.values() for net in nets]


def driven_by(nodes: Iterable[Node]) -> set[int]:
    return {net for node in nodes for net in node.drives}


def inputs_of(nodes: Collection[Node]) -> set[int]:
    """The nets that a group of cells reads from outside, but for the constants."""
    return {net for node in nodes for net in node.reads}.difference(CONSTANTS, driven_by(nodes))


def is_internal(cell: Cell) -> bool:
    """Whether a cell is one of Yosys's own, and not an instance of a module."""
    return cell.type.startswith("$") and not cell.type.startswith(("$paramod", "$abstract", "$array"))


def name_rank(wire: Wire) -> tuple[bool, bool, bool, int]:
    """Sorts the names of a net, best first: inputs, other ports, the designer's wires, and Yosys's."""
    return wire.direction != "input", not wire.direction, wire.name.startswith("$"), wire.position


def free_wires(module: Module) -> Iterator[tuple[str, Wire]]:
    """Each wire that is marked as a free value, with the type of the cell that the mark stands for."""
    for wire in module.wires.values():
        if wire.attributes and wire.direction != "input":
            yield from ((f"${kind}", wire) for kind in FREE_VALUES if rtlil.flag(wire.attributes, kind))


class Netlist:
    """A module's nets, each with its names, drivers and readers. Connected wires are one net.

    With `inline`, each instance whose logic is all known is replaced by its cells.
    """

    def __init__(self, module: Module, design: Mapping[str, Module], inline: bool = False) -> None:
        if module.has_processes:
            raise InputError(f"module {module.title} still has processes; run 'proc' first")
        self.module, self.design, self._inline = module, design, inline
        self._parent = list(CONSTANTS)
        self.nodes: list[Node] = []
        self.initial: dict[int, bool] = {}
        """The initial values that registers are given."""
        self._first = self._add(module, [])
        self.initial = {self._find(net): value for net, value in self.initial.items()}
        self.pins: dict[int, list[tuple[str, int]]] = defaultdict(list)
        """Each net's names in this module, best first. A net inside an instance has none."""
        for wire in sorted(module.wires.values(), key=name_rank):
            for index, net in enumerate(self.nets(wire.pins)):
                self.pins[net].append((wire.name, index))
        self.pins = dict(self.pins)
        self.inputs = {
            net for wire in module.ports if wire.direction != "output" for net in self.nets(wire.pins)
        }
        self.outputs = [net for wire in module.outputs for net in self.nets(wire.pins)]
        self.drivers: dict[int, list[Step]] = defaultdict(list)
        self.readers: dict[int, list[Node]] = defaultdict(list)
        self._fanout: dict[int, list[Step]] = defaultdict(list)
        self._link()

    def nets(self, pins: Iterable[Pin]) -> list[int]:
        return [self._find(_number(pin, self._first)) for pin in pins]

    def best_pins(self, nets: Iterable[int]) -> list[Pin]:
        return [self.pins[net][0] for net in nets]

    def readers_of(self, nets: Iterable[int]) -> list[Node]:
        """The cells that read any of these nets, each once."""
        return list(dict.fromkeys(node for net in nets for node in self.readers.get(net, ())))

    def logic(self, net: int) -> Step | None:
        """The step that computes a net, if nothing else drives it and its function is known."""
        steps = self.drivers.get(net, [])
        alone = len(steps) == 1 and net not in self.inputs and net not in CONSTANTS
        return steps[0] if alone and steps[0].node.is_logic else None

    def upstream(self, nets: Iterable[int]) -> set[int]:
        """These nets, and all that they depend on within one clock cycle."""
        return reach(nets, lambda net: [n for step in self.drivers.get(net, ()) for n in step.reads])

    def downstream(self, nets: Iterable[int], through: Callable[[Step], bool] = lambda _: True) -> set[int]:
        """These nets, and all that depend on them within one clock cycle."""
        return reach(
            nets, lambda net: [n for s in self._fanout.get(net, ()) if through(s) for n in s.outputs]
        )

    def is_named(self, net: int) -> bool:
        """Whether the designer has given the net a name, and not only Yosys."""
        return any(name.startswith("\\") for name, _ in self.pins.get(net, ()))

    def later(self, nets: Iterable[int], through: Callable[[Node], bool] = lambda _: True) -> set[int]:
        """These nets, and all that depend on them in any number of clock cycles."""
        read_data: dict[str, list[int]] = defaultdict(list)
        for node in self.nodes:
            if "MEMID" in node.cell.parameters:
                read_data[node.cell.parameters["MEMID"]] += node.drives

        def outputs(node: Node) -> list[int]:
            return read_data[node.cell.parameters["MEMID"]] if node.type.startswith("$memwr") else node.drives

        def fed(net: int) -> list[int]:
            stores = [node for node in self.readers.get(net, ()) if not node.is_logic and through(node)]
            steps = [step for step in self._fanout.get(net, ()) if through(step.node)]
            return [
                *(n for node in stores for n in outputs(node)),
                *(n for step in steps for n in step.outputs),
            ]

        return reach(nets, fed)

    def earlier(self, nets: Iterable[int]) -> set[int]:
        """These nets, and all that they depend on in any number of clock cycles."""

        def sources(net: int) -> list[int]:
            steps = self.drivers.get(net, ())
            return [n for step in steps for n in (step.reads if step.node.is_logic else step.node.reads)]

        return reach(nets, sources)

    def _find(self, net: int) -> int:
        """The number that stands for all the bits connected to this one, by union-find."""
        parent = self._parent
        while parent[net] != net:
            parent[net] = net = parent[parent[net]]
        return net

    def _join(self, a: int, b: int) -> None:
        a, b = sorted((self._find(a), self._find(b)))
        if b not in CONSTANTS:
            self._parent[b] = a

    def _add(self, module: Module, parents: list[str]) -> dict[str, int]:
        """Add one copy of a module, and return the first net of each of its wires."""
        first: dict[str, int] = {}
        for wire in module.wires.values():
            first[wire.name] = start = len(self._parent)
            self._parent += range(start, start + wire.width)
            initial = rtlil.digits(wire.attributes.get("init", "0'"))[: wire.width]
            self.initial |= {start + k: digit == "1" for k, digit in enumerate(initial) if digit in "01"}
        for left, right in module.connections:
            self._join(_number(left, first), _number(right, first))
        roms, parents = find_roms(module), [*parents, module.name]
        for cell in module.cells.values():
            rom = roms.get(cell.name)
            ports = {port: [_number(p, first) for p in pins] for port, pins in (rom or cell).ports.items()}
            if cell.type in self.design:
                # Before `hierarchy`, ports that were connected by position are only numbered.
                names = {f"${w.position}": rtlil.plain(w.name) for w in self.design[cell.type].ports}
                ports = {names.get(port, port): nets for port, nets in ports.items()}
            if self._inline and self._can_open(cell, ports, parents):
                inner = self._add(self.design[cell.type], parents)
                for port, nets in ports.items():
                    for index, net in enumerate(nets):
                        self._join(net, inner[f"\\{port}"] + index)
            else:
                self.nodes.append(Node(cell, ports, len(parents) == 1, rom))
        return first

    def _can_open(self, cell: Cell, ports: dict[str, list[int]], parents: list[str]) -> bool:
        child = self.design.get(cell.type)
        if child is None or child.is_box or child.has_processes or cell.parameters or child.name in parents:
            return False
        widths = {rtlil.plain(wire.name): wire.width for wire in child.ports}
        fits = all(not nets or widths.get(port) == len(nets) for port, nets in ports.items())
        # The pass may still turn a $anyseq into logic, so nothing is known of what it gives.
        is_free = any(inner.type == "$anyseq" for inner in child.cells.values()) or any(free_wires(child))
        return fits and not is_free

    def _link(self) -> None:
        """Settle what each node reads and drives, and index the nets by their drivers and readers."""
        for node in self.nodes:
            node.ports = {port: [self._find(net) for net in nets] for port, nets in node.ports.items()}
        sides = [(node, port, self._direction(node, port)) for node in self.nodes for port in node.ports]
        driven = self.inputs.union(*(node.ports[port] for node, port, side in sides if side == "output"))
        for kind, wire in free_wires(self.module):
            if pins := [
                p for p, net in zip(wire.pins, self.nets(wire.pins), strict=True) if _is_open(net, driven)
            ]:
                cell = Cell(kind, wire.name, {"Y": pins}, attributes=wire.attributes)
                self.nodes.append(Node(cell, {"Y": self.nets(pins)}, own=True))
                sides.append((self.nodes[-1], "Y", "output"))
                driven.update(self.nets(pins))
        for node, port, side in sides:
            if side != "output":
                node.reads += node.ports[port]
            if side != "input":
                # A cell that nothing is known about is taken to drive what nothing else does.
                node.drives += [n for n in node.ports[port] if side or _is_open(n, driven)]
        for node in self.nodes:
            node.steps = list(_logic_steps(node) if node.is_logic else _other_steps(node))
            for net in dict.fromkeys(node.reads):
                self.readers[net].append(node)
            for step in node.steps:
                for net in step.outputs:
                    self.drivers[net].append(step)
                for net in step.reads:
                    self._fanout[net].append(step)

    def _direction(self, node: Node, port: str) -> str | None:
        if node.type in self.design:
            wire = self.design[node.type].wires.get(f"\\{port}")
            return wire.direction if wire else None
        if not is_internal(node.cell):
            return None
        if node.type in cells.LOGIC:
            return "output" if port in cells.OUTPUTS else "input"
        is_read_data = port == "DATA" and "memrd" in node.type
        return "output" if port in _DRIVING_PORTS or is_read_data else "input"


def _is_open(net: int, driven: set[int]) -> bool:
    return net not in driven and net not in CONSTANTS


def _number(pin: Pin, first: Mapping[str, int]) -> int:
    return _DIGITS.get(pin, UNKNOWN) if isinstance(pin, str) else first[pin[0]] + pin[1]


def _logic_steps(node: Node) -> Iterator[Step]:
    inputs = {port: nets for port, nets in node.ports.items() if port not in cells.OUTPUTS}
    outputs = [node.ports[port] for port in cells.OUTPUTS if port in node.ports]
    if node.type not in cells.BITWISE:
        yield Step(node, inputs, [net for nets in outputs for net in nets])
        return
    width, signed = len(outputs[0]), cells.is_signed(node.cell.parameters)
    if node.type not in cells.MUXES:
        inputs = {port: cells.extend(nets, width, signed, LOW) for port, nets in inputs.items()}
    shared = None if node.type == "$bwmux" else "S"
    for k in range(width):
        column = {port: nets if port == shared else nets[k::width] for port, nets in inputs.items()}
        yield Step(node, column, [nets[k] for nets in outputs])


def _other_steps(node: Node) -> Iterator[Step]:
    ports, parameters = node.ports, node.cell.parameters
    if node.is_register:
        is_latch = "latch" in node.type.lower()
        delayed = node.type.startswith("$_SDFF")
        direct = [port for port in ports if port != "Q" and (is_latch or port in _ASYNCHRONOUS_PORTS)]
        yield Step(node, {} if delayed else {port: ports[port] for port in direct}, node.drives)
    elif node.type.startswith("$mem") and node.drives:
        # Write ports are taken to be clocked: the frontend turns other memories into registers.
        prefix = "RD_" if "RD_DATA" in ports else ""
        clocked, width = rtlil.digits(parameters[f"{prefix}CLK_ENABLE"]), rtlil.number(parameters["WIDTH"])
        bits = rtlil.number(parameters["ABITS"])
        for k in range(len(node.drives) // width):
            address, reset = (
                ports[f"{prefix}ADDR"][k * bits :][:bits],
                ports.get(f"{prefix}ARST", [])[k : k + 1],
            )
            yield Step(node, {"A": reset if clocked[k] == "1" else address}, node.drives[k * width :][:width])
    else:
        yield Step(node, {"A": node.reads}, node.drives)
