"""From the cells of a table to its ports and cubes.

A table means what a PLA of type `fr` does: an input that is in no row is a don't-care.
"""

import re
from typing import NamedTuple

from aigsynth.formats.cubes import CubeTable, Row, check_disjoint, uncovered
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.ports import PortRequest, requested
from aigsynth.formats.source import MAX_PORTS, Source, counted, listed, quoted
from aigsynth.formats.spreadsheet.grid import BAR, BITS, BLANKS, BUS, VALUES, Line, grid, is_value
from aigsynth.model.interface import split_index

_BIT = re.compile(r"(\w+):([0-9]{1,6})")

_WIDEST_BUS = 1024
_MOST_VALUES = 50_000_000
"""Hexadecimal cells and wide buses hold more bits than their text has bytes."""


class _Column(NamedTuple):
    """`names` has the bits that the column's cells hold, most significant first."""

    place: int
    names: list[str]
    bus: int | None = None
    """The place at which its bus starts, if it is part of one."""


def parse(source: Source, request: PortRequest) -> ParsedFile:
    found = table(source, request)
    check_disjoint(source, found)
    network, total = found.network("fr"), 1 << len(found.inputs)
    missing = uncovered([row.inputs for row in found.rows])
    if missing is None:
        network.remarks.append(source.error("any input that is in no row is taken as a don't-care"))
    elif missing:
        count = f"{missing:,} of the {total:,} inputs" if total < 10**15 else "some inputs"
        fate = (
            "is in no row, and is taken as a don't-care"
            if missing == 1
            else "are in no row, and are taken as don't-cares"
        )
        network.remarks.append(source.error(f"{count} {fate}"))
    return network


def table(source: Source, request: PortRequest) -> CubeTable:
    (line, header), lines, delimiter = grid(source)
    columns, dividers = _columns(source, line, header, lines)
    names = [name for column in columns for name in column.names]
    source.limit(len(names) * len(lines), _MOST_VALUES, "values", line)
    outputs = _outputs(source, request, columns, dividers, line)
    # Lowest bit first is the order in which a bus becomes a vector in Verilog.
    keys = [
        (column.place, k) if column.bus is None else (column.bus, -column.place, -k)
        for column in columns
        for k in range(len(column.names))
    ]
    order = sorted(range(len(names)), key=keys.__getitem__)
    ins, outs = ([k for k in order if (names[k] in outputs) == side] for side in (False, True))
    rows = []
    for number, cells in lines:
        values = "".join([_value(source, column, cells, number, delimiter == BLANKS) for column in columns])
        rows.append(Row("".join([values[k] for k in ins]), "".join([values[k] for k in outs]), number))
    return CubeTable([names[k] for k in ins], [names[k] for k in outs], rows)


def _columns(
    source: Source, line: int, header: list[str], lines: list[Line]
) -> tuple[list[_Column], list[int]]:
    """The columns that hold ports, and the places of those that may divide inputs from outputs."""
    width = max(len(cells) for _, cells in [(line, header), *lines])
    source.limit(width * len(lines), _MOST_VALUES, "cells", line)
    header = header + [""] * (width - len(header))
    contents = [[cells[place] if place < len(cells) else "" for _, cells in lines] for place in range(width)]
    nameless = [not name and any(map(is_value, cells)) for name, cells in zip(header, contents, strict=True)]
    columns: list[_Column] = []
    bars: list[int] = []
    gaps: list[int] = []
    place = 0
    while place < width:
        name, cells, span = header[place], contents[place], 1
        if name in ("", BAR) and set(cells) <= {"", BAR}:
            (bars if BAR in (name, *cells) else gaps).append(place)
        elif not columns and _is_numbering(name, cells):
            pass
        elif name and name != BAR and _is_prose(name, cells):
            source.warn(f"column {quoted(name)} has no 0, 1 or x, and is skipped", line)
        elif name and name != BAR:
            while place + span < width and nameless[place + span]:
                span += 1
            bits = _bits(source, source.port_name(name, line), span, line)
            if len(bits) == span > 1:
                columns += [_Column(place + k, [bit], place) for k, bit in enumerate(bits)]
            else:
                columns.append(_Column(place, bits, place if len(bits) > 1 else None))
                span = 1
        elif nameless[place] or name:
            number, cell = next(
                (number, cell)
                for (number, _), cell in zip(lines, cells, strict=True)
                if is_value(cell) or (name and cell not in ("", BAR))
            )
            raise source.error(f"column {place + 1} has no name, yet it holds {quoted(cell)}", number)
        place += span
    _check_names(source, [name for column in columns for name in column.names], line)
    inner = [[k for k in places if columns[0].place < k < columns[-1].place] for places in (bars, gaps)]
    return columns, inner[0] or inner[1]


