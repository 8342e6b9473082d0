"""The pass itself, as the program that both shims run.

The request, on standard input, is these lines and then the whole design as RTLIL:

    yosys PATH              the Yosys that asks, unless it is the one from pyosys
    arg WORD                each word after `aigsynth`
    select MODULE CELL      each selected cell
    design

The reply is lines that start with `log`, `warning` or `error`. If there was no error, the lines of
`patch.py` follow, and then `done`. A shim edits nothing until it has read that word.
"""

import logging
import os
import signal
import sys
from collections import defaultdict

from aigsynth.model.errors import Error
from aigsynth.yosys import usage
from aigsynth.yosys.dontcare.mode import shrink
from aigsynth.yosys.netlist import rtlil
from aigsynth.yosys.netlist.patch import Patch
from aigsynth.yosys.rules import modes


class _ToYosys(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        first, *rest = record.getMessage().split("\n")
        if record.levelno >= logging.WARNING:
            # One warning stays one line, since Yosys's -q shows nothing else.
            _send("warning " + " ".join([first, *map(str.strip, rest)]))
        elif record.name.startswith("aigsynth.yosys"):
            _send(*(f"log {line}" for line in (first, *rest)))


def _send(*lines: str) -> None:
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode(errors="surrogateescape"))
    sys.stdout.buffer.flush()


def _answer(request: str) -> list[Patch]:
    head, _, text = f"\n{request}".partition("\ndesign\n")
    fields: dict[str, list[str]] = defaultdict(list)
    for line in head.split("\n"):
        key, _, value = line.partition(" ")
        fields[key].append(value)
    settings, design = usage.parse(fields["arg"]), rtlil.read(text)
    selection: dict[str, set[str]] = defaultdict(set)
    for module, cell in sorted(line.split(" ") for line in fields["select"]):
        if not design[module].is_box:
            selection[module].add(cell)
    if settings.dc:
        return shrink(design, selection, settings, fields["yosys"] or [sys.executable, *usage.EMBEDDED])
    if settings.relation is not None:
        return [modes.implement(design, settings.relation, settings)]
    return modes.replace_anyseq(design, selection, settings)


def _end_with_parent() -> None:
    """Unwind, and so stop every child, when Yosys is gone or a signal says so."""
    parent = os.getppid()

    def look(*_: object) -> None:
        if os.getppid() != parent:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGALRM, look)
    signal.setitimer(signal.ITIMER_REAL, 0.5, 0.5)


def _main() -> None:
    logger = logging.getLogger("aigsynth")
    logger.setLevel(logging.INFO)
    logger.addHandler(_ToYosys())
    try:
        _end_with_parent()
        patches = _answer(sys.stdin.buffer.read().decode(errors="surrogateescape"))
    except Error as error:
        _send(*(f"error {line}" for line in f"aigsynth: {error}".split("\n")))
    except MemoryError:
        _send("error aigsynth: memory ran out")
    else:
        _send(*(line for patch in patches for line in patch.lines()), "done")
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)


if __name__ == "__main__":
    try:
        _main()
    except (KeyboardInterrupt, BrokenPipeError):
        os._exit(130)
