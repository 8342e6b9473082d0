"""Measure a batch's overhead for each file, and its speed-up from one worker to two.

usage: python benchmarks/batch.py [--files N] [--repeats N] [SPEC]

It needs the extra `cluster`, and starts its own scheduler and workers on loopback. Times are wall
seconds of the whole command, the least of the repeats, so run it on an idle machine.

The overhead is what one more file costs when there is next to nothing to solve: the difference between
batches of many copies of a wire and of one. The speed-up is for a batch of copies of SPEC.
"""

import argparse
import contextlib
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from distributed import Client

WIRE = ".model wire\n.inputs x y\n.outputs ok\n.names x y ok\n00 1\n11 1\n.end\n"
WIRES = 100
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextlib.contextmanager
def dask(folder: Path, *words: str) -> Iterator[None]:
    command = [sys.executable, "-m", "dask", *words, "--scheduler-file", "scheduler.json", *LOOPBACK]
    with subprocess.Popen(command, cwd=folder, stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


def copies(folder: Path, name: str, data: bytes, count: int) -> list[Path]:
    paths = [folder / f"{k}-{name}" for k in range(count)]
    for path in paths:
        path.write_bytes(data)
    return paths


def seconds(specs: list[Path], flags: list[str], repeats: int) -> float:
    out, times = specs[0].parent / "out", []
    for _ in range(repeats):
        started = time.monotonic()
        command = [sys.executable, "-m", "aigsynth", "batch", *map(str, specs), "--out-dir", str(out), "-q"]
        subprocess.run([*command, *flags], check=True, stderr=subprocess.DEVNULL)
        times.append(time.monotonic() - started)
        shutil.rmtree(out)
    return min(times)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument(
        "spec", nargs="?", type=Path, default=Path(__file__).parents[1] / "examples/adder_inverse.blif"
    )
    parser.add_argument("--files", type=int, default=100, help="copies of SPEC")
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name, contextlib.ExitStack() as running:
        folder, repeats = Path(name), arguments.repeats
        wires = copies(folder, "wire.blif", WIRE.encode(), 1 + WIRES)
        specs = copies(folder, arguments.spec.name, arguments.spec.read_bytes(), arguments.files)

        def overhead(where: str, flags: list[str]) -> None:
            one, many = (seconds(some, flags, repeats) for some in (wires[:1], wires))
            print(f"{where}: {one:.2f} s for one wire, {1000 * (many - one) / WIRES:.0f} ms for each more")

        def speed_up(where: str, one: float, two: float) -> None:
            print(f"{where}: {len(specs)} files in {one:.1f} s on one, {two:.1f} s on two ({one / two:.2f}x)")

        overhead("here", [])
        speed_up("here", *(seconds(specs, ["--jobs", jobs], repeats) for jobs in "12"))
        running.enter_context(dask(folder, "scheduler", "--port", "0"))
        with Client(scheduler_file=folder / "scheduler.json") as client:
            flags, times = ["--scheduler", client.scheduler.address], []
            for count in (1, 2):
                running.enter_context(dask(folder, "worker", "--nthreads", "1", "--no-nanny"))
                client.wait_for_workers(count)
                if count == 1:
                    overhead("cluster", flags)
                times.append(seconds(specs, flags, repeats))
        speed_up("cluster", *times)


if __name__ == "__main__":
    main()
