"""Who hears what the reading of a file has to say."""

from collections.abc import Iterable

from aigsynth.runtime import log


class Listener:
    """In the caller's own process, remarks go straight to the log. A worker's `Reporter` sends them there."""

    def note(self, text: str) -> None:
        log.note(text)

    def warn(self, text: str) -> None:
        log.warn(text)

    def has_read(self, paths: Iterable[str]) -> None:
        """These files are sources of Verilog, or were included by one."""


class Recorder(Listener):
    """Holds remarks back, for a reading that may be given up."""

    def __init__(self) -> None:
        self._notes: list[str] = []
        self._warnings: list[str] = []

    def note(self, text: str) -> None:
        self._notes.append(text)

    def warn(self, text: str) -> None:
        self._warnings.append(text)

    def replay(self, out: Listener) -> None:
        for text in self._warnings:
            out.warn(text)
        for text in self._notes:
            out.note(text)
