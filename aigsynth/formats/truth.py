"""Whole truth tables, one for each output, as in the `.truth` files of the IWLS contests.

The last digit of a line is the value for input 0, and the first input is the lowest bit of an input's
number, as in ABC's `read_truth`. The logic is a decision diagram with the last input on top.
"""

import re
from collections.abc import Sequence

from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import MAX_PORTS, Source, quoted
from aigsynth.logic.graph import FALSE, TRUE, Aig

MAX_ENTRIES = 1 << 24
"""In all tables together. Random ones need a gate for every three entries or so."""

_ONES, _KNOWN = str.maketrans("-", "0"), str.maketrans("01-", "110")


def parse(source: Source) -> ParsedFile:
    lines = [
        (line, code) for line, text in source.lines() if (code := text.partition("#")[0].strip().lower())
    ]
    if not lines:
        raise source.error("the file is empty; expected a truth table on each line", source.last_line)
    source.limit(len(lines), MAX_PORTS, "ports")
    # A table of only 0s and 1s could be hexadecimal too, so it takes a prefix, or a letter, to say so.
    is_hex = all(text.startswith("0x") for _, text in lines) or any(
        re.search("[a-f]", text) for _, text in lines
    )
    source.limit(
        sum(len(text.removeprefix("0x")) for _, text in lines) * (4 if is_hex else 1), MAX_ENTRIES, "entries"
    )
    tables: list[str] = []
    for line, text in lines:
        digits = text.removeprefix("0x") if is_hex else text
        if stray := digits.strip("0123456789abcdef" if is_hex else "01-") if digits else text:
            expected = "hexadecimal digits" if is_hex else "0, 1 or -"
            raise source.error(f"expected a truth table of {expected}, found {quoted(stray[0])}", line)
        table = f"{int(digits, 16):0{4 * len(digits)}b}" if is_hex else digits
        if tables and len(table) != len(tables[0]):
            raise source.error(f"expected {len(tables[0]):,} entries as above, found {len(table):,}", line)
        if len(table).bit_count() != 1:
            raise source.error(
                f"expected a power of two as the number of entries, found {len(table):,}", line
            )
        tables.append(table)
    inputs = [f"i{k}" for k in range(len(tables[0]).bit_length() - 1)]
    found = network(inputs, [(f"o{k}", table) for k, table in enumerate(tables)])
    found.named_outputs = False
    return found


def network(inputs: Sequence[str], tables: Sequence[tuple[str, str]]) -> ParsedFile:
    """A design from named tables of 0, 1 and -, which start with the value for the highest input."""
    aig = Aig()
    ports = [(name, aig.add_input()) for name in inputs]
    masks = [(1 << (1 << count)) - 1 for count in range(len(ports) + 1)]
    known: list[dict[int, int]] = [{0: FALSE} for _ in masks]

    def build(table: int, count: int) -> int:
        if table & 1:
            return build(table ^ masks[count], count) ^ TRUE
        if table not in known[count]:
            low, high = table & masks[count - 1], table >> (1 << (count - 1))
            known[count][table] = aig.mux(ports[count - 1][1], build(high, count - 1), build(low, count - 1))
        return known[count][table]

    outputs = [(name, build(int(table.translate(_ONES), 2), len(ports))) for name, table in tables]
    care = [build(int(table.translate(_KNOWN), 2), len(ports)) for _, table in tables]
    return ParsedFile(aig, ports, outputs, care=care)
