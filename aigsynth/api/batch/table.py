"""What a batch yields for each specification, and the table that lists these items.

The table is CSV with one line for each row, escaped so that no spreadsheet takes a name for a formula.
"""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

from aigsynth.api.result import Result
from aigsynth.errors import Error, InputError, LimitError

_REPORTED = ("ands", "depth", "area", "levels", "total", "timed_out", "seconds")
"""The fields of the report that the table has too."""
COLUMNS = ("spec", "status", "output", *_REPORTED, "message")

_BEFORE_FORMULA = re.compile(r'(?:^|(?<=;))(?=[ "]*[-+=@])')
"""At the start of a cell, or after a semicolon, at which spreadsheets split cells in much of Europe."""


@dataclass(frozen=True, kw_only=True)
class BatchItem:
    """How one specification of a batch has ended."""

    spec: str
    """Its path, as it was given."""
    output: str | None = None
    """The path of its circuit, unless there is an error."""
    report: dict[str, Any] | None = field(default=None, repr=False)
    """What `Result.report` gives. For a file that was skipped, it is that of the run that made it."""
    result: Result | None = None
    """None if the file was skipped, or if there is an error."""
    error: Error | None = None

    @property
    def status(self) -> Literal["proved", "skipped", "invalid", "unsolved", "failed"]:
        """The last three stand for an InputError, a LimitError and an InternalError."""
        if self.error is None:
            return "skipped" if self.result is None else "proved"
        if isinstance(self.error, InputError):
            return "invalid"
        return "unsolved" if isinstance(self.error, LimitError) else "failed"


def row(spec: str, item: BatchItem | None) -> list[object]:
    """The values for `COLUMNS`. There is no item if the batch stopped before this file ended."""
    if item is None:
        return [spec, "pending", *[None] * (len(COLUMNS) - 2)]
    report = item.report or {}
    message = str(item.error or " | ".join(report.get("warnings", ())))
    return [spec, item.status, item.output, *map(report.get, _REPORTED), message]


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
