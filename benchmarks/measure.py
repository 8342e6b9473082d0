"""Run one tool on one file under a limit, and check what it wrote."""

import contextlib
import gzip
import os
import resource
import shlex
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

AIGSYNTH = (sys.executable, "-P", "-m", "aigsynth")
GRACE = 1.0
"""Seconds past the limit that any tool may use to finish writing."""

_MEMORY = 8 << 30
_SUCCESS = (0, 10)
"""QBF solvers exit with 10."""
_VERDICTS = {0: "valid", 1: "invalid", 3: "undecided"}


@dataclass(frozen=True)
class Limit:
    seconds: int
    is_cpu: bool = False
    """Count the CPU time of all processes, which a busy machine disturbs less than wall time."""
    proof_seconds: float = 30


@dataclass(frozen=True)
class Row:
    instance: str
    tool: str
    solved: bool
    cpu: float
    mib: int
    ands: int | None
    verdict: str
    wall: float | None = None


def measure(
    spec: Path, tool: str, limit: Limit, flags: Sequence[str] = (), command: str | None = None
) -> Row:
    """Run aigsynth with `flags`, or else `command`, in which {spec} and {impl} stand for the files."""
    spec = spec.absolute()
    listing = spec.with_name(_stem(spec) + ".outputs")
    ports = ["--outputs-file", str(listing)] if listing.exists() else []
    with tempfile.TemporaryDirectory() as folder:
        impl = Path(folder, "impl.aig")
        if command is None:
            timeout = [] if limit.is_cpu else ["--timeout", str(limit.seconds)]
            words = [*AIGSYNTH, str(spec), *ports, "-o", str(impl), *timeout, *flags]
        else:
            plain = str(_unpacked(spec, Path(folder)))
            words = [
                word.replace("{spec}", plain).replace("{impl}", str(impl)) for word in shlex.split(command)
            ]
        code, cpu, wall, mib = _timed(words, limit)
        solved = (
            code in _SUCCESS and impl.exists() and (cpu if limit.is_cpu else wall) <= limit.seconds + GRACE
        )
        ands, verdict = (_ands(impl), _verdict(spec, impl, ports, limit)) if solved else (None, "")
    return Row(
        label(spec), tool, solved and verdict != "invalid", round(cpu, 2), mib, ands, verdict, round(wall, 2)
    )


def label(spec: Path) -> str:
    return f"{spec.absolute().parent.name}/{_stem(spec)}"


def _stem(spec: Path) -> str:
    return Path(spec.name.removesuffix(".gz")).stem


def _unpacked(spec: Path, folder: Path) -> Path:
    if spec.suffix != ".gz":
        return spec
    plain = folder / f"spec{Path(spec.stem).suffix}"
    plain.write_bytes(gzip.decompress(spec.read_bytes()))
    return plain


def _timed(words: Sequence[str], limit: Limit) -> tuple[int, float, float, int]:
    """The exit code, CPU and wall seconds, and the peak MiB of the largest process."""

    def restrict() -> None:
        caps = {resource.RLIMIT_AS: (_MEMORY, _MEMORY), resource.RLIMIT_CORE: (0, 0)}
        if limit.is_cpu:
            caps[resource.RLIMIT_CPU] = (limit.seconds, limit.seconds + 1)
        for kind, cap in caps.items():
            with contextlib.suppress(ValueError):
                resource.setrlimit(kind, cap)

    def kill() -> None:
        with contextlib.suppress(OSError):
            os.killpg(child.pid, signal.SIGKILL)

    started, quiet = time.monotonic(), subprocess.DEVNULL
    child = subprocess.Popen(
        words, stdin=quiet, stdout=quiet, stderr=quiet, preexec_fn=restrict, process_group=0
    )
    alarm = threading.Timer(10 * limit.seconds if limit.is_cpu else limit.seconds + GRACE, kill)
    alarm.start()
    try:
        _, status, usage = os.wait4(child.pid, 0)
    finally:
        alarm.cancel()
        kill()
    child.returncode = os.waitstatus_to_exitcode(status)
    mib = usage.ru_maxrss >> (20 if sys.platform == "darwin" else 10)
    return child.returncode, usage.ru_utime + usage.ru_stime, time.monotonic() - started, mib


def _ands(impl: Path) -> int | None:
    with impl.open("rb") as stream:
        header = stream.readline().split()
    return int(header[5]) if len(header) > 5 and header[5].isdigit() else None


def _verdict(spec: Path, impl: Path, ports: Sequence[str], limit: Limit) -> str:
    if not limit.proof_seconds:
        return "unchecked"
    words = [*AIGSYNTH, "verify", str(spec), str(impl), *ports, "--timeout", str(limit.proof_seconds)]
    return _VERDICTS.get(subprocess.run(words, capture_output=True).returncode, "unreadable")
