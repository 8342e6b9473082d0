"""What a batch yields for each specification, and its row in the table of results."""

from dataclasses import dataclass, field
from typing import Any, Literal

from aigsynth.api.result import Result
from aigsynth.errors import Error, InputError, LimitError

_REPORTED = ("ands", "depth", "area", "levels", "total", "timed_out", "seconds")
"""The fields of the report that the table has too."""
COLUMNS = ("spec", "status", "output", *_REPORTED, "message")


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
