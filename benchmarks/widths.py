"""Show how time grows with width, on arithmetic relations that this script builds.

Each relation only checks an answer y to the words a and b; none computes it. A slope of 2 means that
ten times the width costs a hundred times the time.
"""

import math
import shlex
import tempfile
from pathlib import Path

import click
import results
from chart import chart
from measure import Limit, measure

from aigsynth import formats
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit

Word = list[int]
"""Literals, the lowest bit first."""


def add(aig: Aig, a: Word, b: Word, carry: int = FALSE) -> Word:
    """The sum, one bit wider."""
    bits = []
    for p, q in zip(a, b, strict=True):
        half = aig.xor(p, q)
        bits.append(aig.xor(half, carry))
        carry = aig.or_(aig.and_(p, q), aig.and_(half, carry))
    return [*bits, carry]


def equal(aig: Aig, a: Word, b: Word) -> int:
    return aig.all_(aig.xor(p, q) ^ 1 for p, q in zip(a, b, strict=True))


def at_most(aig: Aig, a: Word, b: Word) -> int:
    return add(aig, [lit ^ 1 for lit in a], b, TRUE)[-1]


def adder_inverse(aig: Aig, a: Word, b: Word, y: Word) -> int:
    return equal(aig, add(aig, a, y)[:-1], b)


def minimum(aig: Aig, a: Word, b: Word, y: Word) -> int:
    return aig.all_([at_most(aig, y, a), at_most(aig, y, b), aig.or_(equal(aig, y, a), equal(aig, y, b))])


def maximum(aig: Aig, a: Word, b: Word, y: Word) -> int:
    return aig.all_([at_most(aig, a, y), at_most(aig, b, y), aig.or_(equal(aig, y, a), equal(aig, y, b))])


def average(aig: Aig, a: Word, b: Word, y: Word) -> int:
    """2y <= a + b <= 2y + 1."""
    total = add(aig, a, b)
    return aig.and_(at_most(aig, [FALSE, *y], total), at_most(aig, total, [TRUE, *y]))


RELATIONS = {"adder-inverse": adder_inverse, "min": minimum, "max": maximum, "average": average}


def write(name: str, width: int, folder: Path) -> Path:
    aig = Aig()
    words = {letter: [aig.add_input() for _ in range(width)] for letter in "aby"}
    ports = [(f"{letter}[{k}]", lit) for letter, word in words.items() for k, lit in enumerate(word)]
    checker = Circuit.extract(aig, ports, [("ok", RELATIONS[name](aig, *words.values()))])
    path = folder / f"{name}-{width}.aig"
    path.write_bytes(formats.render(checker, ".aig"))
    return path


@click.command(help=__doc__)
@click.argument("names", nargs=-1, type=click.Choice(list(RELATIONS)))
@click.option("--widest", default=2048, show_default=True, help="Widths double from 32 up to this.")
@results.timeout_option
@click.option("--flags", default="", help="Further flags for aigsynth, as one string.")
@click.option(
    "--proof-timeout", default=30.0, show_default=True, help="Seconds for each check; 0 skips them."
)
@results.plot_option
def main(names, widest, timeout, flags, proof_timeout, plot):
    limit, lines = Limit(timeout, is_cpu=True, proof_seconds=proof_timeout), {}
    click.echo(f"{'relation':14}{'width':>6}{'CPU s':>8}{'slope':>7}{'MiB':>6}{'ANDs':>9}  proof")
    for name in names or RELATIONS:
        points = lines[name] = []
        for width in (1 << power for power in range(5, widest.bit_length())):
            with tempfile.TemporaryDirectory() as folder:
                row = measure(write(name, width, Path(folder)), "aigsynth", limit, shlex.split(flags))
            if not row.solved:
                click.echo(f"{name:14}{width:6}  not solved {row.verdict}")
                break
            slope = f"{math.log2(row.cpu / points[-1][1]):.1f}" if points else ""
            cut = ", cut short by the limit" if row.cpu >= timeout else ""
            click.echo(
                f"{name:14}{width:6}{row.cpu:8.2f}{slope:>7}{row.mib:6}{row.ands:9}  {row.verdict}{cut}"
            )
            points.append((width, row.cpu))
    if plot:
        plot.write_text(chart(lines, "width in bits", "CPU seconds", log_x=True))


if __name__ == "__main__":
    main()
