"""The mode -relation: add a module that implements a checker, and one for each set of parameters in use.

Only Yosys can derive the checker for an instance's parameters. So the worker has it elaborate a module
of probes, each an instance of the checker with the parameters of one instance of the new module.
"""

from collections.abc import Mapping, Sequence

from aigsynth.errors import InputError, LimitError
from aigsynth.formats.names import near
from aigsynth.formats.source import quoted
from aigsynth.rtl.netlist.names import describe
from aigsynth.rtl.netlist.rtlil import Cell, Module, plain
from aigsynth.rtl.rules import of_checker
from aigsynth.runtime import log
from aigsynth.yosys import instances, readback
from aigsynth.yosys.patch import Patch
from aigsynth.yosys.request import Elaborate, Request
from aigsynth.yosys.rules import solving

_PROBES = "$aigsynth$probes"

_Use = tuple[Module, Cell]
"""An instance of the new module, after the module that holds it."""


def implement(request: Request, name: str) -> list[Patch]:
    """The patches that add the new modules, and point each instance to the one for its parameters."""
    design, settings = request.design, request.settings
    checker = _find(name, design)
    made = "\\" + plain(settings.name or f"{checker.removeprefix('$abstract')}_impl")
    if made in design:
        raise InputError(f"there is a module {plain(made)} already; choose another with -name")
    uses = [(m, cell) for m in design.values() for cell in m.cells.values() if cell.type == made]
    overriding = sorted(
        (use for use in uses if use[1].parameters), key=lambda use: (use[0].name, use[1].name)
    )
    if not request.rounds and (overriding or instances.is_unelaborated(design, [checker], above=False)):
        raise Elaborate(settings)
    if checker.startswith("$abstract"):
        raise InputError(f"module {name} is deferred; read it with 'read_verilog' and no -defer")
    if overriding and _PROBES not in design:
        raise Elaborate(settings, _probes(design[checker], overriding).lines)
    variants: dict[str, list[_Use]] = {}
    for number, use in enumerate(overriding):
        variants.setdefault(design[_PROBES].cells[f"$probe{number}"].type, []).append(use)
    # Yosys may give the checker itself for parameters that have their default values.
    default_uses = variants.pop(checker, [])
    patches, parents = [], {module.name: Patch(module) for module, _ in overriding}
    for done, (variant, users) in enumerate([*variants.items(), (checker, default_uses)]):
        new = made if variant == checker else _variant_name(variant, checker, made)
        try:
            patch, module = _implement(request, variant, new, len(variants) + 1 - done)
        except (InputError, LimitError) as error:
            if users or not overriding or len(uses) > len(overriding):
                raise
            reason = solving.headline(error)
            log.warn(f"No instance has the default parameters, so they get no module: {reason}.")
            continue
        patches.append(patch)
        for parent, cell in users:
            _require_fit(cell, module)
            parents[parent.name].edit("retype", cell.name, new)
    for patch in parents.values():
        if instances.early_instances(patch.module):
            patch.edit("freeze")
    return [*patches, *parents.values(), *([_drop(design[_PROBES])] if overriding else [])]


def _find(name: str, design: Mapping[str, Module]) -> str:
    for spelling in (name, f"\\{name}", f"$abstract\\{name}"):
        if spelling in design:
            return spelling
    raise InputError(f"there is no module {quoted(name)}; {near(name, [plain(other) for other in design])}")


def _implement(request: Request, checker: str, name: str, modules_left: int) -> tuple[Patch, Module]:
    """The patch that adds a module of this name, and the ports that it gives that module."""
    design, settings = request.design, request.settings
    rules = of_checker(checker, design, settings.outputs)
    module = Module(
        name, {wire.name: wire for wire in rules.ports or ()}, parameters=design[checker].parameters
    )
    log.note(f"Module {design[checker].title}: implementing it as {module.title}.")
    patch = Patch(module)
    for wire in module.ports:
        patch.edit("port", checker, wire.name, str(wire.direction))
    readback.check(patch.lines, module, design, [solving.add_logic(rules, patch, settings, modules_left)])
    return patch, module


def _probes(checker: Module, uses: Sequence[_Use]) -> Patch:
    patch = Patch(Module(_PROBES))
    for number, (module, cell) in enumerate(uses):
        known = {*checker.parameters, *(f"${k + 1}" for k in range(len(checker.parameters)))}
        if unknown := [name for name in cell.parameters if name not in known]:
            cause = f"sets the parameter {unknown[0]}, which {checker.title} does not have"
            raise InputError(f"the instance {describe(cell)} {cause}")
        patch.edit("probe", f"$probe{number}", checker.name, module.name, cell.name)
    return patch


def _variant_name(variant: str, checker: str, made: str) -> str:
    """What Yosys would call the new module with these parameters."""
    return variant.replace(checker, made, 1) if checker in variant else f"{variant}{made}"


def _require_fit(cell: Cell, module: Module) -> None:
    """Refuse an input that is given too few bits. Yosys would rebuild the parent, and undo the edit."""
    ports = {key: w for k, w in enumerate(module.ports, 1) for key in (plain(w.name), f"${k}")}
    for key, pins in cell.ports.items() if "reprocess_after" in cell.attributes else ():
        wire = ports.get(key)
        if wire and wire.direction == "input" and 0 < len(pins) < wire.width:
            cause = f"port {plain(wire.name)} has {wire.width} bits, but is given {len(pins)}"
            raise InputError(f"in the instance {describe(cell)}, {cause}")


def _drop(module: Module) -> Patch:
    patch = Patch(module)
    patch.edit("drop")
    return patch
