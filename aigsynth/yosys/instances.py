"""How the modules of a design hold one another, and which of them Yosys has yet to build from source.

`hierarchy`, which every `synth` script runs, derives a module from its source for each set of
parameters. It also builds a module again if that was read before one that it holds. Either would lose
the new logic, so the pass has Yosys derive the modules first, and freezes those that it would rebuild.
"""

from collections.abc import Collection, Iterable, Mapping

from aigsynth.logic.dependencies import reach
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.rtlil import Cell, Module, origin

_Design = Mapping[str, Module]


def held_by(design: _Design, names: Iterable[str]) -> set[str]:
    """These modules, and all that are instantiated below them."""
    return reach(
        design.keys() & names, lambda name: design.keys() & map(_module_of, design[name].cells.values())
    )


def is_unelaborated(design: _Design, names: Collection[str], above: bool = True) -> bool:
    """Whether an instance below these modules, or one `above` them, waits for `hierarchy`."""
    if names and all(name.startswith("$abstract") for name in names):
        return True
    below = held_by(design, names)
    return any(
        module.name in below or (above and not held_by(design, [_module_of(cell)]).isdisjoint(names))
        for module in design.values()
        for cell in module.cells.values()
        if _waits(cell, design)
    )


def misfits(cell: Cell, child: Module) -> bool:
    """Whether an instance was read before its module, and a port's width is not what Yosys guessed."""
    widths = {key: w.width for w in child.ports for key in (rtlil.plain(w.name), f"${w.position}")}
    differs = any(pins and len(pins) != widths.get(port) for port, pins in cell.ports.items())
    return differs and "reprocess_after" in cell.attributes


def early_instances(module: Module) -> list[Cell]:
    """The instances that were read before their modules, and so make Yosys build this one again."""
    return [cell for cell in module.cells.values() if "reprocess_after" in cell.attributes]


def must_freeze(module: Module, design: _Design) -> bool:
    """Whether a module that gets logic from rules must be cut off from its source.

    If it is, a later instance with other parameters is an error in Yosys, and not silently a module without
    the logic. But Yosys finds derived modules through their source, so it is kept while a parent that will
    be rebuilt has an instance of one.
    """
    if early_instances(module):
        return True
    parents = (other for other in design.values() if early_instances(other))
    is_needed = any(
        cell.type != module.name and origin(cell.type) == module.name
        for parent in parents
        for cell in parent.cells.values()
    )
    return bool(module.parameters) and not is_needed


def unused_defaults(design: _Design) -> set[str]:
    """The modules that are there only for default parameters which no instance uses."""
    instantiated = {_module_of(cell) for module in design.values() for cell in module.cells.values()}
    tops = []
    for name, module in design.items():
        if name not in instantiated:
            variants = {other for other in design if other != name and origin(other) == name}
            if rtlil.flag(module.attributes, "top") or variants <= held_by(design, [name]):
                tops.append(name)
    return design.keys() - held_by(design, tops) if tops else set()


def _module_of(cell: Cell) -> str:
    """An array of instances has the type `$array:FIRST:COUNT:MODULE`."""
    return cell.type.split(":", 3)[3] if cell.type.startswith("$array:") else cell.type


def _waits(cell: Cell, design: _Design) -> bool:
    """Whether `hierarchy` would still derive a module for this instance, or rebuild its parent."""
    name = _module_of(cell)
    child = design.get(name)
    if child is None:
        return f"$abstract{name}" in design
    derives = bool(cell.parameters and child.parameters) and not child.is_box
    has_interface = any(
        "is_interface" in marks for marks in (child.attributes, *(w.attributes for w in child.ports))
    )
    return derives or has_interface or name != cell.type or misfits(cell, child)
