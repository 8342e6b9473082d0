"""Plot area against depth for one block: the smallest circuit within each `--max-depth`."""

from pathlib import Path

import click
from chart import chart

import aigsynth


def front(relation: object, target: str, steps: int) -> list[tuple[float, float]]:
    """Levels and area, from the least depth that is reached."""
    shallowest = aigsynth.synthesize(relation, target=target, objective="depth")
    points = [(shallowest.levels, shallowest.area)]
    for limit in range(shallowest.levels + 1, shallowest.levels + 1 + steps):
        points.append((limit, aigsynth.synthesize(relation, target=target, max_depth=limit).area))
    return points


@click.command()
@click.argument("spec", type=click.Path(exists=True, path_type=Path))
@click.argument("picture", type=click.Path(path_type=Path))
@click.option("--outputs", multiple=True, help="As for aigsynth.")
@click.option("--top", help="As for aigsynth.")
@click.option("--target", "targets", multiple=True, default=("aig", "lut4"), help="One line each.")
@click.option("--steps", default=3, show_default=True, help="How many further levels to try.")
def main(spec, picture, outputs, top, targets, steps):
    """Measure SPEC, print a table, and draw it as the SVG file PICTURE."""
    relation, lines = aigsynth.read(spec, outputs=outputs, top=top), {}
    click.echo("| Target | Levels | Area |\n|---|---|---|")
    for target in targets:
        lines[target] = front(relation, target, steps)
        for levels, area in lines[target]:
            click.echo(f"| {target} | {levels} | {area:g} |")
    picture.write_text(chart(lines, "levels allowed", "area, in the unit of the target", log_y=False))


if __name__ == "__main__":
    main()