def _is_numbering(name: str, cells: list[str]) -> bool:
    """Whether a column only counts the rows. With two rows, only the lack of a name can tell."""
    counts = ([str(k) for k in range(start, start + len(cells))] for start in (0, 1))
    return (len(cells) > 2 or name in ("", "#")) and cells in counts


def _is_prose(name: str, cells: list[str]) -> bool:
    """Whether a column holds remarks. Numbers or single letters may be a port in another notation."""
    return (
        not BUS.fullmatch(name)
        and not any(map(is_value, cells))
        and any(re.search(r"[^\W\d_]{3}", cell) for cell in cells)
    )


def _bits(source: Source, name: str, span: int, line: int) -> list[str]:
    """The ports behind a name in the header. `span` counts its column and the nameless ones after it."""
    if bus := BUS.fullmatch(name):
        stem, high, low = bus[1], int(bus[2]), int(bus[3])
    elif span > 1 and split_index(name)[1] == span:
        stem, high, low = split_index(name)[0], span - 1, 0
    else:
        return [f"{bit[1]}[{bit[2]}]" if (bit := _BIT.fullmatch(name)) else name]
    source.limit(abs(high - low) + 1, _WIDEST_BUS, "bits in a bus", line)
    step = -1 if high >= low else 1
    return [f"{stem}[{index}]" for index in range(high, low + step, step)]


def _check_names(source: Source, names: list[str], line: int) -> None:
    source.limit(len(names), MAX_PORTS, "ports", line)
    seen = set()
    for name in names:
        if name in seen:
            raise source.error(f"two columns are called {quoted(name)}; rename one", line)
        seen.add(name)
    if not names:
        raise source.error("expected a header of names above the first row of values", line)


def _outputs(
    source: Source, request: PortRequest, columns: list[_Column], dividers: list[int], line: int
) -> set[str]:
    names = [name for column in columns for name in column.names]
    if request.names_outputs:
        return requested(names, source, request, "column")[0]
    if dividers and not any(dividers[0] < column.place < dividers[-1] for column in columns):
        return {name for column in columns if column.place > dividers[0] for name in column.names}
    raise source.error(
        f"cannot tell which columns are outputs, among: {listed(names, 40)}. "
        "Put one empty column or a | between the inputs and the outputs, or name them with --outputs",
        line,
    )


def _value(source: Source, column: _Column, cells: list[str], line: int, hexadecimal: bool) -> str:
    """A cell as 0, 1 or - for each of its bits. Only Logisim-evolution's text may be `hexadecimal`."""
    cell, width = cells[column.place] if column.place < len(cells) else "", len(column.names)
    if width == 1 and cell in VALUES:
        return VALUES[cell]
    text = cell.lower().removeprefix("'")
    if text in VALUES and (width == 1 or VALUES[text] == "-"):
        return VALUES[text] * width
    if len(text) == width and BITS.fullmatch(text):
        return "".join(map(VALUES.__getitem__, text))
    if hexadecimal and width > 1 and len(text) == (width + 3) // 4 and not text.strip("0123456789abcdefx-"):
        bits = "".join("----" if digit in "x-" else f"{int(digit, 16):04b}" for digit in text)
        if "1" not in bits[:-width]:
            return bits[-width:]
    expected = "0, 1 or x" if width == 1 else f"{counted(width, 'digit')} of 0, 1 or x"
    found = quoted(cell) if cell else "nothing"
    raise source.error(f"expected {expected} in column {quoted(column.names[0])}, found {found}", line)
