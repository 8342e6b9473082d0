"""`aigsynth yosys`: the common part of Yosys's command line, for the Yosys inside pyosys.

Yosys gets a process of its own, because its errors end the process. pyosys cannot filter its log, so
for -q the log comes here through a pipe, and only the warnings and errors go on.
"""

import argparse
import os
import re
import subprocess
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from typing import IO

from aigsynth.errors import InputError
from aigsynth.runtime.wire import write_all
from aigsynth.yosys.usage import EMBEDDED

_COMPLAINT = re.compile(rb"(.*:\d[\d.-]*: )?(Warning|ERROR): ")


def parse(args: Sequence[str]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        "aigsynth yosys",
        description="Run Yosys with the aigsynth pass. With no commands, start its shell.",
        epilog="example: aigsynth yosys -p 'read_verilog -formal rules.v; proc; aigsynth; stat'",
    )
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="a design to read, or a .ys script to run")
    add("-s", dest="script", metavar="SCRIPT", help="run this script, after the files")
    add("-p", dest="commands", metavar="COMMANDS", action="append", default=[], help="then run these")
    add("-o", dest="output", metavar="FILE", help="write the design here at the end")
    add("-l", dest="log", metavar="FILE", help="write the log here too")
    add("-q", dest="quiet", action="store_true", help="show only warnings and errors")
    add("-Q", "-T", action="store_true", help="accepted and ignored: there is no banner or footer")
    add("-V", "--version", action="store_true", help="print the version of Yosys")
    return parser.parse_intermixed_args(args)


def run(args: Sequence[str]) -> int:
    """Run Yosys on this command line, with the pass registered. Returns its exit code."""
    try:
        options = parse(args)
    except SystemExit as stop:
        return int(stop.code or 0)
    command, pipe = [sys.executable, *EMBEDDED, *args], os.pipe() if options.quiet else ()
    with ExitStack() as stack:
        ends = [stack.enter_context(open(end, mode)) for end, mode in zip(pipe, ("rb", "wb"), strict=False)]
        log = stack.enter_context(_create(options.log or os.devnull))
        command += ["-l", f"/dev/fd/{pipe[1]}"] if pipe else []
        yosys = stack.enter_context(subprocess.Popen(command, pass_fds=pipe[1:]))
        stack.callback(yosys.kill)
        if pipe:
            ends[1].close()
            _relay(ends[0], log)
        code = yosys.wait()
    return code if code >= 0 else 128 - code


def _create(path: str) -> IO[bytes]:
    try:
        return open(path, "wb")
    except OSError as error:
        raise InputError(f"cannot write the log: {error.strerror}", path) from None


def _relay(source: IO[bytes], log: IO[bytes]) -> None:
    failed = False
    for line in source:
        log.write(line)
        complaint = _COMPLAINT.match(line)
        if complaint or failed:
            write_all(2, line)
        failed = failed or bool(complaint and complaint[2] == b"ERROR")
