"""What -dc learns of a module before it changes anything: where 'x can be, and what must stay."""

from collections.abc import Collection, Mapping
from functools import cached_property

from aigsynth.logic.dependencies import behind_cycles, reach
from aigsynth.logic.graph import TRUE
from aigsynth.rtl.netlist import cells, rtlil
from aigsynth.rtl.netlist.checks import FORMAL, CheckCell, contradict, find_checks
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import CONSTANTS, FLOATING, HIGH, LOW, UNKNOWN, Netlist, Node, driven_by
from aigsynth.rtl.netlist.rom import Rom
from aigsynth.rtl.netlist.rtlil import Module
from aigsynth.runtime import log
from aigsynth.sat.solver import Solver
from aigsynth.yosys.dontcare.states import States

_LARGEST_MODELLED = 2000
"""The weight of the largest arithmetic cell that is looked into. A larger one gives free values."""
_LARGEST_REPLACED = 400
"""The weight of the largest arithmetic cell that may become gates. A larger one wants a carry chain."""
_BLOCK_RAM_BITS = 1024
"""From about this size on, `synth_ice40` puts a ROM into block RAM, where it costs no LUT."""
_MEMORY_STYLES = ("keep", "ram_block", "rom_block", "ram_style", "rom_style", "ramstyle", "romstyle")
"""With one of these attributes, or its twin that starts with `syn_`, the designer asks for a memory."""
_IN_AN_INDEX = frozenset({"$add", "$sub", "$mul", "$neg", "$shl", "$pos"})
"""The cells that Yosys makes for the offset and the scale of an index."""
_CONFLICTS = 200
"""For whether one cell can give 'x. If that stays open, it is taken to."""


def weight(node: Node) -> int:
    """Roughly how many ANDs a cell is worth."""
    variable = sum(net not in CONSTANTS for net in node.reads)
    if node.type == "$mul" and any(_is_power_of_two(node.ports[port]) for port in "AB"):
        return 1
    if node.type.startswith(("$mul", "$macc", "$pow", "$div", "$mod")):
        return 4 * variable * (len(node.drives) ** 2 if node.type == "$pow" else variable)
    if node.type.startswith(("$sh", "$ssh")):
        # The upper bits of a wide amount, such as the 32 of an index, need no row of multiplexers.
        width, amount = (
            max(len(node.ports["A"]), len(node.drives)),
            len(set(node.ports["B"]) - set(CONSTANTS)),
        )
        return 3 * width * min(amount, width.bit_length() + 1) + amount
    return 4 * variable if node.type in cells.ARITHMETIC else variable + len(node.reads) // 4


def _is_power_of_two(nets: list[int]) -> bool:
    return [net for net in nets if net != LOW] == [HIGH]


def is_large(node: Node) -> bool:
    """Whether a cell is arithmetic that is never turned into gates."""
    return node.type in cells.ARITHMETIC and weight(node) > _LARGEST_REPLACED


