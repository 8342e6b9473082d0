"""A table of cubes, which is what PLA and CSV files hold, and the logic that it stands for.

Each output is built as the plain sum of its rows, so the two levels can be read back from the graph.
"""

import re
from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

from aigsynth.formats.parsed import ParsedFile, cube
from aigsynth.formats.source import Source, quoted
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.relation import Relation

_MOST_VISITS = 1_000_000
"""Rows that `uncovered` may look at, beyond a few passes: about a third of a second."""


class Row(NamedTuple):
    inputs: str
    outputs: str
    line: int


class CubeTable(NamedTuple):
    inputs: list[str]
    outputs: list[str]
    rows: list[Row]

    def network(self, kind: str) -> ParsedFile:
        """The design that a PLA of this `.type` would be."""
        aig = Aig()
        inputs = [(name, aig.add_input()) for name in self.inputs]
        meant = "1" * (kind[0] in "fe") + "0" * ("r" in kind) + "-" * ("d" in kind)
        covers: dict[str, list[list[int]]] = {value: [[] for _ in self.outputs] for value in "10-"}
        lits, marks = [lit for _, lit in inputs], re.compile(f"[{meant}]")
        for row in self.rows:
            if found := list(marks.finditer(row.outputs)):
                product = cube(aig, lits, row.inputs)
                for mark in found:
                    covers[mark[0]][mark.start()].append(product)
        outputs, care = [], []
        for name, ones, zeros, dashes in zip(self.outputs, *covers.values(), strict=True):
            on = _parity(aig, ones) if kind == "esop" else aig.any_(ones)
            off = aig.any_(zeros)
            outputs.append((name, on if "1" in meant else off ^ 1))
            care.append(aig.and_(aig.or_(on, off) if "10" in meant else TRUE, aig.any_(dashes) ^ 1))
        return ParsedFile(aig, inputs, outputs, care=care)

    def relation(self) -> Relation:
        """Each row allows its outputs for its inputs, and `-` stands for either value on both sides."""
        aig = Aig()
        inputs, outputs = (
            [(name, aig.add_input()) for name in names] for names in (self.inputs, self.outputs)
        )
        xs, ys = [lit for _, lit in inputs], [lit for _, lit in outputs]
        choices: dict[str, list[int]] = {}
        for row in self.rows:
            choices.setdefault(row.inputs, []).append(cube(aig, ys, row.outputs.replace("~", "-")))
        root = aig.any_(
            [aig.and_(cube(aig, xs, pattern), aig.any_(cubes)) for pattern, cubes in choices.items()]
        )
        return Relation.extract(aig, inputs, outputs, root)


def _parity(aig: Aig, lits: list[int]) -> int:
    while len(lits) > 2:
        lits = [*map(aig.xor, lits[::2], lits[1::2]), *lits[len(lits) & ~1 :]]
    return reduce(aig.xor, lits, FALSE)


def uncovered(patterns: Sequence[str]) -> int | None:
    """How many input values none of the cubes covers, or None if that is hard to count."""
    width, distinct = len(patterns[0]), list(dict.fromkeys(patterns))
    if not any("-" in pattern for pattern in distinct):
        return (1 << width) - len(distinct)
    fixed, ones = str.maketrans("01-", "110"), str.maketrans("-", "0")
    cubes = [(int(pattern.translate(fixed), 2), int(pattern.translate(ones), 2)) for pattern in distinct]
    count, visits, stack = 0, _MOST_VISITS + 20 * len(cubes), [(cubes, width)]
    while stack and visits > 0:
        cubes, free = stack.pop()
        visits -= 3 * len(cubes) + 10
        if not cubes:
            count += 1 << free
        elif shortest := min((mask for mask, _ in cubes), key=int.bit_count):
            split = 1 << (shortest.bit_length() - 1)
            for side in (0, split):
                half = [(mask & ~split, value) for mask, value in cubes if not mask & split & (value ^ side)]
                stack.append((half, free - 1))
    return None if stack else count


def check_disjoint(source: Source, table: CubeTable) -> None:
    """Refuse an input that one row turns ON and another OFF.

    Minterms meet only their equals, which a dictionary finds. Each wider row is held against all
    rows at once, with one bit for each row.
    """

    _, names, rows = table

    def clash(first: Row, second: Row) -> None:
        for name, a, b in zip(names, first.outputs, second.outputs, strict=True):
            if a + b in ("01", "10"):
                early, late = sorted((first.line, second.line))
                raise source.error(
                    f"the ON and OFF sets of output {quoted(name)} overlap, here and on line {early}: "
                    "the two rows conflict. If they are alternatives, give --pla-relation",
                    late,
                )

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

    groups: dict[str, dict[str, Row]] = {}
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
