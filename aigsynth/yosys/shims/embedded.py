"""The shim for the Yosys inside pyosys. `launch.py` runs it as a program.

It hands the design to the same worker as `plugin.cc` does, and applies the reply.
"""

import argparse
import ctypes
import os
import signal
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from pyosys import libyosys as yosys

from aigsynth.runtime import processes
from aigsynth.yosys import usage
from aigsynth.yosys.shims import edits, launch

_ENDINGS = ("done", "elaborate")
"""The lines with which a whole reply ends."""


class _Reply(NamedTuple):
    edits: list[list[str]]
    error: str
    last: str


class _Failure(Exception):
    """Ends a command in the interactive shell, where an error must not end Yosys."""


class _Pass(yosys.Pass):  # type: ignore[misc]
    interactive = False
    session: Callable[[], None] | None = None
    """If set, the next call runs this instead. That lets `tee`, which takes one command, log a session."""

    def __init__(self) -> None:
        super().__init__("aigsynth", usage.SUMMARY)

    def help(self) -> None:
        yosys.log(usage.HELP)

    def execute(self, args: Any, design: Any) -> None:
        session, self.session = self.session, None
        if session:
            return session()
        yosys.log_header(design, f"Executing AIGSYNTH pass ({usage.SUMMARY}).\n")
        selection = 1
        while selection < len(args) and args[selection].startswith("-"):
            selection += 1 + (args[selection] in usage.WITH_VALUE)
        self.extra_args(args, selection, design, True)
        try:
            _serve("".join(_request(list(args), design)), design)
        except _Failure as failure:
            if self.interactive:
                raise
            yosys.log_error(str(failure))


def _request(args: list[str], design: Any) -> Iterator[str]:
    yield f"protocol {usage.PROTOCOL}\n"
    yield from (f"arg {arg}\n" for arg in args[1:])
    for module in design.modules_.values():
        if design.selected_whole_module(module.name):
            yield f"whole {module.name.str()}\n"
            continue
        for name in [*module.cells_, *module.wires_, *module.memories]:
            if design.selected_member(module.name, name):
                yield f"select {module.name.str()} {name.str()}\n"
    yield f"design\n{_dump(design)}"


def _dump(design: Any) -> str:
    return "".join(module.to_rtlil_str() for module in design.modules_.values())


def _serve(request: str, design: Any) -> None:
    """Apply the worker's reply, after as many rounds of elaboration as it asks for."""
    reply, rounds = _ask_worker(request), 0
    while not reply.error and reply.last == "elaborate":
        if not rounds:
            yosys.Pass.call(design, usage.SCRIPTS["SAVE"])
        rounds += 1
        edits.apply(reply.edits, design)
        yosys.Pass.call(design, usage.SCRIPTS["ELABORATE"])
        reply = _ask_worker(f"{request}elaborated {rounds}\n{_dump(design)}")
    if rounds and (reply.error or not reply.edits):
        yosys.Pass.call(design, usage.SCRIPTS["RESTORE"])
    if rounds:
        yosys.Pass.call(design, usage.SCRIPTS["FORGET"])
    if reply.error:
        raise _Failure(reply.error)
    edits.apply(reply.edits, design)


def _ask_worker(request: str) -> _Reply:
    """Run the worker, and show its messages as they come. A reply that breaks off gets an error."""
    patch, error, verb = [], "", ""
    with tempfile.TemporaryFile() as file:
        file.write(request.encode())
        file.seek(0)
        with subprocess.Popen([sys.executable, *usage.WORKER], stdin=file, stdout=subprocess.PIPE) as worker:
            for line in worker.stdout or ():
                verb, _, rest = line.decode(errors="replace").removesuffix("\n").partition(" ")
                if verb == "log":
                    yosys.log(rest + "\n")
                elif verb == "warning":
                    yosys.log_warning(rest + "\n")
                elif verb == "error":
                    error += rest + "\n"
                elif verb in edits.VERBS:
                    patch.append([verb, *rest.split(" ")] if rest else [verb])
                elif verb not in _ENDINGS:
                    error = error or "aigsynth: the worker sent an unknown edit.\n"
                yosys.log_flush()
    if verb not in _ENDINGS:
        error = error or f"aigsynth: the worker ({sys.executable}) ended without a result.\n"
    return _Reply(patch, error, verb)


def _run(options: argparse.Namespace, command: _Pass, design: Any) -> None:
    scripts = [yosys.run_frontend(file, "auto", design, "") for file in options.files]
    if options.script:
        yosys.run_frontend(options.script, "script", design, "")
    for commands in options.commands:
        yosys.run_pass(commands, design)
    if options.output:
        yosys.run_backend(options.output, "auto", design)
    command.interactive = not (any(scripts) or options.script or options.commands or options.output)
    while command.interactive:
        try:
            yosys.shell(design)
            break
        except _Failure as failure:
            yosys.log(f"ERROR: {failure}")
            while len(design.selection_stack) > 1:
                design.pop_selection()
    yosys.Pass.call(design, "logger -check-expected")


def _main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    processes.end_with_parent()
    options = launch.parse(sys.argv[1:])
    if options.version:
        print(yosys.Globals.yosys_version_str)
        return
    command, design = _Pass(), yosys.yosys_get_design()
    command.session = lambda: _run(options, command, design)
    tee = ["tee", *["-q"] * options.quiet, "-a", options.log] if options.log else []
    yosys.Pass.call(design, yosys.StringVector([*tee, "aigsynth"]))
    # Python would free the pass before Yosys is done with it, so neither gets to clean up.
    yosys.log_flush()
    ctypes.CDLL(None).fflush(None)
    os._exit(0)


if __name__ == "__main__":
    _main()
