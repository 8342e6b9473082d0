"""The table of a batch's results: CSV with one line a row, in which users' text stays text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence

_BEFORE_FORMULA = re.compile(r'(?:^|(?<=;))(?=[ "]*[-+=@])')
"""At the start of a cell, or after a semicolon, at which spreadsheets split cells in much of Europe."""


def render(rows: Iterable[Sequence[object]]) -> bytes:
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerows(map(_cell, row) for row in rows)
    return stream.getvalue().encode()


def printable(text: str) -> str:
    """Tabs, line ends, terminal codes and bytes that are not UTF-8 are spelt as Python escapes them."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)


def _cell(value: object) -> object:
    """A leading apostrophe is how spreadsheets mark text."""
    return _BEFORE_FORMULA.sub("'", printable(value)) if isinstance(value, str) else value
