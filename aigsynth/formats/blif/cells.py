"""Yosys's own gates and flip-flops, such as `$_AND_` and `$_DFFE_PP_`, which its BLIF uses undefined.

A gate becomes a table. A flip-flop's name spells its polarities and its reset value, in the order
that Yosys's `help` gives them.
"""

import re
from collections.abc import Mapping
from dataclasses import replace

from aigsynth.formats.blif.syntax import Instance, Model, Table
from aigsynth.formats.source import Source, listed, quoted
from aigsynth.logic.yosys_gates import GATES
from aigsynth.model.register import Control, Register, kind_of

_SPELLINGS = {
    "DFF": ("C", "CRV"),
    "DFFE": ("CE", "CRVE"),
    "ALDFF": ("CL",),
    "ALDFFE": ("CLE",),
    "DFFSR": ("CSR",),
    "DFFSRE": ("CSRE",),
    "SDFF": ("CRV",),
    "SDFFE": ("CRVE",),
    "SDFFCE": ("CRVE",),
    "DLATCH": ("E", "ERV"),
    "DLATCHSR": ("ESR",),
    "SR": ("SR",),
}
"""The pin that each letter of a name gives the polarity of. V is the reset value."""


def flip_flop(name: str) -> Register[str] | None:
    """The register that a cell is, with its pins for signals. A set-reset latch has no D, and loads a 1."""
    if name == "$_FF_":
        return Register("", "Q", "D")
    found = re.fullmatch(r"\$_([A-Z]+)_([NP01]+)_", name)
    family, letters = found.groups() if found else ("", "")
    pins = next((pins for pins in _SPELLINGS.get(family, ()) if len(pins) == len(letters)), "")
    if not pins or any((pin == "V") != letter.isdigit() for pin, letter in zip(pins, letters, strict=True)):
        return None
    levels = {pin: letter in "P1" for pin, letter in zip(pins, letters, strict=True)}
    clock = pins[0]
    kind = kind_of(clock == "C", levels.pop(clock))
    loads: dict[str, str | bool] = {"R": levels.get("V", False), "S": True, "L": "AD"}
    controls: list[Control[str]] = [
        Control(pin, levels[pin], loads.get(pin), pin != "E" and not family.startswith("SDFF"))
        for pin in ("ER" if family == "SDFFCE" else "RSLE")
        if pin in levels
    ]
    data = "" if family == "SR" else "D"
    return Register("", "Q", data, kind=kind, clock=clock, controls=tuple(controls), cell=name)


def cell_for(latch: Register[str]) -> str | None:
    """The cell for a latch with asynchronous controls, if one fits. No cell has an initial value."""
    if latch.initial is not None or latch.synchronous:
        return None
    family, values = "DFF" if latch.is_flip_flop else "DLATCH", [each.value for each in latch.controls]
    levels = [latch.kind in ("re", "ah"), *(each.level for each in reversed(latch.controls))]
    letters = "".join("NP"[level] for level in levels)
    match values:
        case [False, True]:
            return f"$_{family}SR_{letters}_"
        case [bool(value)]:
            return f"$_{family}_{letters}{value:d}_"
        case [str()] if latch.is_flip_flop:
            return f"$_ALDFF_{letters}_"
    return None


def advice(name: str) -> str:
    """How to get rid of an instance of a model that has no logic here."""
    if name in ("$_TBUF_", "$tribuf"):
        return "turn it into logic with Yosys's 'tribuf -logic' before write_blif"
    if name.startswith("$") and not name.startswith("$paramod"):
        return "map it to gates with Yosys's 'synth' or 'techmap' before write_blif"
    return (
        "if it is a library cell, map it to .names tables first, with: aigsynth yosys -p "
        "'read_liberty -ignore_miss_func CELLS.lib; read_blif IN.blif; synth -flatten -top TOP; "
        "write_blif OUT.blif'"
    )


def expand(source: Source, library: Mapping[str, Model], model: Model) -> None:
    """Turn the model's instances of these cells into tables and latches, unless the file defines them."""
    instances, model.instances = model.instances, []
    for instance in instances:
        name, _, line = instance
        if name in library and not library[name].blackbox:
            model.instances.append(instance)
        elif name in GATES:
            inputs, rows = GATES[name]
            pins = _pins(source, instance, [*inputs, "Y"])
            model.tables.append((pins["Y"], Table([pins[pin] for pin in inputs], rows.split(), line)))
        elif latch := flip_flop(name):
            pins = _pins(source, instance, [*latch.steering, *filter(None, [latch.next]), "Q"])
            if not latch.next:
                pins[""] = model.add_table(None, [], ["1"], line)
            model.latches.append(replace(latch.map(pins.__getitem__), line=line))
        elif name != "$scopeinfo":
            model.instances.append(instance)
    model.latches.sort(key=lambda latch: latch.line or 0)


def _pins(source: Source, instance: Instance, wanted: list[str]) -> dict[str, int]:
    if sorted(pin for pin, _ in instance.pins) != sorted(wanted):
        raise source.error(f"expected the pins {listed(wanted)} on {quoted(instance.model)}", instance.line)
    return dict(instance.pins)
