"""Time the readers and writers on generated circuits, to show that they are linear.

Each size gets a random circuit, and the table ends with a chain. Times are CPU seconds, and every
circuit that is read back must have all its gates.
"""

import argparse
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from aigsynth import formats
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit

INPUTS = 64
CHAIN = 200_000
READABLE = (".aig", ".aag", ".blif")


def generate(ands: int, chain: bool) -> Circuit:
    """Each gate extends one of the outputs, so that all are live."""
    rng, aig = random.Random(0), Aig()
    inputs = [(f"x{k}", aig.add_input()) for k in range(INPUTS)]
    ends = [lit for _, lit in inputs[: 1 if chain else INPUTS]]
    while len(aig) <= INPUTS + ands:
        k, size = rng.randrange(len(ends)), len(aig)
        other = rng.randrange(2, 2 * (INPUTS + 1 if chain else size))
        if other >> 1 != ends[k] >> 1 and aig.find(ends[k], other) is None:
            ends[k] = aig.and_(ends[k], other) ^ 1
    return Circuit.extract(aig, inputs, [(f"y{k}", lit) for k, lit in enumerate(ends)])


def timed(function: Callable[..., Any], *arguments: object) -> tuple[Any, str]:
    start = time.process_time()
    return function(*arguments), f"{time.process_time() - start:.2f}"


def measure(circuit: Circuit, folder: Path) -> list[str]:
    cells = []
    for extension in (*READABLE, ".v", ".dot"):
        data, cell = timed(formats.render, circuit, extension)
        if extension in READABLE:
            path = folder / f"circuit{extension}"
            path.write_bytes(data)
            again, seconds = timed(formats.read_circuit, path)
            assert again.ands == circuit.ands
            cell += f" / {seconds}"
        cells.append(cell)
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sizes", metavar="ANDS", type=int, nargs="*", default=[100_000, 1_000_000])
    sizes = parser.parse_args().sizes
    print("| ANDs | depth | `.aig` write / read | `.aag` | `.blif` | `.v` write | `.dot` write |")
    print("|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as folder:
        for ands, chain in [*((size, False) for size in sizes), (CHAIN, True)]:
            circuit = generate(ands, chain)
            cells = [f"{circuit.ands:,}", f"{circuit.depth:,}", *measure(circuit, Path(folder))]
            print(f"| {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
