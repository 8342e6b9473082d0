"""Seeded random graphs, each beside plain reference code that shares nothing with the kernel."""

import random

import pytest

from aigsynth import kernel


class Twin:
    """A graph of the kernel's, and the truth table that each of its literals should have."""

    def __init__(self, seed, inputs=7, gates=60):
        self.rng, self.aig, self.mask = random.Random(seed), kernel.Aig(), (1 << (1 << inputs)) - 1
        self.inputs = [self.aig.add_input() for _ in range(inputs)]
        self.columns = {
            lit: int(("1" * (1 << k) + "0" * (1 << k)) * (1 << (inputs - k - 1)), 2)
            for k, lit in enumerate(self.inputs)
        }
        self.expected = dict(self.columns)
        for _ in range(gates):
            (a, p), (b, q), (c, r) = (self._draw() for _ in range(3))
            build, table = self.rng.choice(
                [
                    (lambda a=a, b=b: self.aig.and_(a, b), p & q),
                    (lambda a=a, b=b: self.aig.or_(a, b), p | q),
                    (lambda a=a, b=b: self.aig.xor(a, b), p ^ q),
                    (lambda a=a, b=b, c=c: self.aig.mux(a, b, c), (p & q) | (~p & r)),
                    (lambda a=a, b=b, c=c: self.aig.all_([a, b, c]), p & q & r),
                    (lambda a=a, b=b, c=c: self.aig.any_([a, b, c]), p | q | r),
                ]
            )
            assert self.expected.setdefault(build(), table) == table
        self.roots = list(self.expected)[-4:]

    def _draw(self):
        lit, table = self.rng.choice(list(self.expected.items())[-self.rng.choice((6, 1000)) :])
        return (lit, table) if self.rng.getrandbits(1) else (lit ^ 1, table ^ self.mask)

    def tables(self, aig=None, columns=None):
        """The truth table of each literal, gate by gate."""
        aig, columns, tables = aig or self.aig, columns or self.columns, []
        for node, (a, b) in enumerate(zip(aig.left, aig.right, strict=True)):
            value = tables[a] & tables[b] if a else columns.get(2 * node, 0)
            tables += [value, value ^ self.mask]
        return tables

    def below(self, roots, stop=()):
        """The nodes that `roots` reach."""
        found, stack = set(), [lit >> 1 for lit in roots]
        while stack:
            node = stack.pop()
            if node and node not in found and node not in stop:
                found.add(node)
                stack += [self.aig.left[node] >> 1, self.aig.right[node] >> 1]
        return found


@pytest.fixture
def make_twin():
    return Twin


@pytest.fixture(params=range(8))
def twin(request):
    return Twin(request.param)
