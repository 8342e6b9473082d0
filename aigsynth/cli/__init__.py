"""The command's entry point. It takes over the signals before it imports anything that is slow."""

import contextlib
import gc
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
    # Little of what the command makes becomes garbage, so collecting would only slow its start.
    gc.disable()
    try:
        from aigsynth.cli.dispatch import dispatch

        code = dispatch(sys.argv[1:])
    except KeyboardInterrupt:
        with contextlib.suppress(OSError):
            os.write(2, b"interrupted\n")
        code = _INTERRUPTED
    _leave(code)


def _leave(code: int) -> NoReturn:
    """Skip the interpreter's clean-up, which takes as long as a small job."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        with contextlib.suppress(OSError):
            stream.flush()
    os._exit(code)


def _interrupt(*_: object) -> None:
    """Only the first signal counts, so that a second one cannot cut the cleaning up short."""
    for number in _STOP_SIGNALS:
        signal.signal(number, signal.SIG_IGN)
    raise KeyboardInterrupt
