"""Draw a small circuit as SVG, for notebooks, which may have no Graphviz.

Signals run from left to right, one column for each level. A wire that passes a column gets a row
of its own there, so that it runs through no gate. A dot on a wire inverts it.
"""

from html import escape
from statistics import fmean

from aigsynth.model.circuit import Circuit

_COLUMN, _ROW, _LETTER, _MARGIN = 70, 30, 8, 16

_Places = dict[tuple[int, int], float]
"""The height of a node, or of its passing wire, by column and node."""


def draw(circuit: Circuit) -> str:
    levels = _levels(circuit)
    last = max(levels.values(), default=0)
    places = _place(circuit, levels, last)
    names = {0: "0"} | {lit >> 1: name for lit, name in zip(circuit.input_lits, circuit.inputs, strict=True)}
    left = _MARGIN + _LETTER * max(map(len, names.values()))
    right = left + _COLUMN * (last + 1)
    shapes = []
    for (column, node), y in places.items():
        x = left + _COLUMN * column
        if column > levels[node]:
            shapes.append(_wire(x - _COLUMN + 12, places[column - 1, node], x - 12, y, 0, run=24))
        elif column == 0:
            shapes.append(f'<path d="M{x} {y}h12"/>{_label(names[node], x - 5, y, "end")}')
        else:
            fanins = circuit.aig.left[node], circuit.aig.right[node]
            sources = sorted((places[column - 1, lit >> 1], lit & 1) for lit in fanins)
            for (source, inverted), pin in zip(sources, (-6, 6), strict=True):
                shapes.append(_wire(x - _COLUMN + 12, source, x - 12, y + pin, inverted))
            shapes.append(f'<path d="M{x - 12} {y - 11}h13a11 11 0 0 1 0 22h-13z" fill="#e3edf7"/>')
    for k, (name, lit) in enumerate(zip(circuit.outputs, circuit.roots, strict=True)):
        y = (k - (len(circuit.outputs) - 1) / 2) * _ROW
        shapes.append(_wire(right - _COLUMN + 12, places[last, lit >> 1], right, y, lit & 1))
        shapes.append(_label(name, right + 5, y, "start"))
    width = right + _MARGIN + _LETTER * max(map(len, circuit.outputs), default=0)
    height = max([len(circuit.outputs) * _ROW, *(2 * y + _ROW for y in places.values())]) + _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
        f' viewBox="0 {-height / 2} {width} {height}" style="background:white" font-family="monospace"'
        f' font-size="13" fill="none" stroke="#334">{"".join(shapes)}</svg>'
    )


def _levels(circuit: Circuit) -> dict[int, int]:
    """The constant is drawn only if an output needs it."""
    aig = circuit.aig
    levels = {0: 0} if any(lit < 2 for lit in circuit.roots) else {}
    for node in range(1, len(aig)):
        is_gate = aig.is_gate(2 * node)
        levels[node] = 1 + max(levels[aig.left[node] >> 1], levels[aig.right[node] >> 1]) if is_gate else 0
    return levels


def _place(circuit: Circuit, levels: dict[int, int], last: int) -> _Places:
    """Order each column by the heights of what feeds it, and centre it."""
    aig = circuit.aig
    fanins = {node: (aig.left[node] >> 1, aig.right[node] >> 1) for node, level in levels.items() if level}
    reach = dict(levels)
    for gate, nodes in fanins.items():
        reach.update({node: max(reach[node], levels[gate] - 1) for node in nodes})
    reach.update({lit >> 1: last for lit in circuit.roots})
    places: _Places = {}
    for column in range(last + 1):
        wishes = {}
        for node, level in levels.items():
            if level <= column <= reach[node]:
                feeds = fanins.get(node, ()) if level == column else (node,)
                wishes[node] = fmean(places[column - 1, feed] for feed in feeds) if column else node
        for row, node in enumerate(sorted(wishes, key=wishes.__getitem__)):
            places[column, node] = (row - (len(wishes) - 1) / 2) * _ROW
    return places


def _wire(x0: float, y0: float, x1: float, y1: float, inverted: int, run: int = 0) -> str:
    middle = (x0 + x1) / 2
    dot = f'<circle cx="{x1 - 3}" cy="{y1}" r="3" fill="white"/>' if inverted else ""
    return f'<path d="M{x0} {y0}C{middle} {y0} {middle} {y1} {x1} {y1}h{run}"/>{dot}'


def _label(name: str, x: float, y: float, anchor: str) -> str:
    text = escape("".join(letter if letter.isprintable() else "?" for letter in name))
    return f'<text x="{x}" y="{y + 4}" text-anchor="{anchor}" fill="#112" stroke="none">{text}</text>'
