"""The pass itself, as the program that both shims run.

`request.py` describes its standard input. The reply is lines that start with `log`, `warning` or
`error`. If there was no error, the lines of `patch.py` follow, and then `done`, or `elaborate`
to be asked again. A shim edits nothing until it has read one of those two words.
"""

import os
import signal
import sys

from aigsynth.errors import Error
from aigsynth.runtime import launch, log
from aigsynth.runtime.wire import write_all
from aigsynth.yosys import request
from aigsynth.yosys.patch import Patch

_SECONDS_BETWEEN_LOOKS = 0.5
"""How long the worker may outlive Yosys."""


def _log_in_yosys(level: int, text: str) -> None:
    first, *rest = text.split("\n")
    if level >= log.WARNING:
        # One warning stays one line, since Yosys's -q shows nothing else.
        _send("warning " + " ".join([first, *map(str.strip, rest)]))
    elif level >= log.INFO:
        _send(*(f"log {line}" for line in (first, *rest)))


def _send(*lines: str) -> None:
    write_all(1, "".join(f"{line}\n" for line in lines).encode(errors="surrogateescape"))


def answer(asked: request.Request) -> list[Patch]:
    """Run the mode that is asked for. Each is imported only then, to start sooner."""
    if asked.settings.dc:
        from aigsynth.yosys.dontcare.mode import shrink

        return shrink(asked)
    if asked.settings.relation is not None:
        from aigsynth.yosys.rules.checker import implement

        return implement(asked, asked.settings.relation)
    from aigsynth.yosys.rules.anyseq import replace_anyseq

    return replace_anyseq(asked)


def _end_with_parent() -> None:
    """Raise KeyboardInterrupt when Yosys is gone or on SIGTERM, so that workers and files are cleaned up."""
    parent = os.getppid()

    def look(*_: object) -> None:
        if os.getppid() != parent:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_LOOKS, _SECONDS_BETWEEN_LOOKS)


def _main() -> None:
    launch.own_process()
    log.listener = _log_in_yosys
    try:
        _end_with_parent()
        patches = answer(request.parse(sys.stdin.buffer.read().decode(errors="surrogateescape")))
    except request.Elaborate as wish:
        _send(*wish.lines, "elaborate")
    except Error as error:
        _send(*(f"error {line}" for line in f"aigsynth: {error}".split("\n")))
    except MemoryError:
        _send("error aigsynth: memory ran out")
    else:
        _send(*(line for patch in patches for line in patch.lines), "done")
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


if __name__ == "__main__":
    try:
        _main()
    except (KeyboardInterrupt, BrokenPipeError):
        launch.dismiss_all()
        os._exit(130)
