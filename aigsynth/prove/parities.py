"""Affine forms over GF(2): their algebra, the gates that compute one, and the gates that build one.

A gate is known to be affine only if a truth table over a few affine nodes below it shows so. That
finds an XOR however it is laid out in ANDs, but not one that shows only over many signals.
"""

from collections.abc import Iterable, Mapping, Sequence

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.arithmetic import tree
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.masks import bits
from aigsynth.logic.simulate import small_tables

Form = int
"""A sum of variables. Bit k stands for variable k, and bit 0 for the constant 1."""

Network = Mapping[Form, Form]
"""XOR gates in topological order: each entry makes a form from one part of it and the remainder."""

_WINDOW_LEAVES = 8
"""Rewriting tools mix no more signals than this when they lay out an XOR anew."""


class Span:
    """Gaussian elimination, one vector at a time. A tag is carried along, and summed as its vector is."""

    def __init__(self) -> None:
        self.rows: dict[int, tuple[int, int]] = {}
        """For the place of each leading bit, a vector and its tag."""

    def reduce(self, vector: int) -> tuple[int, int]:
        """What is left once no row has its leading bit, and the sum of the tags of the rows taken off."""
        tag = 0
        while row := self.rows.get(vector.bit_length() - 1):
            vector, tag = vector ^ row[0], tag ^ row[1]
        work.spend(1 + len(self.rows) // 16)
        return vector, tag

    def add(self, vector: int, tag: int = 0) -> bool:
        """Take in `vector` if it is independent of the rows, and say whether it was."""
        rest, taken = self.reduce(vector)
        if rest:
            self.rows[rest.bit_length() - 1] = rest, taken ^ tag
        return bool(rest)


def compose(form: Form, images: Sequence[int]) -> int:
    """The sum of the images of the bits of `form`."""
    total = 0
    for place in bits(form):
        total ^= images[place]
    return total


def affine_forms(aig: Aig, inputs: int, candidates: Iterable[int]) -> dict[int, Form]:
    """The forms of the first `inputs` nodes, and of the ascending `candidates` that prove to be affine."""
    forms = {0: 0} | {node: 1 << node for node in range(1, inputs + 1)}
    for gate in candidates:
        if (form := _form_of(aig, gate, forms)) is not None:
            forms[gate] = form
    return forms


def _form_of(aig: Aig, gate: int, forms: Mapping[int, Form]) -> Form | None:
    left, right = aig.left, aig.right
    inside, leaves, stack = set[int](), set[int](), [gate]
    while stack and len(leaves) <= _WINDOW_LEAVES:
        node = stack.pop()
        if node in forms:
            leaves.add(node)
        elif node not in inside:
            inside.add(node)
            stack += (left[node] >> 1, right[node] >> 1)
    work.spend(10 + 2 * len(inside))
    if len(leaves) > _WINDOW_LEAVES:
        return None
    # The leaves may depend on one another, so the table is over a basis of them.
    span, basis = Span(), [1]
    span.add(1, 1)
    for leaf in sorted(leaves):
        if span.add(forms[leaf], 1 << len(basis)):
            basis.append(forms[leaf])
    count = len(basis) - 1
    ones = (1 << (1 << count)) - 1
    columns = [ones, *small_tables(count)]
    tables = {leaf: compose(span.reduce(forms[leaf])[1], columns) for leaf in leaves}
    for node in sorted(inside):
        a, b = (tables[lit >> 1] ^ (ones * (lit & 1)) for lit in (left[node], right[node]))
        tables[node] = a & b
    table = tables[gate]
    terms = table & 1
    for k in range(count):
        terms |= ((table ^ (table >> (1 << k))) & 1) << (k + 1)
    return compose(terms, basis) if compose(terms, columns) == table else None


def build(aig: Aig, forms: Sequence[Form], variables: Sequence[int], network: Network) -> list[int]:
    """Literals for `forms`, by the gates of `network`. Variable k is the literal `variables[k - 1]`."""
    made = {0: FALSE} | {2 << place: lit for place, lit in enumerate(variables)}
    try:
        for form, part in network.items():
            made[form] = aig.xor(made[part], made[form ^ part])
        return [made[form & ~1] ^ (form & 1) for form in forms]
    except KeyError:
        raise InternalError("an XOR network uses a sum that it has not made") from None


def parity(aig: Aig, lits: Sequence[int]) -> int:
    """The XOR of `lits`, as a balanced tree."""
    return tree(aig.xor, lits) if lits else FALSE
