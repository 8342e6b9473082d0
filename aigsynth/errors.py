"""The errors that aigsynth raises on purpose."""


class Error(Exception):
    """The base of every error below."""


class InputError(Error):
    """A file, name or option is wrong. `file` and `line` say where, when that is known."""

    def __init__(self, cause: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, file, line)
        self.cause, self.file, self.line = cause, file, line

    def __str__(self) -> str:
        place = ":".join(str(part) for part in (self.file, self.line) if part is not None)
        return f"{place}: {self.cause}" if place else self.cause


class LimitError(Error):
    """Time or memory ran out before there was a proved result."""


class TimeLimitError(LimitError):
    """The limit was the timeout. Callers outside the package know this only as a `LimitError`."""


class DepthLimitError(LimitError):
    """No circuit was found within the depth that was asked for. This too is known only as a `LimitError`."""


class InternalError(Error):
    """A proof failed or a worker died. Nothing was written."""
