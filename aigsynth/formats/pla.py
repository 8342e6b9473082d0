"""Berkeley PLA tables with binary inputs, as a design of any `.type` or as a relation.

Each output is built as the plain sum of its rows, so the two levels can be read back from the graph.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from aigsynth.aig.graph import FALSE, TRUE, Aig
from aigsynth.formats.names import Namespace
from aigsynth.formats.parsed import ParsedFile, Port, cube
from aigsynth.formats.source import MAX_GATES, MAX_PORTS, Source, counted, quoted
from aigsynth.model.relation import Relation

_TYPES = ("f", "fd", "fr", "fdr", "r", "dr", "esop")
_SYNONYMS = str.maketrans("234", "-~1", "|")
_CUBE_CHARACTERS = "01234-~| \t"
_COMMENT = re.compile(r"(^[01234~|\s-]*+|\s)#.*")
"""A name may hold a `#`, as active-low signals do."""
_SKIPPED = (".phase", ".pair", ".model", ".name")
_MULTI_VALUED = (".mv", ".label", ".symbolic", ".symbolic-output", ".kiss")


class _Row(NamedTuple):
    inputs: str
    outputs: str
    line: int


@dataclass
class _Table:
    counts: dict[str, int] = field(default_factory=dict)
    labels: dict[str, list[str]] = field(default_factory=dict)
    lines: dict[str, int] = field(default_factory=dict)
    type: str = "fd"
    rows: list[_Row] = field(default_factory=list)


def parse(source: Source) -> ParsedFile:
    table, aig = _table(source), Aig()
    inputs = [(name, aig.add_input()) for name in _names(source, table, ".i", ".ilb")]
    names = _names(source, table, ".o", ".ob")
    if table.type in ("fr", "fdr"):
        _check_disjoint(source, table.rows, names)
    meant = "1" * (table.type[0] in "fe") + "0" * ("r" in table.type) + "-" * ("d" in table.type)
    covers: dict[str, list[list[int]]] = {value: [[] for _ in names] for value in "10-"}
    lits, marks = [lit for _, lit in inputs], re.compile(f"[{meant}]")
    for row in table.rows:
        if found := list(marks.finditer(row.outputs)):
            product = cube(aig, lits, row.inputs)
            for mark in found:
                covers[mark[0]][mark.start()].append(product)
    outputs, care = [], []
    for name, ones, zeros, dashes in zip(names, *covers.values(), strict=True):
        on = _parity(aig, ones) if table.type == "esop" else aig.any_(ones)
        off = aig.any_(zeros)
        outputs.append((name, on if "1" in meant else off ^ 1))
        care.append(aig.and_(aig.or_(on, off) if "10" in meant else TRUE, aig.any_(dashes) ^ 1))
    return ParsedFile(aig, inputs, outputs, care=care, named_outputs=".ob" in table.labels)


def parse_relation(source: Source) -> Relation:
    """Each row allows its outputs for its inputs, and `-` stands for either value on both sides."""
    table, aig = _table(source), Aig()
    inputs: list[Port] = [(name, aig.add_input()) for name in _names(source, table, ".i", ".ilb")]
    outputs: list[Port] = [(name, aig.add_input()) for name in _names(source, table, ".o", ".ob")]
    xs, ys = [lit for _, lit in inputs], [lit for _, lit in outputs]
    choices: dict[str, list[int]] = {}
    for row in table.rows:
        choices.setdefault(row.inputs, []).append(cube(aig, ys, row.outputs.replace("~", "-")))
    root = aig.any_([aig.and_(cube(aig, xs, pattern), aig.any_(cubes)) for pattern, cubes in choices.items()])
    return Relation.extract(aig, inputs, outputs, root)


def _parity(aig: Aig, lits: list[int]) -> int:
    while len(lits) > 2:
        lits = [*map(aig.xor, lits[::2], lits[1::2]), *lits[len(lits) & ~1 :]]
    return reduce(aig.xor, lits, FALSE)


def _table(source: Source) -> _Table:
    table, ended = _Table(), False
    pieces: list[str] = []
    start = filled = 0
    for line, text in _statements(source, table):
        if text[0] == ".":
            if pieces:
                break
            if ended := text.split()[0] in (".e", ".end"):
                break
            _directive(source, table, text.split(), line)
        elif ".i" in table.counts and ".o" in table.counts:
            start = start if pieces else line
            pieces.append("".join(text.translate(_SYNONYMS).split()))
            filled += len(pieces[-1])
            if filled >= table.counts[".i"] + table.counts[".o"]:
                table.rows.append(_row(source, table, pieces, start))
                pieces, filled = [], 0
        elif table.counts or not text.strip(_CUBE_CHARACTERS):
            raise source.error(f"expected .i and .o before the first cube, found {quoted(text)}", line)
    if pieces:
        _row(source, table, pieces, start)
    _check_complete(source, table, ended)
    return table


def _statements(source: Source, table: _Table) -> Iterator[tuple[int, str]]:
    """The lines without comments, short of those that go on with an unfinished `.ilb` or `.ob`."""
    labels: list[str] = []
    wanted = 0
    for line, text in source.lines():
        if "#" in text:
            text = _COMMENT.sub(r"\1", text).rstrip()
        if not text:
            continue
        if text[0] == ".":
            keyword, *labels = text.removesuffix("\\").split()
            wanted = 0
            if keyword in (".ilb", ".ob"):
                if keyword in table.labels:
                    raise source.error(f"expected one {keyword}, found a second", line)
                table.labels[keyword], table.lines[keyword] = labels, line
                wanted = table.counts.get(keyword[:2], 0)
                continue
        elif len(labels) < wanted and text.strip(_CUBE_CHARACTERS):
            labels += text.removesuffix("\\").split()
            continue
        wanted = 0
        yield line, text


def _directive(source: Source, table: _Table, words: list[str], line: int) -> None:
    keyword, value = words[0], " ".join(words[1:])
    if keyword in (".i", ".o", ".p"):
        count = source.number(value, f"a number after {keyword}", line)
        source.limit(count, *((MAX_GATES, "cubes") if keyword == ".p" else (MAX_PORTS, "ports")), line)
        if table.counts.setdefault(keyword, count) != count:
            raise source.error(f"{keyword} was {table.counts[keyword]}, and now it is {count}", line)
        table.lines[keyword] = line
    elif keyword == ".type":
        if value.lower() not in _TYPES:
            raise source.error(f"expected a .type among {', '.join(_TYPES)}, found {quoted(value)}", line)
        table.type = value.lower()
    elif keyword in _MULTI_VALUED:
        raise source.error(f"{keyword} makes a multi-valued PLA, which is not supported", line)
    elif keyword not in _SKIPPED:
        raise source.error(f"expected a PLA directive, found {quoted(keyword)}", line)


def _row(source: Source, table: _Table, pieces: list[str], line: int) -> _Row:
    text, ins, outs = "".join(pieces), table.counts[".i"], table.counts[".o"]
    if len(text) != ins + outs:
        expected = f"{counted(ins, 'input value')} and {counted(outs, 'output value')}"
        raise source.error(f"bad cube {quoted(pieces[0])}: expected {expected}", line)
    if stray := text[:ins].strip("01-") or text[ins:].strip("01-~"):
        raise source.error(f"bad cube {quoted(text)}: expected 0, 1 or -, found {quoted(stray[0])}", line)
    return _Row(text[:ins], text[ins:], line)


def _check_complete(source: Source, table: _Table, ended: bool) -> None:
    for keyword in (".i", ".o"):
        if keyword not in table.counts:
            raise source.error(f"the file is empty or truncated: expected {keyword}", source.last_line)
    promised = table.counts.get(".p", 0)
    if len(table.rows) < promised:
        counts = f".p says {counted(promised, 'cube')} and the file has {len(table.rows):,}"
        if not ended:
            raise source.error(f"the file is truncated: {counts}", source.last_line)
        source.warn(counts, table.lines[".p"])
    elif not (table.rows or ended or ".p" in table.counts):
        raise source.error("the file is truncated: expected cubes, or .e", source.last_line)


def _names(source: Source, table: _Table, size: str, keyword: str) -> list[str]:
    count, names, line = table.counts[size], table.labels.get(keyword, []), table.lines.get(keyword)
    if len(names) > count:
        raise source.error(f"expected {counted(count, 'name')} after {keyword}, found {len(names):,}", line)
    space = Namespace(names)
    for name in names:
        if space.claim(source.port_name(name, line)) != name:
            raise source.error(f"{keyword} has the name {quoted(name)} twice", line)
    if names and len(names) < count:
        source.warn(f"{keyword} names only the first {len(names):,} of {count:,} columns", line)
    return names + [space.invent(f"{size[1]}{index}") for index in range(len(names), count)]


def _check_disjoint(source: Source, rows: list[_Row], names: list[str]) -> None:
    """Refuse an input that one row turns ON and another OFF.

    Minterms meet only their equals, which a dictionary finds. Each wider row is held against all
    rows at once, with one bit for each row.
    """

    def clash(first: _Row, second: _Row) -> None:
        for name, a, b in zip(names, first.outputs, second.outputs, strict=True):
            if a + b in ("01", "10"):
                early, late = sorted((first.line, second.line))
                cause = f"the ON and OFF sets of output {quoted(name)} overlap, here and on line {early}"
                raise source.error(cause, late)

    def opposites(patterns: list[str]) -> list[dict[str, int]]:
        """For each column and value, the rows that have the other value there."""
        zeros, ones = str.maketrans("01-~", "1000"), str.maketrans("-~", "00")
        columns = ("".join(column)[::-1] for column in zip(*patterns, strict=True))
        return [{"1": int(text.translate(zeros), 2), "0": int(text.translate(ones), 2)} for text in columns]

    def opposed(columns: list[dict[str, int]], pattern: str) -> int:
        found = 0
        for column, value in zip(columns, pattern, strict=True):
            if value in column:
                found |= column[value]
        return found

    groups: dict[str, dict[str, _Row]] = {}
    for row in rows:
        groups.setdefault(row.inputs, {}).setdefault(row.outputs, row)
    for group in (group for group in groups.values() if len(group) > 1):
        for column in zip(*group, strict=True):
            if "0" in column and "1" in column:
                members = list(group.values())
                clash(members[column.index("0")], members[column.index("1")])
    if wide := [row for row in rows if "-" in row.inputs]:
        ins, outs = opposites([row.inputs for row in rows]), opposites([row.outputs for row in rows])
        for row in wide:
            if others := opposed(outs, row.outputs) & ~opposed(ins, row.inputs):
                clash(row, rows[(others & -others).bit_length() - 1])
