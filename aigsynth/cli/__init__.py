"""The command's entry point. It takes over the signals before it imports anything that is slow."""

import contextlib
import os
import signal
import sys
from typing import NoReturn

__all__ = ["main"]

_INTERRUPTED = 130
_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def main() -> NoReturn:
    for number in _STOP_SIGNALS:
        under_nohup = number == signal.SIGHUP and signal.getsignal(number) == signal.SIG_IGN
        if not under_nohup:
            signal.signal(number, _interrupt)
    try:
        from aigsynth.runtime import launch

        with contextlib.nullcontext() if sys.argv[1:2] in (["plugin"], ["yosys"]) else launch.early():
            from aigsynth.cli.dispatch import dispatch

            sys.exit(dispatch(sys.argv[1:]))
    except KeyboardInterrupt:
        with contextlib.suppress(OSError):
            os.write(2, b"interrupted\n")
        sys.exit(_INTERRUPTED)


def _interrupt(*_: object) -> None:
    """Only the first signal counts, so that a second one cannot cut the cleaning up short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
