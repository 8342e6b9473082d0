"""Take from a Liberty file the cells that plain logic can be made of.

Those have one output, which is a function of at most six inputs. Flip-flops, latches, three-state
drivers, pads, power-management cells and whatever is marked `dont_use` are passed over.
"""

import math
import re

from aigsynth.formats.liberty import syntax
from aigsynth.formats.liberty.functions import truth_table
from aigsynth.formats.liberty.syntax import Group
from aigsynth.formats.source import PathLike, Source, load, quoted
from aigsynth.model.mapped import MOST_PINS, GateType, Library

_NOT_LOGIC = {"ff", "ff_bank", "latch", "latch_bank", "statetable", "bus", "bundle", "memory"}
_NOT_FOR_USE = ("dont_use", "pad_cell", "is_level_shifter", "is_isolation_cell", "always_on", "is_macro_cell")
_DIRECTIONS = ("input", "output", "inout", "internal")
_NAME = re.compile(r"""(?:(?![`"(),;]|/[/*])[!-~]){1,1000}""")
"""What Verilog's tools all take in an escaped identifier. The netlist has to spell a name as it is."""
_NUMBER = re.compile(r"\+?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")
_LARGEST_AREA = 1e12
"""No real cell comes near this, and sums of such areas stay finite."""


def read_library(path: PathLike) -> Library:
    return parse(load(path))


def parse(source: Source) -> Library:
    libraries = syntax.parse(source, wanted=("library", "cell", "pin"))
    cells: list[GateType] = []
    seen: dict[str, Group] = {}
    for library in libraries:
        if library.kind != "library":
            cause = f"this {quoted(library.kind)} is outside the library; is there a '}}' too many before it?"
            raise source.error_at(cause, library.offset)
        for group in library.groups:
            if group.kind != "cell":
                continue
            if len(group.names) != 1:
                raise source.error_at(f"expected one name for a cell, found {len(group.names)}", group.offset)
            if (first := seen.setdefault(group.names[0], group)) is not group:
                cause = f"cell {quoted(group.names[0])} was defined on line {source.line_at(first.offset)}"
                raise source.error_at(cause, group.offset)
            if cell := _cell(source, group):
                cells.append(cell)
    found = Library(source.name, tuple(cells))
    # With one or two inputs, an odd number of ones marks an inverter or buffer, or a gate of the AND kind.
    shapes = {(len(cell.pins), cell.table.bit_count() % 2) for cell in found.cheapest}
    for shape, what in (((1, 1), "inverter"), ((2, 1), "NAND, NOR, AND or OR with two inputs")):
        if shape not in shapes:
            raise source.error_at(f"the library has no usable {what}", libraries[0].offset)
    return found


def _cell(source: Source, group: Group) -> GateType | None:
    (name,), pins = group.names, _pins(source, group)
    inputs = [pin for pin in pins if _attribute(pins[pin], "direction") == "input"]
    outputs = [pin for pin in pins if _attribute(pins[pin], "direction") == "output"]
    if (
        any(inner.kind in _NOT_LOGIC for inner in group.groups)
        or any(_attribute(group, mark) == "true" for mark in _NOT_FOR_USE)
        or any(
            _attribute(pin, "direction") == "inout" or "three_state" in pin.attributes
            for pin in pins.values()
        )
        or len(outputs) != 1
        or len(inputs) > MOST_PINS
        or "function" not in pins[outputs[0]].attributes
        or any(_attribute(pin, "direction") == "internal" for pin in pins.values())
    ):
        return None
    for word, offset in [(name, group.offset), *((pin, pins[pin].offset) for pin in pins)]:
        if not _NAME.fullmatch(word):
            raise source.error_at(f"Verilog cannot spell the name {quoted(word)}; rename it", offset)
    text, offset = pins[outputs[0]].attributes["function"]
    try:
        table = truth_table(text, inputs)
    except ValueError as error:
        raise source.error_at(f"in the function of cell {quoted(name)}, {error}", offset) from None
    return GateType(table, _area(source, group), name, tuple(inputs), outputs[0])


def _pins(source: Source, cell: Group) -> dict[str, Group]:
    pins: dict[str, Group] = {}
    for group in cell.groups:
        if group.kind == "cell":
            raise source.error_at(f"cell {quoted(cell.names[0])} lacks its closing '}}'", cell.offset)
        if group.kind != "pin":
            continue
        if not group.names:
            raise source.error_at("this pin has no name", group.offset)
        if any(inner.kind in ("pin", "cell") for inner in group.groups):
            raise source.error_at(f"pin {quoted(group.names[0])} lacks its closing '}}'", group.offset)
        if _attribute(group, "direction") not in _DIRECTIONS:
            _, offset = group.attributes.get("direction", ("", group.offset))
            cause = f"pin {quoted(group.names[0])} needs a direction: one of {', '.join(_DIRECTIONS)}"
            raise source.error_at(cause, offset)
        for name in group.names:
            if name in pins:
                raise source.error_at(f"pin {quoted(name)} is defined twice", group.offset)
            pins[name] = group
    return pins


def _area(source: Source, cell: Group) -> float:
    if "area" not in cell.attributes:
        raise source.error_at(f"cell {quoted(cell.names[0])} has no area", cell.offset)
    text, offset = cell.attributes["area"]
    area = float(text) if _NUMBER.fullmatch(text.strip()) else math.inf
    if area > _LARGEST_AREA:
        raise source.error_at(f"expected an area from 0 to {_LARGEST_AREA:g}, found {quoted(text)}", offset)
    return area


def _attribute(group: Group, key: str) -> str:
    return group.attributes[key].text.strip().lower() if key in group.attributes else ""
