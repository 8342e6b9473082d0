"""Minimize designs with don't-cares, and print a table of sizes, time, memory and the proof."""

import csv
import random
import shlex
import tempfile
from pathlib import Path
from statistics import geometric_mean

import click
from measure import Limit, measure
from widths import add, at_most

from aigsynth import formats
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit

INPUTS, ANDS, WORD, MODES = 200, 20_000, 8, 16


def wide_design() -> bytes:
    """A random datapath in BLIF. Its outputs matter only while exactly one mode input is 1."""
    rng, aig = random.Random(0), Aig()
    xs = [aig.add_input() for _ in range(INPUTS)]
    modes, words = xs[:MODES], [xs[k : k + WORD] for k in range(MODES, INPUTS, WORD)]
    results: list[int] = []
    while len(aig.cone(results)) < ANDS:
        a, b, c = rng.sample(words, 3)
        first, second, third = rng.sample(modes, 3)
        select = aig.and_(first, second ^ 1) if rng.random() < 0.7 else at_most(aig, b, c)
        mixed = [aig.mux(third, aig.xor(p, q), aig.or_(p, q)) for p, q in zip(a, c, strict=True)]
        word = [aig.mux(select, p, q) for p, q in zip(add(aig, a, b)[:WORD], mixed, strict=True)]
        words.append(word)
        results += word
    none, one = 1, 0
    for mode in modes:
        none, one = aig.and_(none, mode ^ 1), aig.mux(mode, none, one)

    def blif(roots: list[int]) -> bytes:
        inputs = [(f"x{k}", lit) for k, lit in enumerate(xs)]
        outputs = [(f"y{k}", lit) for k, lit in enumerate(roots)]
        return formats.render(Circuit.extract(aig, inputs, outputs), ".blif")

    free = blif([one ^ 1] * len(results))
    return blif(results).rpartition(b".end")[0] + b".exdc\n" + free[free.index(b".inputs") :]


@click.command()
@click.argument("designs", nargs=-1, type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--timeout", default=60, show_default=True, help="Seconds for each design.")
@click.option("--flags", default="", help="Further flags for aigsynth, as one string.")
@click.option("--reference", type=click.File(), help="A TSV with the columns `design` and `best`.")
def main(designs, timeout, flags, reference):
    """Measure DESIGNS, or without any a generated one of 200 inputs and 20,000 ANDs."""
    best = {row["design"]: int(row["best"]) for row in csv.DictReader(reference or [], delimiter="\t")}
    ratios = []
    click.echo("| Design | Inputs | As read | aigsynth | Reference | Ratio | CPU s | MiB | Proof |")
    click.echo("|---" * 9 + "|")
    with tempfile.TemporaryDirectory() as folder:
        if not designs:
            designs = [Path(folder, "wide.blif")]
            designs[0].write_bytes(wide_design())
        for path in designs:
            circuit = formats.read_circuit(path)
            row = measure(path, "aigsynth", Limit(timeout), shlex.split(flags))
            compared = ["", ""]
            if row.ands is not None and path.stem in best:
                ratios.append(row.ands / best[path.stem])
                compared = [best[path.stem], f"{ratios[-1]:.2f}"]
            cells = [path.stem, len(circuit.inputs), circuit.ands, row.ands, *compared]
            click.echo("| " + " | ".join(map(str, [*cells, row.cpu, row.mib, row.verdict])) + " |")
    if ratios:
        click.echo(f"\nGeometric mean of {len(ratios)} ratios: {geometric_mean(ratios):.3f}")


if __name__ == "__main__":
    main()
