"""Where a run's remarks go: to the logger `aigsynth`, or to the command's terminal.

The command listens here directly, since `logging` takes a tenth of its start-up to import.
"""

from collections.abc import Callable

DEBUG, INFO, WARNING, ERROR = 10, 20, 30, 40
"""The levels of `logging`."""

listener: Callable[[int, str], None] | None = None


def tell(level: int, text: str) -> None:
    if listener is not None:
        listener(level, text)
    else:
        import logging

        logging.getLogger("aigsynth").log(level, "%s", text)


def note(text: str) -> None:
    tell(INFO, text)


def warn(text: str) -> None:
    tell(WARNING, text)
