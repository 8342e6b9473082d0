"""The plain mode: replace $anyseq signals by logic, in place."""

from collections.abc import Collection, Mapping, Sequence

from aigsynth.errors import InputError, LimitError
from aigsynth.formats.source import counted
from aigsynth.rtl.netlist.checks import FORMAL, find_checks
from aigsynth.rtl.netlist.nets import Netlist, free_wires
from aigsynth.rtl.netlist.rtlil import Module
from aigsynth.rtl.rules import ModuleRules, of_anyseq
from aigsynth.runtime import log
from aigsynth.yosys import instances, readback
from aigsynth.yosys.patch import Patch
from aigsynth.yosys.request import Elaborate, Request
from aigsynth.yosys.rules import solving


def replace_anyseq(request: Request) -> list[Patch]:
    """A patch for each module with selected $anyseq signals. One that no instance uses is allowed to fail."""
    design, settings = request.design, request.settings
    found = {name: _free_signals(name, design, names) for name, names in request.selection.items()}
    chosen = {name: signals for name, signals in found.items() if signals}
    # Some parameters may bring out a $anyseq that the defaults hide. An old plugin cannot be asked to look.
    concerned = request.selection if settings.protocol >= 2 else chosen
    if not request.rounds and instances.is_unelaborated(design, concerned):
        raise Elaborate(settings)
    if not chosen and any(name.startswith("$abstract") for name in concerned):
        log.warn("There is nothing to make while modules are deferred. Run 'hierarchy -top' first.")
    elif not chosen:
        log.warn("No $anyseq cell is selected, so there is nothing to make. For don't-cares, add -dc.")
    unused = instances.unused_defaults(design)
    unused = set() if unused.issuperset(chosen) else unused
    patches = []
    for done, name in enumerate(sorted(chosen, key=unused.__contains__)):
        try:
            patches.append(_replace(name, request, chosen, len(chosen) - done))
        except (InputError, LimitError) as error:
            if name not in unused:
                raise
            reason = solving.headline(error)
            log.warn(f"Module {design[name].title} is left as it is, since no instance uses it: {reason}.")
    _warn_of_parents(design, chosen)
    return patches


def _free_signals(name: str, design: Mapping[str, Module], selected: Collection[str]) -> list[str]:
    """The selected $anyseq cells, and the selected wires that are marked `anyseq` and not driven."""
    module = design[name]
    cells = list(module.cells.values())
    if any(wire.name in selected for _, wire in free_wires(module)):
        cells = [node.cell for node in Netlist(module, design).nodes]
    signals = [cell.name for cell in cells if cell.type == "$anyseq" and cell.name in selected]
    if signals and module.has_processes:
        raise InputError(f"module {module.title} still has processes; run 'proc' first")
    return signals


def _replace(name: str, request: Request, chosen: Mapping[str, Sequence[str]], modules_left: int) -> Patch:
    design, settings = request.design, request.settings
    module, rules = design[name], of_anyseq(name, design, chosen)
    is_old_plugin = settings.protocol < 2
    if is_old_plugin and instances.early_instances(module):
        raise InputError(
            f"Yosys would build {rules.title} from its source again, and this plugin is too old to prevent "
            "that. Run 'aigsynth plugin' for a new one, or read all modules and run 'hierarchy' first."
        )
    _announce(rules)
    patch = Patch(module)
    claim = solving.add_logic(rules, patch, settings, modules_left)
    for signal in chosen[name]:
        if signal in module.cells:
            patch.edit("remove", signal)
        elif not is_old_plugin:
            patch.edit("attribute", signal, "\\anyseq")
    if not is_old_plugin and instances.must_freeze(module, design):
        patch.edit("freeze")
    readback.check(patch.lines, module, design, [claim])
    return patch


def _announce(rules: ModuleRules) -> None:
    name, kinds = rules.netlist.module.title, [check.kind for check in rules.checks]
    found = f"{counted(kinds.count('assert'), 'assert')} and {counted(kinds.count('assume'), 'assume')}"
    log.note(f"Module {name}: making {counted(len(rules.made), 'bit')} from {found}.")
    if not rules.are_about_choices:
        log.warn(f"No assert or assume of module {name} depends on its $anyseq signals.")


def _warn_of_parents(design: Mapping[str, Module], made: Collection[str]) -> None:
    """Warn of asserts in a parent that read a `made` module. Its logic ignores them, and may break them."""
    for parent in design.values():
        types = {cell.type for cell in parent.cells.values()}
        if parent.name in made or parent.has_processes or types.isdisjoint(made) or types.isdisjoint(FORMAL):
            continue
        netlist = Netlist(parent, design)
        cone = netlist.upstream(net for check in find_checks(netlist) for net in check.nets)
        children = [n.type for n in netlist.nodes if n.type in made and not cone.isdisjoint(n.drives)]
        for child in dict.fromkeys(children):
            log.warn(
                f"The checks of module {parent.title} were not used for {design[child].title}. "
                "To make them count, run 'flatten' first."
            )
