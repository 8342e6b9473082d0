"""Answer one request of `client.py`: elaborate the files, pick a module, and make a `Problem` of it."""

import os
import pickle
import sys
from contextlib import suppress
from dataclasses import replace

from aigsynth.errors import Error, InputError
from aigsynth.model.problem import Problem
from aigsynth.rtl.verilog import elaborate, tops
from aigsynth.rtl.verilog.elaborate import Elaborated
from aigsynth.rtl.verilog.hardware import LoopError, design_of, warn_of_memories
from aigsynth.rtl.verilog.request import Reply, Request
from aigsynth.rtl.verilog.top import Top
from aigsynth.runtime import log, memory
from aigsynth.runtime.wire import write_all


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
    """For `verify`, a file that cannot be read as rules is tried as a design, since that has other macros."""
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
        # A word that feeds itself, as in `c = {c[2:0], 1'b0} + a`, is seen to be no loop only in gates.
        [elaborated] = elaborate.run(again, loops_as_gates=True)
        return _convert(request, Top(elaborated))


def _main() -> None:
    elaborate.end_with_parent()
    request: Request = pickle.load(sys.stdin.buffer)
    result: Problem | Error
    with log.held_back() as remarks:
        try:
            result = _read(request)
        except InputError as error:
            result = InputError(error.cause, error.file or request.files[0].name, error.line)
        except Error as error:
            result = error
        except MemoryError:
            os._exit(memory.EXIT_CODE)
    write_all(1, pickle.dumps(Reply(result, list(dict.fromkeys(remarks)))))
    os._exit(0)


if __name__ == "__main__":
    _main()
