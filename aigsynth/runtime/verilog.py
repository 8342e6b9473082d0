"""Have Verilog read by the program `aigsynth.rtl.verilog`, which runs the Yosys of pyosys.

It is a process of its own, like ABC, because an error in Yosys ends the process. As a worker's child
it has the worker's limit on memory, and is killed along with it. Request and reply are pickled.
"""

import importlib.util
import os
import pickle
import re
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

from aigsynth.errors import Error, InputError, InternalError, LimitError
from aigsynth.formats.source import Source, load
from aigsynth.runtime import launch, log
from aigsynth.runtime.listener import Listener
from aigsynth.runtime.spec import Elaborated, SpecFile

# -P keeps a stray file in the user's folder from being imported in place of a module.
_PROGRAM = ("-P", "-m", "aigsynth.rtl.verilog")

Purpose = Literal["solve", "inspect", "check", "design", "circuit"]
"""What the module is wanted as.

    solve     rules to make logic from        a Relation, or SolvedRules
    inspect   rules to keep for later         a Relation, or KeptRules
    check     what a circuit must obey        a Relation, a Monitor or a Design
    design    logic to shrink                 a Design, which has 'x and assumes as don't-cares
    circuit   logic to verify                 a Design, which has 'x as don't-cares
"""


class VerilogRequest(NamedTuple):
    purpose: Purpose
    spec: SpecFile
    files: Sequence[Source]
    """The file that was named, and then the further ones."""
    search: Mapping[str, Any]
    """For `solve`: the keywords of `synthesize`, for rules that the reader has to solve itself."""
    made: Sequence[str]
    """For `check`: the outputs of the circuit, without their indices, which tell rules from a design."""

    @property
    def wants_rules(self) -> bool:
        return self.purpose not in ("design", "circuit")


class Reply(NamedTuple):
    result: Any
    remarks: list[tuple[int, str]]
    """Each with its level."""
    elaborated: Elaborated | None


def read(
    purpose: Purpose,
    spec: SpecFile,
    source: Source | None,
    out: Listener,
    search: Mapping[str, Any] | None = None,
    made: Sequence[str] = (),
) -> Any:
    """`source` is the content of the spec's file, unless that has been elaborated before."""
    files = [] if source is None else [source, *_further(spec, out)]
    request = VerilogRequest(purpose, spec, [Source(f.name, f.text) for f in files], search or {}, made)
    reply = _ask(request)
    for level, text in reply.remarks:
        (out.warn if level >= log.WARNING else out.note)(text)
    if isinstance(reply.result, Error):
        raise reply.result
    out.has_read(reply.elaborated.files if reply.elaborated else ())
    return reply.result


def _further(spec: SpecFile, out: Listener) -> list[Source]:
    """Each further file once, since Yosys refuses a module that it has seen."""
    paths = {os.path.realpath(path): path for path in spec.verilog.source}
    paths.pop(os.path.realpath(spec.path), None)
    return [load(path, out.warn) for path in paths.values()]


def _ask(request: VerilogRequest) -> Reply:
    if importlib.util.find_spec("pyosys") is None:
        cause = "reading Verilog needs pyosys, which is not installed; convert it with your own Yosys"
        raise InputError(cause, request.spec.path)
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
    if is_out_of_memory(last_words):
        raise MemoryError
    cause = last_words.rpartition("\n")[2] or f"exit code {run.returncode}"
    raise InternalError(f"the reader of Verilog failed: {cause}")


def is_out_of_memory(last_words: str) -> bool:
    """How Python, C++ and the loader of libraries say it."""
    return bool(re.search("MemoryError|bad_alloc|failed to map segment|annot allocate memory", last_words))
