"""Remember what a batch has done, in a hidden file beside its results.

A line of JSON is added as each result is written, so a batch that is killed loses none. The file is
also the lock that keeps a second batch out of the folder. To delete it only means to do the work again.
"""

import contextlib
import fcntl
import json
import os
import threading
from typing import Any, NamedTuple

from aigsynth.errors import InputError

_NAME = ".aigsynth-batch.jsonl"


class Record(NamedTuple):
    output: str
    """The name of the circuit's file in the folder."""
    spec: str
    """The path from the folder, so that both can be moved together."""
    sources: list[str]
    """The files that Verilog turned out to include."""
    fingerprint: str
    report: dict[str, Any]


class Ledger:
    def __init__(self, folder: str) -> None:
        self._folder, self._path = os.path.realpath(folder), os.path.join(folder, _NAME)
        self._lock = threading.Lock()
        self.records: dict[str, Record] = {}
        try:
            self._file = open(self._path, "a+b", buffering=0)  # noqa: SIM115
        except OSError as error:
            raise InputError(f"cannot write it: {error.strerror}", self._path) from None
        try:
            fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            self._file.close()
            raise InputError("another batch is writing to this folder", folder) from None
        except OSError:
            pass  # Some network file systems have no locks.
        self._read()

    def owners(self) -> dict[str, str]:
        """For the name of each output, the specification that it was made from."""
        return {
            name: os.path.normpath(os.path.join(self._folder, record.spec))
            for name, record in self.records.items()
        }

    def note(self, record: Record) -> None:
        """Store a record, whose `spec` is given here as an absolute path."""
        record = record._replace(spec=os.path.relpath(record.spec, self._folder))
        with self._lock:
            if self.records.get(record.output) != record:
                self.records[record.output] = record
                self._append(record)

    def close(self) -> None:
        with self._lock:
            self._file.close()

    def _read(self) -> None:
        """Lines that are damaged or superseded are dropped, from the file too."""
        self._file.seek(0)
        lines = self._file.readall().split(b"\n")
        for line in lines:
            with contextlib.suppress(ValueError, TypeError):
                record = Record(**json.loads(line))
                is_name = record.output == os.path.basename(record.output)
                if is_name and list(map(type, record)) == [str, str, list, str, dict]:
                    self.records[record.output] = record
        if lines[-1] or len(lines) > len(self.records) + 1:
            self._file.truncate(0)
            for record in self.records.values():
                self._append(record)

    def _append(self, record: Record) -> None:
        """A line that cannot be written is no reason to give up the result."""
        with contextlib.suppress(OSError, ValueError):
            self._file.write(json.dumps(record._asdict()).encode() + b"\n")
