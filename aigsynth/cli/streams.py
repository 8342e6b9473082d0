"""Write to standard error, whatever state it is in."""

import os
import sys

from aigsynth.runtime.wire import write_all


def say(text: str) -> None:
    """Write a line. If the stream is broken the line is dropped, so that the circuit is still written."""
    if sys.stderr is None:
        return
    try:
        write_all(sys.stderr.fileno(), f"{text}\n".encode(sys.stderr.encoding, "backslashreplace"))
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stderr.fileno())
