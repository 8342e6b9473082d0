"""Run aigsynth, and any other tools, on every relation under FOLDER, one at a time.

A file NAME.outputs beside a relation lists its outputs. Each circuit is checked by `aigsynth verify`.
"""

import os
import shlex
from pathlib import Path

import click
import results
from measure import Limit, label, measure

_EXTENSIONS = (".aag", ".aig", ".blif", ".cnf", ".dimacs", ".pla", ".qdimacs")


@click.command(help=__doc__)
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@results.timeout_option
@click.option("--cpu", is_flag=True, help="Limit CPU time instead of wall time.")
@click.option("--flags", default="", help="Further flags for aigsynth, as one string.")
@click.option("--name", default="aigsynth", help="What the results call this run of aigsynth.")
@click.option(
    "--other",
    metavar="NAME=COMMAND",
    multiple=True,
    help="Another tool, which reads {spec} and writes AIGER to {impl}.",
)
@click.option("--match", default="*", metavar="GLOB", help="Only the files whose names match.")
@click.option("--every", default=1, type=click.IntRange(1), metavar="N", help="Only every Nth file, by name.")
@click.option(
    "--proof-timeout", default=30.0, show_default=True, help="Seconds for each check; 0 skips them."
)
@click.option("--tsv", type=results.NEW_FILE, help="Write each result here as it comes.")
@results.peers_option
@results.plot_option
def main(folder, timeout, cpu, flags, name, other, match, every, proof_timeout, tsv, peers, plot):
    found = [path for path in folder.rglob(match) if path.name.removesuffix(".gz").endswith(_EXTENSIONS)]
    specs = sorted(found, key=lambda path: (label(path), path))[::every]
    if not specs:
        raise click.UsageError(f"there is no relation under {folder}")
    if any("=" not in each for each in other):
        raise click.UsageError("--other takes NAME=COMMAND")
    tools = [(name, None), *(each.split("=", 1) for each in other)]
    limit, rows = Limit(timeout, cpu, proof_timeout), []
    with open(tsv or os.devnull, "w", buffering=1) as log:
        for stream in (log, None):
            click.echo(results.HEADER, stream)
        for spec in specs:
            for tool, command in tools:
                rows.append(measure(spec, tool, limit, shlex.split(flags), command))
                for stream in (log, None):
                    click.echo(results.line(rows[-1]), stream)
    click.echo()
    results.present(rows, peers, timeout, plot)


if __name__ == "__main__":
    main()
