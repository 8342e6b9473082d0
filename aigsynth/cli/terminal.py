"""Everything that the command says, on standard error: live on a terminal, plain lines in a pipe."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import TYPE_CHECKING

from aigsynth.api import summary
from aigsynth.api.progress import Progress
from aigsynth.cli.streams import say
from aigsynth.runtime import log

if TYPE_CHECKING:
    import rich.progress

_LIVE_AFTER, _LIVE_INTERVAL = 0.5, 0.1
"""In seconds. A short run shows no live line, and does not pay for importing rich."""
_PLAIN_INTERVAL = 5.0
"""Seconds between lines in a pipe: enough to show life in a log, and too few to fill it."""


class Terminal:
    """Shows the run's remarks, and is the run's `progress` callback."""

    def __init__(self, level: int) -> None:
        self.level = level
        self._is_live = sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb"
        self._bar: rich.progress.Progress | None = None
        self._shown = 0.0
        self._state: tuple[str, str, int | None] | None = None

    @contextlib.contextmanager
    def listening(self) -> Iterator[None]:
        log.listener = self.tell
        try:
            yield
        finally:
            log.listener = None
            if self._bar is not None:
                with contextlib.suppress(OSError):
                    self._bar.stop()
                self._bar = None

    def tell(self, level: int, text: str) -> None:
        if level < self.level:
            return
        line = f"warning: {text}" if level == log.WARNING else text
        if self._bar is None:
            say(line)
        else:
            self._bar.console.out(line, highlight=False)

    def show(self, progress: Progress) -> None:
        if self.level > log.INFO:
            return
        waited, state = progress.seconds - self._shown, (progress.phase, progress.step, progress.ands)
        is_news = self.level == log.DEBUG and state != self._state
        if is_news or (not self._is_live and waited >= _PLAIN_INTERVAL):
            self._shown, self._state = progress.seconds, state
            self.tell(log.INFO, f"[{progress.seconds:6.1f} s] {summary.status(progress)}")
        if self._is_live and progress.seconds >= _LIVE_AFTER and waited >= _LIVE_INTERVAL:
            self._shown = progress.seconds
            self._draw(progress)

    def _draw(self, progress: Progress) -> None:
        if self._bar is None:
            self._bar = _new_bar()
            self._bar.start()
        self._bar.update(
            self._bar.task_ids[0],
            description=summary.status(progress),
            seconds=progress.seconds,
            refresh=True,
        )


def _new_bar() -> "rich.progress.Progress":
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn
    from rich.table import Column

    bar = Progress(
        SpinnerColumn(),
        TextColumn("{task.fields[seconds]:.0f} s", style="cyan"),
        TextColumn("{task.description}", markup=False, table_column=Column(overflow="fold")),
        console=Console(stderr=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
    )
    bar.add_task("", total=None, seconds=0)
    return bar
