"""Have Verilog read by the program `aigsynth.rtl.verilog`, which runs the Yosys of pyosys.

It is a process of its own, like ABC, because an error in Yosys ends the process. As a worker's child
it has the worker's limit on memory, and is killed along with it.
"""

import importlib.util
import os
import pickle
import signal
import subprocess
import sys

from aigsynth.errors import Error, InputError, InternalError, LimitError
from aigsynth.formats.source import Source, load
from aigsynth.model.problem import Problem
from aigsynth.rtl.verilog.request import Reply, Request
from aigsynth.runtime import launch, log, memory

# -P keeps a stray file in the user's folder from being imported in place of a module.
_PROGRAM = ("-P", "-m", "aigsynth.rtl.verilog")


def read(request: Request) -> Problem:
    """The request holds the file that was named. The further ones of its options are loaded here."""
    [main] = request.files
    # Each file is given once, since Yosys refuses a module that it has seen.
    further = {os.path.realpath(path): path for path in request.options.source}
    further.pop(os.path.realpath(main.name), None)
    files = [main, *(load(path, log.warn) for path in further.values())]
    reply = _ask(request._replace(files=[Source(file.name, file.text) for file in files]))
    log.replay(reply.remarks)
    if isinstance(reply.result, Error):
        raise reply.result
    return reply.result


def _ask(request: Request) -> Reply:
    if importlib.util.find_spec("pyosys") is None:
        cause = "reading Verilog needs pyosys, which is not installed; convert it with your own Yosys"
        raise InputError(cause, request.files[0].name)
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(launch.import_path())}
    try:
        run = subprocess.run(
            [sys.executable, *_PROGRAM], input=pickle.dumps(request), capture_output=True, env=environment
        )
    except OSError as error:
        raise InternalError(f"cannot start the reader of Verilog: {error.strerror}") from None
    if run.returncode == 0:
        reply: Reply = pickle.loads(run.stdout)
        return reply
    last_words = run.stderr.decode(errors="replace").strip()
    if run.returncode == -signal.SIGKILL:
        raise LimitError("the reader of Verilog was killed")
    if run.returncode == memory.EXIT_CODE or memory.is_complaint(last_words):
        raise MemoryError
    cause = last_words.rpartition("\n")[2] or f"exit code {run.returncode}"
    raise InternalError(f"the reader of Verilog failed: {cause}")
