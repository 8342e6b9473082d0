"""Put replacements into a module.

The new gates take over the roots. An old cell goes only if nothing reads it and no named wire shows
it, so every wire keeps a driver; `opt_clean` removes the rest.
"""

from aigsynth.logic.dependencies import behind_cycles
from aigsynth.model.mapped import Library
from aigsynth.rtl.netlist.cells import OUTPUTS
from aigsynth.rtl.netlist.nets import Netlist, Node
from aigsynth.yosys import readback
from aigsynth.yosys.dontcare.conditions import Replacement
from aigsynth.yosys.dontcare.survey import Survey
from aigsynth.yosys.patch import Patch
from aigsynth.yosys.readback import Obligation


def closes_loop(netlist: Netlist, replacements: list[Replacement]) -> bool:
    """Whether the new logic would make a combinational loop where there was none."""
    needs = {net: [n for step in steps for n in step.reads] for net, steps in netlist.drivers.items()}
    looped = behind_cycles(needs)
    for new in replacements:
        for net, root in zip(new.roots, new.circuit.roots, strict=True):
            needs[net] = new.support([root])
    return not behind_cycles(needs) <= looped


def splice(survey: Survey, replacements: list[Replacement]) -> Patch:
    netlist, patch = survey.netlist, Patch(survey.netlist.module)
    roots = {net for new in replacements for net in new.roots}
    dead = _dead(survey, replacements, roots)
    for new in replacements:
        results = patch.add_logic(new.circuit, netlist.best_pins(new.reads), netlist.design)
        patch.connect(netlist.best_pins(new.roots), results)
        for node in new.nodes:
            if node not in dead:
                _detach(node, roots, patch)
    removed = {node.cell.name: None for node in dead}
    for name in removed:
        patch.edit("remove", name)
    for rom in {node.rom.memory: node.rom for node in dead if node.rom}.values():
        inits = [cell.name for cell in rom.parts if cell.type.startswith("$meminit")]
        if all(cell.name in inits or cell.name in removed for cell in rom.parts):
            for name in inits:
                patch.edit("remove", name)
            if rom.memory in netlist.module.memories:
                patch.edit("forget", rom.memory)
    return patch


def check(
    survey: Survey, replacements: list[Replacement], patch: Patch, library: Library | None = None
) -> None:
    """Read the patch back, and try each new circuit against the old cells and their don't-cares."""
    netlist, pins = survey.netlist, survey.netlist.best_pins
    claims = [
        Obligation(new.design, pins(new.reads), pins(new.roots), library=library) for new in replacements
    ]
    readback.check(patch.lines, netlist.module, netlist.design, claims)


def _detach(node: Node, roots: set[int], patch: Patch) -> None:
    for port in OUTPUTS:
        name = node.rom.port if node.rom else port
        for index, net in enumerate(node.ports.get(port, ())):
            if net in roots:
                patch.detach(node.cell.name, name, index)


def _dead(survey: Survey, replacements: list[Replacement], roots: set[int]) -> dict[Node, None]:
    """The cells that nothing needs once the new gates drive the `roots`."""
    netlist, free = survey.netlist, set(survey.free)
    wanted = survey.exposed.union(*(new.support(new.circuit.roots) for new in replacements))
    dead: dict[Node, None] = {}

    def is_unused(net: int) -> bool:
        unread = all(reader in dead for reader in netlist.readers.get(net, ()))
        return net in roots or (unread and net not in wanted and not netlist.is_named(net))

    stack = [node for new in replacements for node in new.nodes]
    while stack:
        node = stack.pop()
        if node in free and node not in dead and all(map(is_unused, node.drives)):
            dead[node] = None
            stack += [step.node for net in node.reads if (step := netlist.logic(net))]
    return dead
