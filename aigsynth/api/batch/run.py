"""Many specifications at once. Each gets a thread that makes its job, runs it and records the result."""

import contextlib
import inspect
import json
import os
import queue
import stat
import threading
import time
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any

from aigsynth import formats, pipeline
from aigsynth.api import arguments, functions
from aigsynth.api.batch import names, table
from aigsynth.api.batch.fingerprint import Fingerprint
from aigsynth.api.batch.ledger import Ledger, Record
from aigsynth.api.batch.runner import Site
from aigsynth.api.batch.table import COLUMNS, BatchItem, row
from aigsynth.api.progress import Progress
from aigsynth.api.running import finish, write
from aigsynth.errors import Error, InputError
from aigsynth.formats.source import PathLike
from aigsynth.runtime import launch, log
from aigsynth.runtime.cluster.connection import Cluster, ClusterError, connected
from aigsynth.runtime.supervisor import HEARTBEAT
from aigsynth.stages.job import Job, Loaded, SpecFile

__all__ = ["TABLE", "BatchItem", "batch"]

TABLE = "results.csv"

_JOBS_PER_SLOT = 2
"""Dask gets one job in reserve for each that it runs. The rest are not read yet, and take no memory."""
_RECOUNT_SECONDS = 2.0
"""How often the cluster's size is asked for, since workers come and go."""
_STOP_SECONDS = 3.0
"""How long to wait for the jobs to stop. Only one that waits for a cluster that is down takes this long."""
_SYNTHESIZING = functions.synthesize, arguments.synthesis, pipeline.synthesize
_MINIMIZING = functions.minimize, arguments.minimization, pipeline.minimize
"""The function whose keywords the batch takes, what makes a job of them, and what the worker runs."""


def batch(
    specs: Iterable[PathLike],
    out_dir: PathLike,
    *,
    format: str = "aig",
    minimize: bool = False,
    jobs: int = 1,
    client: object = None,
    report: PathLike | None = None,
    progress: Callable[[str, Progress], None] | None = None,
    **keywords: Any,
) -> Generator[BatchItem, None, None]:
    """Make a circuit in `out_dir` for each of the files `specs`, and yield an item for each as it ends.

    The further keywords are those of `synthesize`, or with `minimize` those of that function, and hold
    for each file. `jobs` files are worked on at once, or as many as the workers of the Dask `client` can
    take. A file that is bad or unsolved gives an item with an error, and one that is done and unchanged
    is skipped. `progress` gets a specification that is being worked on, and its progress.

    The work goes on while the generator is read, and closing it stops the work. Either way `results.csv`
    is written, and `report` if it is given. Raises InputError for what would spoil every file.
    """
    given = [specs] if isinstance(specs, str | os.PathLike) else specs
    paths: dict[str, str] = {}
    for spec in given:
        if not isinstance(spec, str | os.PathLike):
            raise InputError(f"a batch takes paths, since it names its results after them, not {spec!r}")
        paths.setdefault(names.identity(os.fsdecode(spec)), os.fsdecode(spec))
    if "output" in keywords:
        raise InputError("a batch names its outputs itself; give out_dir and format")
    run = _Batch(paths, os.fsdecode(out_dir), minimize, keywords)
    extension = "." + format.removeprefix(".")
    run.check(jobs, extension, report)
    return run.items(jobs, extension, client, report, progress)


