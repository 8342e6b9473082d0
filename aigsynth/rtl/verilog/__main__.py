"""Answer one request of `runtime/verilog.py`: elaborate the files, pick a module, and convert it."""

import logging
import os
import pickle
import sys
from contextlib import suppress

from aigsynth.errors import Error, InputError
from aigsynth.rtl.verilog import elaborate, tops
from aigsynth.rtl.verilog.hardware import LoopError, design_of, warn_of_memories
from aigsynth.rtl.verilog.top import Top
from aigsynth.runtime import launch, log
from aigsynth.runtime.spec import Elaborated
from aigsynth.runtime.verilog import Reply, VerilogRequest
from aigsynth.runtime.wire import write_all


def _convert(request: VerilogRequest, top: Top) -> object:
    if not request.wants_rules:
        if request.purpose == "design" and not request.made:
            warn_of_memories(top)
        return design_of(top, with_assumes=request.purpose == "design")
    from aigsynth.rtl.verilog.rules import ModuleRules

    rules = ModuleRules(top, request.spec)
    if request.purpose == "check":
        return rules.monitor() if rules.has_registers else rules.relation()
    if rules.is_plain:
        return rules.relation()
    return rules.kept() if request.purpose == "inspect" else rules.solved(request.search)


def _choose(request: VerilogRequest) -> Elaborated:
    """A design may hide from synthesis what Yosys cannot read. `verify` has yet to learn that it is one."""
    try:
        return tops.choose(request)
    except InputError as error:
        if request.purpose == "check":
            with suppress(InputError):
                found = tops.choose(request._replace(purpose="design"))
                if tops.is_design(Top(found).module, request):
                    return found
        raise error


def _read(request: VerilogRequest) -> tuple[object, Elaborated]:
    if known := request.spec.elaborated:
        return _convert(request, Top(known)), known
    elaborated = _choose(request)
    top, again = Top(elaborated), tops.with_options(request, top=elaborated.name, param=elaborated.parameters)
    if tops.is_design(top.module, request):
        # Hardware is read with other macros defined than rules are.
        return _read(again._replace(purpose="design"))
    try:
        return _convert(request, top), elaborated
    except LoopError:
        # A word that feeds itself, as in `c = {c[2:0], 1'b0} + a`, is seen to be no loop only in gates.
        [elaborated] = elaborate.run(again, loops_as_gates=True)
        return _convert(request, Top(elaborated)), elaborated


class _Remarks(logging.Handler):
    """Collects what this package says through `log`, and the pass's code through `logging`."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.heard: dict[tuple[int, str], None] = {}

    def hear(self, level: int, text: str) -> None:
        if level >= log.INFO:
            self.heard[level, text] = None

    def emit(self, record: logging.LogRecord) -> None:
        text = record.getMessage()
        self.hear(record.levelno, text[0].lower() + text[1:].removesuffix("."))


def _main() -> None:
    elaborate.end_with_parent()
    launch.own_process()
    remarks = _Remarks()
    log.listener = remarks.hear
    logging.getLogger("aigsynth").addHandler(remarks)
    request: VerilogRequest = pickle.load(sys.stdin.buffer)
    try:
        result, elaborated = _read(request)
    except InputError as error:
        result, elaborated = InputError(error.cause, error.file or request.spec.path, error.line), None
    except Error as error:
        result, elaborated = error, None
    finally:
        launch.dismiss_all()
    write_all(1, pickle.dumps(Reply(result, list(remarks.heard), elaborated)))
    os._exit(0)


if __name__ == "__main__":
    _main()
