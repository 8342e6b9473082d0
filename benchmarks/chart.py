"""A line chart as SVG, by default with a logarithmic axis of seconds."""

import math
from collections.abc import Callable, Mapping, Sequence
from html import escape

_LEFT, _RIGHT, _TOP, _BOTTOM = 70, 570, 20, 380
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_LEAST_SECONDS = 0.01
_HEADER = '<svg xmlns="http://www.w3.org/2000/svg" width="760" height="430" style="font: 13px sans-serif">'

Lines = Mapping[str, Sequence[tuple[float, float]]]


def chart(lines: Lines, x_label: str, y_label: str, log_x: bool = False, log_y: bool = True) -> str:
    xs = [x for points in lines.values() for x, _ in points] or [1]
    ys = [max(y, _LEAST_SECONDS) for points in lines.values() for _, y in points] or [1]
    y_ticks = [10.0**k for k in range(math.floor(math.log10(min(ys))), math.floor(math.log10(max(ys))) + 2)]
    x_ticks = sorted(set(xs)) if log_x else _round_ticks(max(xs))
    x_at = _scale(x_ticks, _LEFT, _RIGHT, math.log if log_x else float)
    y_at = _scale(y_ticks, _BOTTOM, _TOP, lambda y: math.log(max(y, _LEAST_SECONDS)))
    if not log_y:
        y_ticks = _round_ticks(max(ys))
        y_at = _scale(y_ticks, _BOTTOM, _TOP, float)
    shapes = ['<rect width="760" height="430" fill="white"/>']
    for x in x_ticks:
        shapes += [_grid(f"M{x_at(x)} {_TOP}V{_BOTTOM}"), _text(f"{x:g}", x_at(x), _BOTTOM + 18, "middle")]
    for y in y_ticks:
        shapes += [_grid(f"M{_LEFT} {y_at(y)}H{_RIGHT}"), _text(f"{y:g}", _LEFT - 8, y_at(y) + 4, "end")]
    shapes.append(_text(x_label, (_LEFT + _RIGHT) / 2, _BOTTOM + 40, "middle"))
    shapes.append(f'<g transform="rotate(-90)">{_text(y_label, -(_TOP + _BOTTOM) / 2, 20, "middle")}</g>')
    for k, (name, points) in enumerate(lines.items()):
        colour, places = _COLOURS[k % len(_COLOURS)], [(x_at(x), y_at(y)) for x, y in points]
        path = " ".join(f"{x},{y}" for x, y in places)
        shapes.append(f'<g fill="{colour}"><polyline points="{path}" fill="none" stroke="{colour}"/>')
        shapes += [f'<circle cx="{x}" cy="{y}" r="2.2"/>' for x, y in places]
        shapes.append(_text(name, _RIGHT + 16, _TOP + 14 + 20 * k, "start") + "</g>")
    return "\n".join([_HEADER, *shapes, "</svg>\n"])


def _round_ticks(top: float) -> list[float]:
    step = next(
        digit * 10**power for power in range(9) for digit in (1, 2, 5) if digit * 10**power * 10 >= top
    )
    return [step * k for k in range(math.ceil(top / step) + 1)]


def _scale(
    ticks: Sequence[float], start: int, end: int, warp: Callable[[float], float]
) -> Callable[[float], float]:
    low, span = warp(ticks[0]), warp(ticks[-1]) - warp(ticks[0]) or 1
    return lambda value: round(start + (end - start) * (warp(value) - low) / span, 1)


def _grid(path: str) -> str:
    return f'<path d="{path}" stroke="#ddd"/>'


def _text(text: str, x: float, y: float, anchor: str) -> str:
    return f'<text x="{x}" y="{y}" text-anchor="{anchor}">{escape(text)}</text>'
