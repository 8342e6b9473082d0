"""Summarize and plot TSV files of results, without running anything."""

import csv
import statistics
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import astuple, fields
from pathlib import Path

import click
from chart import chart
from measure import Row

FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
NEW_FILE = click.Path(dir_okay=False, path_type=Path)
HEADER = "\t".join(field.name for field in fields(Row))


def line(row: Row) -> str:
    return "\t".join("" if value is None else str(value) for value in astuple(row))


def load(paths: Iterable[Path]) -> list[Row]:
    """Columns are found by name. `wall` may be missing, and further ones are ignored."""
    return [
        Row(
            row["instance"],
            row["tool"],
            row["solved"] == "True",
            float(row["cpu"]),
            int(row["mib"]),
            int(row["ands"]) if row["ands"] else None,
            row["verdict"],
        )
        for path in paths
        for row in csv.DictReader(path.read_text().splitlines(), delimiter="\t")
    ]


def table(rows: Sequence[Row], seconds: int) -> str:
    """One line for each folder and tool. PAR-2 is the mean CPU time, with twice the limit for a failure."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row.instance.split("/")[0], row.tool), []).append(row)
    lines = [["suite", "tool", "solved", "PAR-2", "peak MiB", "median ANDs", "proof"]]
    for (suite, tool), group in sorted(groups.items()):
        sizes = [row.ands for row in group if row.solved and row.ands is not None]
        verdicts = Counter(row.verdict for row in group if row.verdict)
        lines.append(
            [
                suite,
                tool,
                f"{sum(row.solved for row in group)} of {len(group)}",
                f"{statistics.fmean(row.cpu if row.solved else 2 * seconds for row in group):.2f}",
                str(max(row.mib for row in group)),
                f"{statistics.median(sizes):.0f}" if sizes else "-",
                ", ".join(f"{count} {verdict}" for verdict, count in verdicts.most_common()) or "-",
            ]
        )
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    return "\n".join("  ".join(map(str.ljust, cells, widths)).rstrip() for cells in lines)


def cactus(rows: Sequence[Row]) -> str:
    lines = {}
    for tool in dict.fromkeys(row.tool for row in rows):
        times = sorted(row.cpu for row in rows if row.tool == tool and row.solved)
        lines[f"{tool} ({len(times)})"] = list(enumerate(times, 1))
    return chart(lines, f"solved, of {len({row.instance for row in rows})}", "CPU seconds")


def present(rows: list[Row], peers: Iterable[Path], seconds: int, plot: Path | None) -> None:
    """The peers' rows count only for the instances in `rows`."""
    instances = {row.instance for row in rows}
    rows = rows + [row for row in load(peers) if row.instance in instances]
    click.echo(table(rows, seconds))
    if plot:
        plot.write_text(cactus(rows))


peers_option = click.option(
    "--peers", type=FILE, multiple=True, help="Results measured before, to show beside."
)
plot_option = click.option("--plot", type=NEW_FILE, help="Draw the plot here, as SVG.")
timeout_option = click.option(
    "--timeout", type=click.IntRange(1), default=20, show_default=True, help="Seconds for each run."
)


@click.command(help=__doc__)
@click.argument("tsvs", nargs=-1, required=True, type=FILE)
@timeout_option
@peers_option
@plot_option
def main(tsvs: tuple[Path, ...], timeout: int, peers: tuple[Path, ...], plot: Path | None) -> None:
    present(load(tsvs), peers, timeout, plot)


if __name__ == "__main__":
    main()
