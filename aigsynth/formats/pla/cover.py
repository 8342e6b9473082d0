"""Collapse a circuit into a minimized sum of products, or refuse if that would be huge.

An output that reads few inputs gets its first cover from its truth table, and any other by SAT. Both are
prime and irredundant. Espresso's loop then shares cubes among the outputs. Every step is exact.
"""

from aigsynth.errors import InputError
from aigsynth.formats.pla.espresso import Cube, improve, members
from aigsynth.formats.pla.primes import prime_cover
from aigsynth.formats.pla.spaces import CoverSpace, TableSpace
from aigsynth.formats.source import quoted
from aigsynth.logic import work
from aigsynth.logic.simulate import truth_tables
from aigsynth.logic.tables.isop import cubes_between
from aigsynth.model.circuit import Circuit

MAX_CUBES = 20_000
"""Several times the rows of the largest classic PLAs. A cover with more is no longer a useful form."""
MAX_CELLS = 50_000_000
"""Rows times columns. The file stays well within what is read back."""

_NARROW = 16
"""A truth table over this many inputs takes 8 KiB."""
_MOST_TABLE_BITS = 1 << 32
"""REDUCE may hold a table for each cube and output. This is 512 MiB if every cube feeds every output."""
_COLLAPSING = 4 * work.SECOND
_IMPROVING = 3 * work.SECOND // 2
"""Work for the first cover, without which the PLA is refused, and for espresso, which only shrinks it."""


def minimized_cover(circuit: Circuit) -> list[tuple[str, str]]:
    """The rows of a PLA of type `f`. Raises InputError if there would be too many."""
    width, count = len(circuit.inputs), len(circuit.outputs)
    cover = _collapsed(circuit, min(MAX_CUBES, MAX_CELLS // max(1, width + count)))
    if width <= _NARROW and (len(cover) * count) << width <= _MOST_TABLE_BITS:
        tables = truth_tables(circuit.aig, circuit.roots, circuit.input_lits)
        cover = improve(cover, TableSpace(tables, width), _IMPROVING)
    else:
        cover = improve(cover, CoverSpace(cover, 2 * _IMPROVING), _IMPROVING)
    rows = []
    for fixed, ones, outputs in cover:
        pattern = ["-"] * width
        for k in members(fixed):
            pattern[k] = str((ones >> k) & 1)
        rows.append(("".join(pattern), f"{outputs:0{count}b}"[::-1]))
    return sorted(rows)


def _collapsed(circuit: Circuit, most: int) -> list[Cube]:
    feeds: dict[tuple[int, int], int] = {}
    deadline = work.now() + _COLLAPSING
    for output, (name, root) in enumerate(circuit.primary_outputs):
        support = circuit.aig.support([root])
        cause = f"the cover passes the limit of {most:,} cubes"
        if len(support) <= _NARROW:
            products = _isop(circuit, root, support, most)
        elif (products := prime_cover(circuit.aig, root, support, deadline - work.now())) is None:
            cause = "no cover was found within the limit on work"
        for product in products or ():
            fixed = sum(1 << (lit // 2 - 1) for lit in product)
            ones = sum(1 << (lit // 2 - 1) for lit in product if not lit & 1)
            feeds[fixed, ones] = feeds.get((fixed, ones), 0) | (1 << output)
        if products is None or len(feeds) > most:
            raise InputError(
                f"too large for a PLA: {cause}, at output {quoted(name)}; write .blif, .eqn or .v"
            )
    return [Cube(*product, outputs) for product, outputs in feeds.items()]


def _isop(circuit: Circuit, root: int, support: list[int], most: int) -> list[list[int]] | None:
    (table,) = truth_tables(circuit.aig, [root], support)
    patterns = cubes_between(table, table, len(support), most)
    if patterns is None:
        return None
    pairs = (zip(support, pattern, strict=True) for pattern in patterns)
    return [[lit ^ (value == "0") for lit, value in pair if value != "-"] for pair in pairs]
