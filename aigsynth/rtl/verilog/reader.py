"""Read Verilog files into a `Problem`: elaborate them, pick a module, and translate its netlist."""

import os
from contextlib import suppress
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.source import Source, load
from aigsynth.model.problem import Problem
from aigsynth.rtl.verilog import elaborate, tops
from aigsynth.rtl.verilog.elaborate import Elaborated
from aigsynth.rtl.verilog.hardware import LoopError, design_of, warn_of_memories
from aigsynth.rtl.verilog.request import Request
from aigsynth.rtl.verilog.top import Top
from aigsynth.runtime import log


def read(request: Request) -> Problem:
    """The further files that the request's options name are loaded here."""
    main = request.files[0]
    # Each file is given once, since Yosys refuses a module that it has seen.
    further = {os.path.realpath(path): path for path in request.options.source}
    further.pop(os.path.realpath(main.name), None)
    files = [*request.files, *(load(path, log.warn) for path in further.values())]
    try:
        with log.held_back() as remarks:
            return _read(request._replace(files=[Source(file.name, file.text) for file in files]))
    except InputError as error:
        raise InputError(error.cause, error.file or main.name, error.line) from None
    finally:
        # Yosys repeats its warnings each time that the files are elaborated.
        log.replay(list(dict.fromkeys(remarks)))


def _convert(request: Request, top: Top) -> Problem:
    if request.wants_rules:
        from aigsynth.rtl.verilog.rules import rules_of

        problem = rules_of(top, request.ports)
    else:
        if request.purpose == "design" and not request.made:
            warn_of_memories(top)
        problem = design_of(top, with_assumes=request.purpose == "design")
    return replace(problem, files=top.elaborated.files, place=top.place())


def _choose(request: Request) -> Elaborated:
    """For `verify`, a file that fails as rules is tried as a design, which is read with other macros."""
    try:
        return tops.choose(request)
    except InputError as error:
        if request.wants_rules and request.made:
            with suppress(InputError):
                found = tops.choose(request._replace(purpose="design"))
                if tops.is_design(Top(found).module, request):
                    return found
        raise error


def _read(request: Request) -> Problem:
    elaborated = _choose(request)
    top, again = Top(elaborated), request.with_options(elaborated.name, elaborated.parameters)
    if tops.is_design(top.module, request):
        # Hardware is read with other macros defined than rules are.
        return _read(again._replace(purpose="design"))
    try:
        return _convert(request, top)
    except LoopError:
        # A word that feeds itself, as in `c = {c[2:0], 1'b0} + a`, is a loop of cells, but not of gates.
        [elaborated] = elaborate.run(again, loops_as_gates=True)
        return _convert(request, Top(elaborated))