class _Batch:
    def __init__(self, paths: dict[str, str], folder: str, minimize: bool, keywords: dict[str, Any]) -> None:
        """`paths` has each specification as it was given, under its identity."""
        self._paths, self._folder = paths, folder
        function, self._make_job, self._command = _MINIMIZING if minimize else _SYNTHESIZING
        self._signature, self._keywords = inspect.signature(function), keywords
        self._table = os.path.join(folder, TABLE)
        self._ended: dict[str, BatchItem] = {}
        self._news: queue.SimpleQueue[tuple[str, BatchItem | BaseException]] = queue.SimpleQueue()
        self._latest: dict[str, Progress] = {}

    def check(self, jobs: int, extension: str, report: PathLike | None) -> None:
        """Raise, before any work starts, the errors that every file would get."""
        if not self._paths:
            raise InputError("a batch needs at least one specification")
        job = self._job(next(iter(self._paths.values())), jobs)
        if isinstance(file := job.problem, SpecFile):
            for shared in filter(None, (file.outputs_file, file.care, file.dont_care, *file.verilog.source)):
                _refuse_pipe(shared)
        if job.cost.library is not None:  # A large one takes seconds to read, so once is enough.
            self._keywords["target"] = job.cost.library
        inputs = set(map(os.path.realpath, self._paths))
        for written in (self._table, report):
            if written and os.path.realpath(written) in inputs:
                raise InputError("this file is an input, and would be lost", os.fspath(written))
        try:
            os.makedirs(self._folder, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot make this folder: {error.strerror}", self._folder) from None
        formats.check_destination(os.path.join(self._folder, f"NAME{extension}"))
        for written in (self._table, report):
            arguments.with_destinations(job, None, written)

    def _job(self, path: str, jobs: int = 1) -> Job:
        """The job that the public function would make of this file and the batch's keywords."""
        call = self._signature.bind(path, jobs=jobs, **self._keywords)
        call.apply_defaults()
        return self._make_job(arguments.Call(**call.arguments))

    def items(
        self,
        jobs: int,
        extension: str,
        client: object,
        report: PathLike | None,
        progress: Callable[[str, Progress], None] | None,
    ) -> Generator[BatchItem, None, None]:
        with contextlib.ExitStack() as undo:
            ledger = undo.enter_context(contextlib.closing(Ledger(self._folder)))
            outputs = names.assign(list(self._paths), self._folder, extension, ledger.owners())
            written = {
                os.path.realpath(os.path.join(self._folder, name)) for name in [TABLE, *outputs.values()]
            }
            if report is not None and os.path.realpath(report) in written:
                raise InputError("the batch writes another file to this place", os.fspath(report))
            cluster = None if client is None else undo.enter_context(connected(client))
            undo.enter_context(launch.from_threads(jobs))
            undo.callback(self._sum_up, report)
            site, waiting = Site(cluster, jobs), list(reversed(self._paths))
            running: dict[str, threading.Thread] = {}
            undo.callback(_stop, site, running)
            for width in _widths(cluster, jobs):
                while waiting and len(running) < width:
                    spec = waiting.pop()
                    task = spec, outputs[spec], site, ledger
                    running[spec] = threading.Thread(target=self._work, args=task, daemon=True)
                    running[spec].start()
                if not running:
                    return
                with contextlib.suppress(queue.Empty):
                    spec, item = self._news.get(timeout=HEARTBEAT)
                    del running[spec]
                    if isinstance(item, BaseException):
                        raise item
                    yield item
                if progress is not None and (busy := next(filter(self._latest.get, running), None)):
                    progress(self._paths[busy], self._latest[busy])

    def _work(self, spec: str, name: str, site: Site, ledger: Ledger) -> None:
        log.subject.set(table.printable(self._paths[spec]))
        try:
            self._ended[spec] = self._item(spec, name, site, ledger)
            self._news.put((spec, self._ended[spec]))
        except BaseException as error:
            self._news.put((spec, error))

    def _item(self, spec: str, name: str, site: Site, ledger: Ledger) -> BatchItem:
        path, output, old = self._paths[spec], os.path.join(self._folder, name), ledger.records.get(name)

        def watch(progress: Progress) -> None:
            site.raise_if_stopped()
            self._latest[spec] = progress

        try:
            _refuse_pipe(path)
            job = arguments.with_destinations(self._job(path), output, None)
            fingerprint = Fingerprint(job)
            if old is not None and old.fingerprint == fingerprint.completed(old.sources, output):
                ledger.note(old._replace(spec=spec))
                return BatchItem(spec=path, output=output, report=old.report)
            outcome = site.run(self._command, job, watch)
            result = finish(job, outcome, output)
        except ClusterError:
            raise
        except Error as error:
            return BatchItem(spec=path, error=error.with_traceback(None))
        sources, report = list(loaded.files if (loaded := outcome.fact(Loaded)) else ()), result.report()
        ledger.note(Record(name, spec, sources, fingerprint.completed(sources, output), report))
        return BatchItem(spec=path, output=output, report=report, result=result)

    def _sum_up(self, report: PathLike | None) -> None:
        ended = self._ended.copy()
        rows = [row(path, ended.get(spec)) for spec, path in self._paths.items()]
        formats.write_whole(self._table, table.render([COLUMNS, *rows]))
        if report is not None:
            reports = {path: ended[spec].report for spec, path in self._paths.items() if spec in ended}
            write(report, json.dumps(reports, indent=2).encode() + b"\n")


def _widths(cluster: Cluster | None, jobs: int) -> Iterator[int]:
    """An endless series of how many files to work on at once, which follows the size of the cluster."""
    while True:
        width = jobs if cluster is None else jobs + _JOBS_PER_SLOT * cluster.slots()
        until = time.monotonic() + _RECOUNT_SECONDS
        yield width
        while time.monotonic() < until:
            yield width


def _stop(site: Site, running: dict[str, threading.Thread]) -> None:
    site.stopped.set()
    deadline = time.monotonic() + _STOP_SECONDS
    for thread in running.values():
        if thread.is_alive():
            thread.join(max(deadline - time.monotonic(), 0))


def _refuse_pipe(path: str) -> None:
    with contextlib.suppress(OSError, ValueError):
        if path == "-" or stat.S_ISFIFO(os.stat(path).st_mode):
            raise InputError("a batch reads its files more than once, so this cannot be a pipe", path)
