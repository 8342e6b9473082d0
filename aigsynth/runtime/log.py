"""Where a run's remarks go: to the logger `aigsynth`, or to the command's terminal.

The command listens here directly, since `logging` takes a tenth of its start-up to import.
"""

from collections.abc import Callable
from contextvars import ContextVar

DEBUG, INFO, WARNING, ERROR = 10, 20, 30, 40
"""The levels of `logging`."""

listener: Callable[[int, str], None] | None = None
subject: ContextVar[str | None] = ContextVar("subject", default=None)
"""In a batch, the specification that this thread works on. Its remarks begin with that, and its notes
count as details."""


def tell(level: int, text: str) -> None:
    if (name := subject.get()) is not None:
        level, text = DEBUG if level == INFO else level, f"{name}: {text.removeprefix(f'{name}: ')}"
    if listener is not None:
        listener(level, text)
    else:
        import logging

        logging.getLogger("aigsynth").log(level, "%s", text)


def note(text: str) -> None:
    tell(INFO, text)


def warn(text: str) -> None:
    tell(WARNING, text)
