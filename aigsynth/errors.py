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

    def __init__(self, message: str, still_open: str = "") -> None:
        super().__init__(message)
        self.still_open = still_open
        """The sentence of the message that names the outputs that have no logic yet, if it has one."""


class DepthLimitError(LimitError):
    """No circuit was found within the depth that was asked for. This too is known only as a `LimitError`."""

    def __init__(self, finding: str, depth: int, needs_time: bool, dash: str = "--") -> None:
        """`depth` is the least that was reached, and `dash` what the names of options start with."""
        super().__init__(finding, depth, needs_time, dash)
        self.finding, self.depth, self.needs_time, self._dash = finding, depth, needs_time, dash

    def __str__(self) -> str:
        longer = f"a longer {self._dash}timeout" if self.needs_time else f"{self._dash}effort max"
        return f"{self.finding}. Try {longer}, or {self._dash}max-depth {self.depth}."


class ImpossibleError(InputError):
    """The rules cannot always be met, and the job was strict. The cause says where, and which clash."""


class InternalError(Error):
    """A proof failed or a worker died. Nothing was written."""
