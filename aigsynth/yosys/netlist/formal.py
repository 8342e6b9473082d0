"""Find the signals that exist only in a proof. New logic must not read them, as no chip has them.

    cell                                      can hardware read it?
    $anyconst $allconst $allseq $initstate    no
    $future_ff $get_tag $original_tag         no
    $anyseq                                   only if it becomes logic in this run
    $ff $_FF_ $anyinit                        only if the outputs depend on it already: it has no clock
    $equiv $set_tag                           yes, as far as it can read their inputs
    $assert $assume $cover $live $fair $check have no output

Nor can it read what depends on such a signal, through logic, registers, memories or instances.
"""

from collections.abc import Collection, Mapping

from aigsynth.yosys.netlist.nets import FREE_VALUES, Netlist, Node, free_wires
from aigsynth.yosys.netlist.rtlil import Module

_NEVER_REAL = frozenset(
    {*(f"${kind}" for kind in FREE_VALUES), "$initstate", "$future_ff", "$get_tag", "$original_tag"}
)
_ON_GLOBAL_CLOCK = frozenset({"$ff", "$_FF_", "$anyinit"})


class FormalSignals:
    """`made` has, for each module, the names of the $anyseq cells and wires that become logic."""

    def __init__(self, made: Mapping[str, Collection[str]]) -> None:
        self._made = made
        self._ports: dict[str, set[str]] = {}

    def nets(self, netlist: Netlist) -> set[int]:
        return netlist.later(net for nets in self.sources(netlist).values() for net in nets)

    def sources(self, netlist: Netlist) -> dict[Node, list[int]]:
        """The cells in which such signals arise, with the nets on which they come out."""
        found, made = {}, self._made.get(netlist.module.name, ())
        for node in netlist.nodes:
            if node.type in _NEVER_REAL and not (node.own and node.cell.name in made):
                found[node] = node.drives
            elif node.type in netlist.design:
                ports = self._formal_outputs(netlist.design[node.type], netlist.design)
                found[node] = [net for port, nets in node.ports.items() if port in ports for net in nets]
        if unclocked := [node for node in netlist.nodes if node.type in _ON_GLOBAL_CLOCK]:
            outputs = [wire for wire in netlist.module.ports if wire.direction != "input"]
            in_use = netlist.earlier(net for wire in outputs for net in netlist.nets(wire.pins))
            found |= {node: [net for net in node.drives if net not in in_use] for node in unclocked}
        return found

    def _formal_outputs(self, module: Module, design: Mapping[str, Module]) -> set[str]:
        if module.name not in self._ports:
            self._ports[module.name] = set()  # This ends the descent in a module that holds itself.
            outputs = [wire for wire in module.ports if wire.direction != "input"]
            if module.is_box or not self._may_have_any(module, design):
                outputs = []
            elif not module.has_processes:
                netlist = Netlist(module, design)
                formal = self.nets(netlist)
                outputs = [wire for wire in outputs if not formal.isdisjoint(netlist.nets(wire.pins))]
            self._ports[module.name] = {wire.name[1:] for wire in outputs}
        return self._ports[module.name]

    def _may_have_any(self, module: Module, design: Mapping[str, Module]) -> bool:
        return any(free_wires(module)) or any(
            cell.type in _NEVER_REAL
            or (cell.type in design and self._formal_outputs(design[cell.type], design))
            for cell in module.cells.values()
        )
