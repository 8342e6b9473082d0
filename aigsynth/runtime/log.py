"""Where a run's remarks go: to the logger `aigsynth`, or to a listener.

The command and the Yosys pass set `listener`, since `logging` would take a tenth of their start-up to
import. In a worker, the listener sends each remark to the supervisor.
"""

import contextlib
from collections.abc import Callable, Iterator
from contextvars import ContextVar

DEBUG, INFO, WARNING, ERROR = 10, 20, 30, 40
"""The levels of `logging`."""

listener: Callable[[int, str], None] | None = None
subject: ContextVar[str | None] = ContextVar("subject", default=None)
"""In a batch, the specification that this thread works on. Its remarks get this name in front, and its
notes are lowered to DEBUG."""

Remark = tuple[int, str]
_held: ContextVar[list[Remark] | None] = ContextVar("held", default=None)


@contextlib.contextmanager
def held_back() -> Iterator[list[Remark]]:
    """Collect this thread's remarks in place of logging them, for work that may be given up."""
    token = _held.set(remarks := list[Remark]())
    try:
        yield remarks
    finally:
        _held.reset(token)


def replay(remarks: list[Remark]) -> None:
    for remark in remarks:
        tell(*remark)


def tell(level: int, text: str) -> None:
    if (remarks := _held.get()) is not None:
        remarks.append((level, text))
        return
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
