"""What a shim asks of the worker.

The request is these lines, and then the whole design as RTLIL:

    protocol NUMBER         the version that the shim speaks
    yosys PATH              the Yosys that asks, unless it is the one from pyosys
    arg WORD                each word after `aigsynth`
    whole MODULE            each module that is selected as a whole
    select MODULE NAME      each selected cell, wire and memory of the others
    design

If the worker asked for elaboration, `elaborated ROUNDS` and the design as it now stands follow.
A plugin of version 1 sends neither `protocol` nor `whole`, and selects cells only.
"""

import sys
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from aigsynth.errors import InputError
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.rtlil import Cell, Module
from aigsynth.yosys import usage


class Request(NamedTuple):
    settings: usage.Settings
    design: dict[str, Module]
    selection: dict[str, set[str]]
    """The names that are selected in each module, but for boxes."""
    yosys: Sequence[str] = ()
    """The command that starts another process of the Yosys that asks."""
    rounds: int = 0
    """How often the design has been elaborated."""


class Elaborate(Exception):
    """Asks the shim to apply these lines, derive every set of parameters in use, and ask again."""

    def __init__(self, settings: usage.Settings, lines: Sequence[str] = ()) -> None:
        if settings.protocol < 2:
            raise InputError(
                "this plugin is too old to derive modules for their parameters. "
                "Run 'aigsynth plugin' for a new one, or 'hierarchy' before 'proc'."
            )
        self.lines = lines


def parse(text: str) -> Request:
    head, _, text = f"\n{text}".partition("\ndesign\n")
    text, _, later = f"\n{text}".partition("\nelaborated ")
    fields: dict[str, list[str]] = defaultdict(list)
    for line in head.split("\n"):
        key, _, value = line.partition(" ")
        fields[key].append(value)
    settings, design = usage.parse(fields["arg"]), rtlil.read(text)
    settings.protocol = int(fields["protocol"][0]) if fields["protocol"] else 1
    selection = {name: design[name].members for name in fields["whole"]}
    for name, member in (line.split(" ") for line in fields["select"]):
        selection.setdefault(name, set()).add(member)
    if settings.protocol == 1:
        selection |= {n: design[n].members for n in selection if selection[n] == design[n].cells.keys()}
    rounds, _, text = later.partition("\n")
    if rounds:
        before, design = design, rtlil.read(text)
        selection = _carry_over(selection, before, design)
    selection = {name: selection[name] for name in sorted(selection) if not design[name].is_box}
    return Request(
        settings, design, selection, fields["yosys"] or [sys.executable, *usage.EMBEDDED], int(rounds or 0)
    )


def _carry_over(
    selection: Mapping[str, set[str]], before: Mapping[str, Module], after: Mapping[str, Module]
) -> dict[str, set[str]]:
    """Select in each module that Yosys has built what was selected in the one from the same source."""
    carried = {}
    for name, module in after.items():
        source = rtlil.origin(name)
        old = before.get(name) or before.get(source) or before.get(f"$abstract{source}")
        if old is None or old.name not in selection:
            continue
        selected = selection[old.name]
        if selected == old.members:
            carried[name] = module.members
            continue
        places = {_origin_in_source(cell) for cell in old.cells.values() if cell.name in selected}
        rebuilt = [cell for cell in module.cells.values() if cell.name not in old.cells]
        carried[name] = (selected & module.members) | {
            c.name for c in rebuilt if _origin_in_source(c) in places
        }
    return carried


def _origin_in_source(cell: Cell) -> tuple[str, str | None, str | None]:
    """Yosys notes the wire of a $anyseq in the attribute `reg`."""
    return cell.type, cell.attributes.get("src"), cell.attributes.get("reg")
