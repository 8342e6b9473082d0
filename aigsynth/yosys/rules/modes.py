"""The two modes that make new logic: for $anyseq cells, and for the outputs of a checker."""

import fnmatch
import logging
from collections.abc import Collection, Mapping

from aigsynth.formats.names import near
from aigsynth.formats.source import counted, quoted
from aigsynth.model.circuit import Circuit
from aigsynth.model.errors import InputError
from aigsynth.yosys.netlist.checks import FORMAL, Check, describe, find_checks
from aigsynth.yosys.netlist.nets import CONSTANTS, Netlist
from aigsynth.yosys.netlist.patch import Patch
from aigsynth.yosys.netlist.rtlil import Module, Wire, plain
from aigsynth.yosys.rules import solving
from aigsynth.yosys.usage import Settings

_log = logging.getLogger(__name__)


def replace_anyseq(
    design: Mapping[str, Module], selection: Mapping[str, Collection[str]], settings: Settings
) -> list[Patch]:
    chosen = {
        name: free
        for name, selected in selection.items()
        if (free := [c for c in design[name].cells.values() if c.type == "$anyseq" and c.name in selected])
    }
    if not chosen:
        _log.warning("No $anyseq cell is selected, so there is nothing to make. For don't-cares, add -dc.")
    patches: list[Patch] = []
    for name, free in chosen.items():
        netlist, patch = Netlist(design[name], design, inline=True), Patch(design[name])
        pins = [pin for cell in free for pin in cell.ports["Y"]]
        made, checks = netlist.nets(pins), find_checks(netlist)
        for net, pin in zip(made, pins, strict=True):
            if net in CONSTANTS or net in netlist.inputs or len(netlist.drivers[net]) > 1:
                signal = netlist.label(net) if netlist.is_named(net) else pin[0]
                raise InputError(f"in module {plain(name)}, the $anyseq signal {signal} has another driver")
        _announce(netlist, made, checks)
        share = 1 / (len(chosen) - len(patches)) if settings.effort == "max" else 1
        answer = solving.solve(netlist, made, checks, settings, share, in_place=True)
        outputs = patch.add_circuit(answer.circuit, [netlist.pins[net][0] for net in answer.reads])
        patch.connections += zip(pins, outputs, strict=True)
        patch.removed += [cell.name for cell in free]
        _report(answer.circuit)
        patches.append(patch)
    _warn_of_parents(design, chosen)
    return patches


def implement(design: Mapping[str, Module], name: str, settings: Settings) -> Patch:
    """Add a module with the checker's inputs as its ports, some of them turned into outputs."""
    checker = design.get(name) or design.get(f"\\{name}")
    if checker is None:
        raise InputError(
            f"there is no module {quoted(name)}; {near(name, [plain(other) for other in design])}"
        )
    module = Module("\\" + plain(settings.name or f"{checker.name}_impl"))
    if module.name in design:
        raise InputError(f"there is a module {plain(module.name)} already; choose another with -name")
    netlist = Netlist(checker, design, inline=True)
    ok, ports = _verdict(netlist), [wire for wire in checker.ports if wire.direction == "input"]
    chosen = {wire.name for pattern in settings.outputs for wire in _matches(pattern, ports)}
    pins = [pin for wire in ports if wire.name in chosen for pin in wire.pins]
    made = netlist.nets(pins)
    title = f"output {describe(ok)}"
    checks = [Check.of_net(title, netlist.nets(ok.pins)[0]), *find_checks(netlist)]
    _require_logic(netlist, checks, design)
    _log.info("Module %s: implementing it as %s.", plain(checker.name), plain(module.name))
    answer, patch = solving.solve(netlist, made, checks, settings, 1, in_place=False), Patch(module)
    patch.ports += [(checker.name, wire.name, "output" if wire.name in chosen else "input") for wire in ports]
    outputs = patch.add_circuit(answer.circuit, [netlist.pins[net][0] for net in answer.reads])
    patch.connections += zip(pins, outputs, strict=True)
    _report(answer.circuit)
    return patch


def _verdict(netlist: Netlist) -> Wire:
    module = netlist.module
    outputs = [wire for wire in module.ports if wire.direction != "input"]
    if module.is_box:
        raise InputError(f"module {plain(module.name)} is a box, so its rules are unknown")
    if [(wire.direction, wire.width) for wire in outputs] != [("output", 1)]:
        found = ", ".join(f"{w.direction} {plain(w.name)} of {counted(w.width, 'bit')}" for w in outputs)
        cause = f"{plain(module.name)} has {found or 'none'}"
        raise InputError(f"a checker has one output of one bit, such as 'ok', but {cause}")
    return outputs[0]


def _matches(pattern: str, ports: list[Wire]) -> list[Wire]:
    """The port of this name, or else all that match it, with only `*` and `?` being special."""
    names = {plain(wire.name): wire for wire in ports}
    pattern = plain(pattern)
    found = [pattern] if pattern in names else fnmatch.filter(names, pattern.replace("[", "[[]"))
    if not found:
        raise InputError(f"no input of the checker matches {quoted(pattern)}; {near(pattern, names)}")
    return [names[name] for name in found]


def _require_logic(netlist: Netlist, checks: list[Check], design: Mapping[str, Module]) -> None:
    cone = netlist.upstream(net for check in checks for net in check.nets)
    for node in netlist.nodes:
        if not node.is_logic and node.type not in FORMAL and not cone.isdisjoint(node.drives):
            raise InputError(
                f"a checker is combinational logic alone, but {plain(netlist.module.name)} "
                f"depends on cell {plain(node.type)} {describe(node.cell)}"
                + ("; run 'hierarchy' and 'proc' first" if node.type in design else "")
            )


def _announce(netlist: Netlist, made: list[int], checks: list[Check]) -> None:
    name, assumes = plain(netlist.module.name), sum(check.is_assume for check in checks)
    found = f"{counted(len(checks) - assumes, 'assert')} and {counted(assumes, 'assume')}"
    _log.info("Module %s: making %s from %s.", name, counted(len(made), "bit"), found)
    tainted = netlist.downstream(made)
    if all(tainted.isdisjoint(check.nets) for check in checks):
        _log.warning("No assert or assume of module %s depends on its $anyseq signals.", name)


def _warn_of_parents(design: Mapping[str, Module], made: Collection[str]) -> None:
    """A module's logic knows nothing of the asserts around its instances, and may break them."""
    for parent in design.values():
        types = {cell.type for cell in parent.cells.values()}
        if parent.name in made or parent.has_processes or types.isdisjoint(made) or types.isdisjoint(FORMAL):
            continue
        netlist = Netlist(parent, design)
        cone = netlist.upstream(net for check in find_checks(netlist) for net in check.nets)
        children = [n.type for n in netlist.nodes if n.type in made and not cone.isdisjoint(n.drives)]
        for child in dict.fromkeys(children):
            _log.warning(
                "The checks of module %s were not used for %s. To make them count, run 'flatten' first.",
                plain(parent.name),
                plain(child),
            )


def _report(circuit: Circuit) -> None:
    _log.info("  Proved: %s, depth %d.", counted(circuit.ands, "AND"), circuit.depth)
