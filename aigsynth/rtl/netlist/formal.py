"""Find the signals that exist only in a proof. New logic must not read them, as no chip has them.

    cell                                      can hardware read it?
    $anyconst $allconst $allseq $initstate    no
    $future_ff $get_tag $original_tag         no
    $anyseq                                   only if it becomes logic in this run
    $ff $_FF_ $anyinit                        only if the outputs depend on it already: it has no clock
    $equiv $set_tag                           yes, as far as it can read their inputs
    $assert $assume $cover $live $fair $check have no output

Nor can it read what depends on such a signal, through logic, registers, memories or instances.
That includes an input that is fed so from above, unless by a test bench, whose outputs do not depend on
the instance.
"""

from collections.abc import Collection, Mapping
from functools import cached_property

from aigsynth.rtl.netlist.nets import FREE_VALUES, Netlist, Node, free_wires
from aigsynth.rtl.netlist.rtlil import Module, Pin

_NEVER_REAL = frozenset(
    {*(f"${kind}" for kind in FREE_VALUES), "$initstate", "$future_ff", "$get_tag", "$original_tag"}
)
_ON_GLOBAL_CLOCK = frozenset({"$ff", "$_FF_", "$anyinit"})


class FormalSignals:
    """The signals of a design that exist only in a proof.

    `made` has, for each module, the names of the $anyseq cells and wires that become logic in this run.
    """

    def __init__(self, design: Mapping[str, Module], made: Mapping[str, Collection[str]]) -> None:
        self._design, self._made = design, made
        self._outputs: dict[str, set[str]] = {}
        self._inputs: dict[str, list[Pin]] = {}

    def nets(self, netlist: Netlist) -> set[int]:
        return netlist.later(self._origins(netlist))

    def inputs(self, name: str) -> list[Pin]:
        """The input bits of a module to which some instance in the hardware connects such a signal."""
        if name not in self._inputs:
            self._inputs[name] = []  # This ends the ascent in a module that holds itself.
            parents = [parent for parent in self._parents.get(name, ()) if not parent.has_processes]
            suspects = [
                parent for parent in parents if self._may_have_any(parent) or self.inputs(parent.name)
            ]
            self._inputs[name] = [pin for parent in suspects for pin in self._fed_by(parent, name)]
        return self._inputs[name]

    def sources(self, netlist: Netlist) -> dict[Node, list[int]]:
        """The cells in which such signals arise, with the nets on which they come out."""
        found, made = {}, self._made.get(netlist.module.name, ())
        for node in netlist.nodes:
            if node.type in _NEVER_REAL and not (node.own and node.cell.name in made):
                found[node] = node.drives
            elif node.type in self._design:
                ports = self._formal_outputs(self._design[node.type])
                found[node] = [net for port, nets in node.ports.items() if port in ports for net in nets]
        if unclocked := [node for node in netlist.nodes if node.type in _ON_GLOBAL_CLOCK]:
            in_use = netlist.earlier(netlist.outputs)
            found |= {node: [net for net in node.drives if net not in in_use] for node in unclocked}
        return found

    @cached_property
    def _parents(self) -> dict[str, list[Module]]:
        parents: dict[str, list[Module]] = {name: [] for name in self._design}
        for module in self._design.values():
            for child in {cell.type for cell in module.cells.values()} & parents.keys():
                parents[child].append(module)
        return parents

    def _origins(self, netlist: Netlist, from_above: bool = True) -> list[int]:
        given = netlist.nets(self.inputs(netlist.module.name)) if from_above else []
        return [*given, *(net for nets in self.sources(netlist).values() for net in nets)]

    def _fed_by(self, parent: Module, name: str) -> list[Pin]:
        netlist = Netlist(parent, self._design)
        formal = netlist.later(self._origins(netlist), through=lambda node: node.type != name)
        in_use, pins = netlist.earlier(netlist.outputs), []
        for node in netlist.nodes:
            if node.type == name and not in_use.isdisjoint(node.drives):
                for wire in self._design[name].ports:
                    nets = node.ports.get(wire.name[1:], []) if wire.direction == "input" else []
                    pins += [pin for pin, net in zip(wire.pins, nets, strict=False) if net in formal]
        return pins

    def _formal_outputs(self, module: Module) -> set[str]:
        if module.name not in self._outputs:
            self._outputs[module.name] = set()  # This ends the descent in a module that holds itself.
            outputs = module.outputs
            if module.is_box or not self._may_have_any(module):
                outputs = []
            elif not module.has_processes:
                netlist = Netlist(module, self._design)
                formal = netlist.later(self._origins(netlist, from_above=False))
                outputs = [wire for wire in outputs if not formal.isdisjoint(netlist.nets(wire.pins))]
            self._outputs[module.name] = {wire.name[1:] for wire in outputs}
        return self._outputs[module.name]

    def _may_have_any(self, module: Module) -> bool:
        children = (self._design[cell.type] for cell in module.cells.values() if cell.type in self._design)
        has_cell = any(cell.type in _NEVER_REAL for cell in module.cells.values())
        return has_cell or any(free_wires(module)) or any(map(self._formal_outputs, children))
