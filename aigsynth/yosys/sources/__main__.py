"""Answer one request of `runtime/verilog.py`: elaborate the files, pick a module, and convert it."""

import logging
import os
import pickle
import sys
from dataclasses import replace

from aigsynth.model.errors import Error, InputError
from aigsynth.runtime import launch, log
from aigsynth.runtime.spec import Elaborated
from aigsynth.runtime.verilog import Reply, Request
from aigsynth.runtime.wire import write_all
from aigsynth.yosys.sources import elaborate, tops
from aigsynth.yosys.sources.hardware import LoopError, design_of
from aigsynth.yosys.sources.top import Top


def _convert(request: Request, top: Top) -> object:
    if request.purpose in ("design", "circuit") or tops.is_design(top.module, request):
        return design_of(top, with_assumes=request.purpose != "circuit")
    from aigsynth.yosys.sources.rules import ModuleRules

    rules = ModuleRules(top, request.spec)
    if request.purpose == "check":
        return rules.monitor() if rules.has_registers else rules.relation()
    if rules.is_plain:
        return rules.relation()
    return rules.kept() if request.purpose == "inspect" else rules.solved(request.search)


def _read(request: Request) -> tuple[object, Elaborated]:
    if known := request.spec.elaborated:
        return _convert(request, Top(known)), known
    elaborated = tops.choose(request)
    try:
        return _convert(request, Top(elaborated)), elaborated
    except LoopError:
        # A word that feeds itself, as in `c = {c[2:0], 1'b0} + a`, is seen to be no loop only in gates.
        options = request.spec.verilog._replace(top=elaborated.name, param=elaborated.parameters)
        again = request._replace(spec=replace(request.spec, verilog=options))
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
    request: Request = pickle.load(sys.stdin.buffer)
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
