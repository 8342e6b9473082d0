"""Find the cells of a table in text: its delimiter, its header and its rows.

The header is the row above the first row of values, and whatever comes before it is a title.
"""

import csv
import re
from collections.abc import Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from aigsynth.formats.source import Source

VALUES = {
    word: value
    for value, words in (("0", "0 0.0 0,0 0.00 0,00 false f"), ("1", "1 1.0 1,0 1.00 1,00 true t"))
    for word in words.split()
} | dict.fromkeys("x-?*\N{EN DASH}\N{EM DASH}\N{MINUS SIGN}\N{MULTIPLICATION SIGN}", "-")
BAR = "|"
BLANKS = " "
"""Stands for any run of white space between cells, as in Logisim-evolution's text export."""
_DELIMITERS = (BAR, "\t", BLANKS, ",", ";")
"""The first wins a tie."""
BITS = re.compile(r"[01xX?-]+")
BUS = re.compile(r"(.+)\[([0-9]{1,6})(?:\.\.|:)([0-9]{1,6})\]")
HEXADECIMAL = re.compile("[0-9a-fA-FxX-]+")
_COMMENT = re.compile(r"(?:^|\s)#.*")
_FAULT = re.compile(r"#(?:N/?[AVD]\b|[^\sa-z#]+[!?]|##+$)")
"""How spreadsheets show a formula that failed, as in `#REF!`. A row that starts so is no comment."""
_RULE = re.compile(r"[~_=][~_=|+\s-]*+|(?=(?>.*?---))[|+:\s-]*+")
_MOST_TITLE_ROWS = 200
"""The header is sought in this many rows, since that is done once for each delimiter."""

Line = tuple[int, list[str]]


class Grid(NamedTuple):
    header: Line
    rows: list[Line]
    delimiter: str


def grid(source: Source) -> Grid:
    delimiter, start = _layout(source)
    (line, header), *lines = islice(_lines(source, delimiter), start, None)
    lines[1:] = [(number, cells) for number, cells in lines[1:] if cells != header]
    while len(lines) > 1 and not any(is_value(cell) or HEXADECIMAL.fullmatch(cell) for cell in lines[-1][1]):
        source.warn("this row has no values, and is skipped", lines.pop()[0])
    if delimiter == BLANKS:
        lines = [(number, _with_bars_of(header, cells)) for number, cells in lines]
    return Grid((line, header), lines, delimiter)


def _layout(source: Source) -> tuple[str, int]:
    """The delimiter that gives a row the most values, and how many rows then come before the header."""
    choices = []
    for delimiter in (each for each in _DELIMITERS if each in source.text or each == BLANKS):
        lines = list(islice(_lines(source, delimiter, strict=False), _MOST_TITLE_ROWS))
        first = next((k for k in range(1, len(lines)) if _is_data(lines[k][1], lines[k - 1][1])), None)
        if first is not None:
            found = [is_value(cell) for cell in lines[first][1] if cell not in ("", BAR)]
            choices.append(((found.count(True), -found.count(False)), delimiter, first - 1, lines))
    if not choices:
        cause = "expected a truth table: a header of names, and under it rows of 0, 1 and x"
        raise source.error(cause, source.last_line)
    _, delimiter, start, lines = max(choices, key=lambda choice: choice[0])
    line, header = lines[start]
    if all(BITS.fullmatch(cell) for cell in header if cell not in ("", BAR)) and _has_digit(header):
        raise source.error("expected a header of names above the first row of values", line)
    if start and [not cell for cell in lines[start - 1][1]] == [not cell for cell in header]:
        source.warn(f"this row is taken as the header, and line {lines[start - 1][0]} as a title", line)
    return delimiter, start


def _lines(source: Source, delimiter: str, strict: bool = True) -> Iterator[Line]:
    """The cells of each row that has any, without comments and rules. A `|` is a cell of its own."""
    if delimiter in (BLANKS, BAR):
        for line, text in source.lines():
            text = text if _FAULT.match(text) else _COMMENT.sub("", text).strip()
            if text and not _RULE.fullmatch(text):
                cells = text.replace(BAR, " | ").split() if delimiter == BLANKS else text.split(BAR)
                if text.count(BAR) > 1 if delimiter == BAR else text[0] != BAR:
                    yield line, [cell.strip().strip('"') for cell in cells]
        return
    texts = (found[0] for found in re.finditer(r".*\n?", source.text))
    reader = csv.reader(texts, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            cells = [" ".join(cell.split()) for cell in row]
            if any(len(cell) > 1 and BAR in cell for cell in cells):
                cells = list(chain.from_iterable(map(_split_at_bar, cells)))
            filled = [cell for cell in cells if cell]
            is_comment = bool(filled) and filled[0].startswith("#") and len(filled[0]) > 1
            is_comment = is_comment and not (_FAULT.match(filled[0]) and _has_digit(filled))
            if filled and not is_comment and not all(map(_RULE.fullmatch, filled)):
                yield reader.line_num, cells
    except csv.Error as error:
        if strict:
            raise source.error(f"the table is damaged: {error}", reader.line_num) from None


def _split_at_bar(cell: str) -> list[str]:
    return [part.strip() for part in re.split(r"(\|)\|*", cell) if part.strip()] or [""]


def _with_bars_of(header: list[str], cells: list[str]) -> list[str]:
    """Put in the bars that a row leaves out."""
    if BAR not in cells:
        for place in (place for place, cell in enumerate(header) if cell == BAR):
            cells.insert(place, BAR)
    return cells


def is_value(cell: str) -> bool:
    return cell.lower().removeprefix("'") in VALUES or bool(BITS.fullmatch(cell))


def _has_digit(cells: Sequence[str]) -> bool:
    return any(cell[:1] in ("0", "1") and is_value(cell) for cell in cells)


def _is_data(cells: list[str], above: list[str]) -> bool:
    """Whether a row holds values. Most cells decide, so a typo or a header such as `x,y` does no harm."""
    filled, names = ([cell for cell in row if cell not in ("", BAR)] for row in (cells, above))
    if len(names) < 2 or len(filled) < 2:
        return False
    if any(map(BUS.fullmatch, names)) and all(HEXADECIMAL.fullmatch(cell) for cell in filled):
        return True
    return 2 * sum(map(is_value, filled)) + _has_digit(filled) > len(filled)
