"""Decision diagrams and decision lists for truth tables with don't-cares. The kernel builds both."""

from collections.abc import Iterable, Sequence

from aigsynth.kernel import learn_rules, multiplex
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import simulate
from aigsynth.logic.tables import PartialTable

_NO_LIMIT = 2**32 - 1


def diagrams(aig: Aig, xs: Sequence[int], tables: Iterable[PartialTable]) -> list[int]:
    """A decision diagram over `xs` for each table, with the last of them on top. They share their gates."""
    roots = multiplex(aig, xs, tables, _NO_LIMIT)
    assert roots is not None, "no graph has that many gates"
    return roots


def decision_lists(
    columns: Sequence[int], rows: int, tables: Iterable[PartialTable], most_gates: int = _NO_LIMIT
) -> tuple[Aig, list[int]] | None:
    """A new graph with a decision list for each table, or None if they take more than `most_gates`.

    Bit k of a column is that input's value in row k of the tables, so the rows may be a few out of very
    many. Each list may read the inputs and any gate of the lists before it.
    """
    aig, roots = Aig(), []
    inputs = {aig.add_input(): column for column in columns}
    for off, on in tables:
        spare = max(0, most_gates + len(inputs) - len(aig))
        root = learn_rules(aig, simulate(aig, inputs, (1 << rows) - 1), on, on | off, spare)
        if root is None:
            return None
        roots.append(root)
    return aig, roots
