"""Hash all that a result depends on: the version, every field of the job, and the files that it reads.

Any text in a job that is the name of a file stands for that file's content. A port that happens to be named
like a file does no harm. The hash is stored in a batch's folder, so a field or a switch that is newer than
the format counts only where it is set. Then a folder from an earlier release is still found up to date.
"""

import contextlib
import copyreg
import dataclasses
import hashlib
import io
import os
import pickle
from collections.abc import Sequence
from typing import Any

from aigsynth.formats.source import MAX_BYTES
from aigsynth.model.options import Options
from aigsynth.stages.job import Job, SpecFile
from aigsynth.version import __version__

_FORMAT: dict[type, list[str | bool | tuple[()] | None]] = {
    Job: [
        *("problem", "candidate", "verilog", "engine", "effort", "cost", "options", "seed", "lanes", None),
        *("valid_output", "decide_totality", "extension", (), "reachable", "reset", None, False, None),
    ],
    SpecFile: [
        *("path", "outputs", "outputs_file", "polarity", "cut_latches", "pla_relation", "care", "dont_care"),
        *("is_design", "verilog", None),
    ],
}
"""The places of version 1 of the format. Each holds the field of that name, or else a fixed value."""
_SWITCHES_IN_FORMAT = 21
"""How many fields `Options` had then. New ones are added at its end."""


class Fingerprint:
    """Taken before the job runs, so that a file that is edited meanwhile is not taken for done."""

    def __init__(self, job: Job) -> None:
        self._folders = [".", *job.verilog.include]
        if isinstance(job.problem, SpecFile):
            self._folders.append(os.path.dirname(job.problem.path))
        rest = dataclasses.replace(job, timeout=None, destinations=())
        self._job = __version__, job.timeout and float(job.timeout), _described(rest)

    def completed(self, sources: Sequence[str], output: str) -> str:
        """The hash of the job, of the `sources` that its Verilog includes, and of the output file.

        A new file of the same name may hide one that was included, so each is looked for in every folder.
        """
        rivals = [
            os.path.join(folder, os.path.basename(path)) for path in sources for folder in self._folders
        ]
        stream = io.BytesIO()
        pickler = _Pickler(stream, 5)
        pickler.fast = True  # Equal values give equal bytes, whether or not they are one object.
        pickler.dump((self._job, [_digest(path) for path in (output, *sources, *rivals)]))
        return hashlib.sha256(stream.getbuffer()).hexdigest()


class _Pickler(pickle.Pickler):
    """Leaves out the switches that are newer than the format, unless they are set."""

    def reducer_override(self, value: object) -> Any:
        if not isinstance(value, Options):
            return NotImplemented
        older = list(vars(value))[:_SWITCHES_IN_FORMAT]
        state = {name: getattr(value, name) for name in older} | _set_fields(value, older)
        return vars(copyreg)["__newobj__"], (Options,), state


def _described(value: object) -> object:
    """The value with a base name and a digest for each path. The name counts, as the circuit gets it."""
    if isinstance(value, str):
        return (os.path.basename(value), content) if (content := _digest(value)) else value
    if isinstance(value, Job | SpecFile):
        places = _FORMAT[type(value)]
        older = (getattr(value, place) if isinstance(place, str) else place for place in places)
        return _described((*older, *_set_fields(value, places).items()))
    return list(map(_described, value)) if isinstance(value, tuple) else value


def _set_fields(value: Job | SpecFile | Options, but: Sequence[object]) -> dict[str, object]:
    """The fields that are not in `but` and differ from their defaults."""
    others = (field for field in dataclasses.fields(value) if field.name not in but)
    return {f.name: getattr(value, f.name) for f in others if getattr(value, f.name) != f.default}


def _digest(path: str) -> str | None:
    """The hash of a file's content, or None unless it is a regular file that a job could read."""
    with contextlib.suppress(OSError):
        if os.path.isfile(path) and os.path.getsize(path) <= MAX_BYTES:
            with open(path, "rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None
