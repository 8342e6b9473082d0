"""Sum up all that a result depends on: the version, every field of the job, and the files that it reads.

No field is listed here, so a new flag counts without further ado. Any text in a job that is the name of
a file stands for that file's content. A port that happens to be named like a file does no harm.
"""

import contextlib
import dataclasses
import hashlib
import io
import os
import pickle
from collections.abc import Sequence

from aigsynth import __version__
from aigsynth.formats.source import MAX_BYTES
from aigsynth.runtime.job import Job
from aigsynth.runtime.spec import SpecFile


class Fingerprint:
    """Taken before the job runs, so that a file that is edited meanwhile is not taken for done."""

    def __init__(self, job: Job, timeout: float | None) -> None:
        self._folders = [".", *job.verilog.include]
        if isinstance(job.problem, SpecFile):
            self._folders.append(os.path.dirname(job.problem.path))
        timeless = dataclasses.replace(job, deadline=None, destinations=())
        self._job = __version__, timeout and float(timeout), _described(timeless)

    def completed(self, sources: Sequence[str], output: str) -> str:
        """The sum with the files that Verilog includes, and with the output, lest an edited one pass.

        A new file of the same name may hide one that was included, so each is looked for in every folder.
        """
        rivals = [
            os.path.join(folder, os.path.basename(path)) for path in sources for folder in self._folders
        ]
        stream = io.BytesIO()
        pickler = pickle.Pickler(stream, pickle.HIGHEST_PROTOCOL)
        pickler.fast = True  # Equal values give equal bytes, whether or not they are one object.
        pickler.dump((self._job, [_digest(path) for path in (output, *sources, *rivals)]))
        return hashlib.sha256(stream.getbuffer()).hexdigest()


def _described(value: object) -> object:
    """A file's name counts besides its content, since the circuit is named after it. Its folder does not."""
    if isinstance(value, str):
        return (os.path.basename(value), content) if (content := _digest(value)) else value
    if isinstance(value, Job | SpecFile):
        return _described(tuple(vars(value).values()))
    return list(map(_described, value)) if isinstance(value, tuple) else value


def _digest(path: str) -> str | None:
    """None for all but a regular file that can be read and is not too large for that."""
    with contextlib.suppress(OSError):
        if os.path.isfile(path) and os.path.getsize(path) <= MAX_BYTES:
            with open(path, "rb") as stream:
                return hashlib.file_digest(stream, "sha256").hexdigest()
    return None
