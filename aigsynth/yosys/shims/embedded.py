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
from typing import Any

from pyosys import libyosys as yosys

from aigsynth.yosys import usage
from aigsynth.yosys.shims import launch

_PR_SET_PDEATHSIG = 1
"""Asks Linux for a signal when the parent ends."""


class _Failure(Exception):
    """Ends a command in the interactive shell, where an error must not end Yosys."""


class _Pass(yosys.Pass):  # type: ignore[misc]
    interactive = False
    session: Callable[[], None] | None = None
    """Runs in place of the next call. Only so can `tee`, which takes one command, log a whole session."""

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
            _apply(_consult("".join(_request(list(args), design))), design)
        except _Failure as failure:
            if self.interactive:
                raise
            yosys.log_error(str(failure))


def _request(args: list[str], design: Any) -> Iterator[str]:
    yield from (f"arg {arg}\n" for arg in args[1:])
    modules = list(design.modules_.values())
    for module in modules:
        for name in module.cells_:
            if design.selected_member(module.name, name):
                yield f"select {module.name.str()} {name.str()}\n"
    yield "design\n"
    yield from (module.to_rtlil_str() for module in modules)


def _consult(request: str) -> list[list[str]]:
    """Show the worker's messages as they come, and return its patch once that is known to be whole."""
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
                else:
                    patch.append([verb, *rest.split(" ")])
                yosys.log_flush()
    if verb != "done":
        raise _Failure(error or f"aigsynth: the worker ({sys.executable}) ended without a result.\n")
    return patch


def _apply(patch: list[list[str]], design: Any) -> None:
    module: Any = None

    def bit(word: str) -> Any:
        index, _, wire = word.partition(":")
        return yosys.SigBit(module.wire(wire), int(index)) if wire else yosys.SigBit(word == "1")

    for verb, *w in patch:
        if verb == "module":
            module = design.module(w[0]) if design.has(w[0]) else design.addModule(w[0])
        elif verb == "port":
            wire = module.addWire(w[1], design.module(w[0]).wire(w[1]))
            wire.port_input, wire.port_output = w[2] == "input", w[2] == "output"
            module.fixup_ports()
        elif verb == "wire":
            module.addWire(w[0], 1)
        elif verb == "not":
            module.addNotGate(w[0], bit(w[2]), bit(w[1]))
        elif verb == "and":
            module.addAndGate(w[0], bit(w[2]), bit(w[3]), bit(w[1]))
        elif verb == "connect":
            module.connect(yosys.SigSpec(bit(w[0]), 1), yosys.SigSpec(bit(w[1]), 1))
        elif verb == "pin":
            bits = yosys.SigSpec(module.cell(w[0]).getPort(w[1]))
            bits.replace(int(w[2]), yosys.SigSpec(bit(w[3]), 1))
            module.cell(w[0]).setPort(w[1], bits)
        elif verb == "remove":
            module.remove(module.cell(w[0]))
        elif verb == "forget":
            module.remove(module.memories[w[0]])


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
    libc = ctypes.CDLL(None)
    if sys.platform == "linux":
        libc.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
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
    libc.fflush(None)
    os._exit(0)


if __name__ == "__main__":
    _main()
