"""What a trial's module costs once Yosys has had ABC map it to the target's gates."""

from collections.abc import Mapping

from aigsynth.logic.dependencies import CycleError, in_order
from aigsynth.model.cost import Cost
from aigsynth.rtl.netlist.rtlil import Module, Pin

_GENLIB = "cells.genlib"


def mapping(cost: Cost) -> tuple[str, Mapping[str, str]]:
    """The command that maps a design, and the files that it reads."""
    if cost.library:
        from aigsynth.optimize.mapping.abc import genlib

        return f"abc -genlib {_GENLIB}", {_GENLIB: genlib(cost.library)}
    return (f"abc -lut {cost.lut_inputs}" if cost.lut_inputs else "abc -g AND"), {}


def price(module: Module, cost: Cost) -> tuple[float, int]:
    """The area, in which the smallest gate of two inputs has 1, and the levels."""
    gates = _gates(cost)
    area = sum(gates[cell.type][0] for cell in module.cells.values() if cell.type in gates)
    if not cost.minds_depth:
        return area, 0
    sources: dict[Pin, list[Pin]] = {left: [right] for left, right in module.connections}
    counted: set[Pin] = set()
    for cell in module.cells.values():
        if cell.type in gates or cell.type == "$_NOT_":
            output = gates[cell.type][1] if cell.type in gates else "Y"
            (end,) = cell.ports[output]
            sources[end] = [pin for port, pins in cell.ports.items() if port != output for pin in pins]
            counted.update([end] * (cell.type in gates))
    levels: dict[Pin, int] = {}
    try:
        for pin in in_order(sources):
            levels[pin] = (pin in counted) + max((levels.get(each, 0) for each in sources[pin]), default=0)
    except CycleError:
        return area, len(counted)
    return area, max(levels.values(), default=0)


def _gates(cost: Cost) -> dict[str, tuple[float, str]]:
    """By the type of a cell, its area and its output port."""
    if not cost.library:
        return {"$lut" if cost.lut_inputs else "$_AND_": (1, "Y")}
    gates = {}
    for number, cell in enumerate(cost.library.cheapest):
        area = cell.area / cost.library.unit
        gates[f"\\cell{number}"], gates[f"\\{cell.name}"] = (area, "y"), (area, cell.output_pin)
    return gates