class Survey:
    """The facts about one module that all of its regions share. `selected` names its selected members."""

    def __init__(
        self, module: Module, design: Mapping[str, Module], selected: Collection[str], formal: FormalSignals
    ) -> None:
        self.netlist = netlist = Netlist(module, design)
        self._design = design
        reads = [node.cell.name for node in netlist.nodes if node.rom and node.rom.memory in selected]
        self.selected = {*selected, *reads}
        self.formal = formal.nets(netlist)
        """The nets that exist only in a proof. What they feed is left alone, and nothing new reads them."""
        kept = [w for w in module.wires.values() if w.direction or rtlil.flag(w.attributes, "keep")]
        self.exposed = {net for wire in kept for net in netlist.nets(wire.pins)}
        """The nets of ports and of wires marked `keep`."""
        ends = [node for node in netlist.nodes if _is_always_kept(node)]
        stored = [net for node in ends if node.type not in FORMAL for net in node.reads]
        self.needed = netlist.earlier([*self.exposed, *stored])
        """The nets that the hardware needs, as against those that only checks read."""
        watched = self.needed | netlist.earlier(net for node in ends for net in node.reads)
        self.live = {*ends, *(node for node in netlist.nodes if not watched.isdisjoint(node.drives))}
        """The cells that `opt_clean` would keep."""
        self._all_assumes = find_checks(netlist, ["assume"])
        self.assumed = netlist.upstream(net for c in self._all_assumes for net in c.nets) - set(CONSTANTS)
        """The nets that assumes are made of."""
        self.states: States | None = None
        """With -reachable, what is proved of the registers."""

    @property
    def constrained(self) -> set[int]:
        """The nets that the assumes in use and the invariants speak of."""
        invariants = self.states.invariants if self.states else []
        return (self.assumed if self.assumes else set()).union(*(each.nets for each in invariants))

    def is_in_hardware(self, net: int) -> bool:
        is_driven = net in self.netlist.inputs or bool(self.netlist.drivers.get(net))
        return is_driven and net in self.needed and net not in self.formal

    def is_modelled(self, net: int) -> bool:
        step = self.netlist.logic(net)
        return step is not None and step.node not in self._unmodelled

    @cached_property
    def assumes(self) -> list[CheckCell]:
        model = NetFunctions(self.netlist, self.is_modelled)
        if contradict(model.aig, [check.over(model) for check in self._all_assumes]):
            name = self.netlist.module.title
            log.warn(f"The assumes of module {name} contradict each other, so they are not used.")
            return []
        return self._all_assumes

    @cached_property
    def undefined(self) -> set[int]:
        """The outputs of the cells that can give 'x while all inputs and registers are defined."""
        netlist = self.netlist
        suspects = netlist.downstream([UNKNOWN, *driven_by(filter(_can_make_x, netlist.nodes))])
        model = NetFunctions(netlist, self.is_modelled, suspects & driven_by(self._unmodelled), strict=True)
        solver, found = Solver(model.aig, light=True), {UNKNOWN}
        for node in netlist.nodes:
            if node.is_logic and node in self.live and not suspects.isdisjoint(node.drives):
                nets = [net for net in node.drives if model[net].known != TRUE]
                known = model.logic.known(model[net] for net in nets)
                if nets and solver.solve([known ^ 1], _CONFLICTS) is not False:
                    found.update(nets)
        return found

    @cached_property
    def doubtful(self) -> set[int]:
        """The nets that a simulation may show as 'x, also by way of registers and instances."""
        return self._doubtful(set())

    @cached_property
    def doubtful_when_running(self) -> set[int]:
        """The same, given that the registers in invariants are never 'x. If one were, all soon would be."""
        return self._doubtful(self.states.defined) if self.states else self.doubtful

    def _doubtful(self, defined: set[int]) -> set[int]:
        netlist = self.netlist
        others = [node for node in netlist.nodes if not node.is_logic]
        fed = [n for n in others if not self.undefined.isdisjoint(_sensed(n)) or self._holds_x(n.type, ())]
        undriven = [net for net in netlist.pins if net not in netlist.inputs and not netlist.drivers.get(net)]
        start = {FLOATING, *set(undriven).difference(CONSTANTS), *driven_by(fed)} - defined
        return reach(start, lambda net: driven_by(netlist.readers.get(net, ())) - defined) | self.undefined

    @cached_property
    def free(self) -> list[Node]:
        """The cells that may be replaced, in the module's order."""
        netlist = self.netlist
        exact = [net for node in netlist.nodes if node.type in cells.EXACT for net in node.reads]
        # `===` can tell when an 'x has been given a value, and a mux that can pass 'z is a tristate buffer.
        compared = netlist.earlier(net for net in exact if net in self.doubtful) & self.doubtful
        floating = netlist.downstream([FLOATING], lambda step: step.node.type in cells.MUXES)
        # Yosys must still see the enable and the reset between a block RAM and its register.
        in_block_ram = netlist.downstream(driven_by(self.block_roms), lambda step: step.node.type == "$mux")
        fixed = self.assumed | compared | floating | self._looped() | self.formal | in_block_ram
        return [
            node
            for node in netlist.nodes
            if node.is_logic
            and node.cell.name in self.selected
            and not rtlil.flag(node.cell.attributes, "keep")
            and not self.needed.isdisjoint(node.drives)
            and all(netlist.logic(net) and net not in fixed for net in node.drives)
            and FLOATING not in node.reads
        ]

    @cached_property
    def arithmetic(self) -> set[Node]:
        """The cells that are worth more as words than as gates.

        That leaves out the offset and scale of an index, as in `d[2 * s + 1 +: 2]`, which are part of
        the select logic of their $shiftx.
        """
        netlist = self.netlist
        found = {node for node in netlist.nodes if node.type in cells.ARITHMETIC}

        def index_sources(net: int) -> list[int]:
            step = netlist.logic(net)
            is_small = step is not None and not step.node.is_datapath and not is_large(step.node)
            return step.reads if step and is_small and step.node.type in _IN_AN_INDEX else []

        amounts = [net for node in netlist.nodes if node.type == "$shiftx" for net in node.ports["B"]]
        index = reach(amounts, index_sources)
        steering = {step.node for net in index if index_sources(net) and (step := netlist.logic(net))}
        users = steering.union(node for node in netlist.nodes if node.type == "$shiftx")
        return found - {node for node in steering if users.issuperset(netlist.readers_of(node.drives))}

    @cached_property
    def block_roms(self) -> list[Node]:
        """The reads from ROMs that are better off in block RAM, unless the designer picks them out."""
        module = self.netlist.module
        is_whole = self.selected >= module.members

        def stays(rom: Rom) -> bool:
            marks = {*module.memory_attributes.get(rom.memory, ()), *rom.parts[0].attributes}
            is_styled = any(mark.removeprefix("syn_") in _MEMORY_STYLES for mark in marks)
            return is_styled or rom.bits >= _BLOCK_RAM_BITS

        reads = [node for node in self.netlist.nodes if node.rom and stays(node.rom)]
        return [node for node in reads if is_whole or node.cell.name not in self.selected]

    @cached_property
    def _unmodelled(self) -> set[Node]:
        nodes = [node for node in self.netlist.nodes if node.type in cells.ARITHMETIC]
        return {node for node in nodes if weight(node) > _LARGEST_MODELLED}

    def _looped(self) -> set[int]:
        """The nets on and behind combinational loops."""
        steps = [step for node in self.netlist.nodes for step in node.steps]
        return behind_cycles(
            {net: step.reads for step in steps if step.node.is_logic for net in step.outputs}
        )

    def _holds_x(self, name: str, parents: tuple[str, ...]) -> bool:
        """Whether a module, or one below it, has an 'x or a cell that can make one."""
        module = self._design.get(name)
        if module is None or module.is_box or name in parents:
            return False
        return any(right == "x" for _, right in module.connections) or any(
            cell.type in cells.PARTIAL - {"$pmux"}
            or any("x" in pins for port, pins in cell.ports.items() if port != "CLK")
            or self._holds_x(cell.type, (*parents, name))
            for cell in module.cells.values()
        )


def _sensed(node: Node) -> list[int]:
    """The inputs whose 'x shows at a cell's outputs. What a memory holds is taken to be defined."""
    if node.type.startswith("$mem"):
        return node.ports.get("RD_ADDR", node.ports.get("ADDR", []))
    return node.reads


def _is_always_kept(node: Node) -> bool:
    """Whether a cell stays even if nothing reads it."""
    passive = node.is_logic or node.is_register or node.type.startswith("$memrd")
    return not passive or rtlil.flag(node.cell.attributes, "keep")


def _can_make_x(node: Node) -> bool:
    divides = node.type in cells.ARITHMETIC
    return node.type in cells.PARTIAL and not (divides and HIGH in node.ports["B"])
