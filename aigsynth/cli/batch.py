"""The command `aigsynth batch`. Its flags are those of the commands that it runs for each file."""

import contextlib
import gc
import os
import time
from collections import Counter
from dataclasses import replace
from typing import Any

from aigsynth.api.batch import run
from aigsynth.api.batch.names import identity
from aigsynth.api.batch.table import BatchItem, printable
from aigsynth.api.progress import Progress
from aigsynth.cli import commands
from aigsynth.cli.flags import OUTPUT, VERSION, Command, Flag
from aigsynth.errors import InputError
from aigsynth.runtime import log

_EXIT_CODES = {"proved": 0, "skipped": 0, "invalid": 2, "unsolved": 3, "failed": 4}
"""For each status, the exit code of the single command. A batch ends with the highest."""

_SYNTHESIZING, _MINIMIZING = commands.SYNTHESIZE.flags, commands.SUBCOMMANDS["minimize"].flags
_FOR_EACH = {flag.keyword: flag for flag in (*_SYNTHESIZING, *_MINIMIZING) if flag not in (OUTPUT, VERSION)}
_HELP = {
    "timeout": "Wall time for each file.",
    "jobs": "Files to work on at once.  [1]",
    "report": "Write the reports of all files.",
}
"""The help of the flags that mean something else in a batch."""
_OWN = (
    Flag("--out-dir", "DIR", f"Where the circuits and {run.TABLE} go."),
    Flag("--format", "EXTENSION", "Any that -o takes.  [aig]", "aig"),
    Flag("--minimize", None, "Shrink each file, as aigsynth minimize does.", False),
)


def batch(specs: tuple[str, ...], out_dir: str | None, quiet: bool, verbose: bool, **keywords: Any) -> int:
    """Make a circuit for each SPEC, but skip those that are done and unchanged.

    \b
    Examples:
      aigsynth batch rules/*.blif --out-dir circuits --jobs 8 --timeout 60
      aigsynth batch rules/*.blif --out-dir circuits --scheduler tls://head:8786
    """
    if out_dir is None:
        raise InputError("Missing option '--out-dir'.\nTry 'aigsynth batch --help'.")
    gc.enable()
    _drop_foreign(keywords)
    terminal, started = commands.new_terminal(quiet, verbose), time.monotonic()
    count, statuses = len(set(map(identity, specs))), Counter[str]()

    def show(spec: str, progress: Progress) -> None:
        phase = f"{statuses.total():,} of {count:,} done; {printable(spec)}: {progress.phase}"
        terminal.show(replace(progress, phase=phase, seconds=time.monotonic() - started, seconds_left=None))

    items = run.batch(specs, out_dir, client=keywords.pop("scheduler"), progress=show, **keywords)
    with terminal.listening(), contextlib.closing(items):
        for item in items:
            statuses[item.status] += 1
            if item.result is not None and item.result.total is False:
                log.warn(f"{printable(item.spec)}: {item.result._totality()}")
            line = f"[{statuses.total()}/{count}] {printable(_described(item))}"
            terminal.tell(log.INFO if item.error is None else log.ERROR, line)
    counts = ", ".join(f"{statuses[status]:,} {status}" for status in _EXIT_CODES if statuses[status])
    code = max(_EXIT_CODES[status] for status in statuses)
    table = printable(os.path.join(out_dir, run.TABLE))
    terminal.tell(
        log.ERROR if code else log.INFO, f"{counts} in {time.monotonic() - started:.1f} s; see {table}"
    )
    return code


def _drop_foreign(keywords: dict[str, Any]) -> None:
    """Remove the flags that belong only to the command that is not being run."""
    is_minimizing = keywords["minimize"]
    taken = {flag.keyword for flag in (_MINIMIZING if is_minimizing else _SYNTHESIZING)}
    for keyword, flag in _FOR_EACH.items():
        if keyword not in taken and keywords.pop(keyword) != flag.default:
            raise InputError(f"{flag.names} {'does not go with' if is_minimizing else 'needs'} --minimize")


def _described(item: BatchItem) -> str:
    if item.error is None:
        return f"{item.spec}: {item.result or f'skipped: {item.output} is up to date'}"
    cause = str(item.error)
    return f"error: {cause}" if cause.startswith(f"{item.spec}:") else f"error: {item.spec}: {cause}"


BATCH = Command(
    batch,
    {"specs": "SPEC..."},
    [*_OWN, *(flag._replace(help=_HELP.get(name, flag.help)) for name, flag in _FOR_EACH.items())],
)
