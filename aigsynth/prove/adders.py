"""Find the adders in a graph, and give each gate a polynomial in the inputs of its adder.

A carry is first looked for among the gates that read nothing but the adder's inputs. In a prefix adder it
is computed from further down. Then simulation names the gate and SAT confirms it, much as Kaufmann, Biere
and Kauers's AMulet puts a ripple adder in place of a fast one.
"""

import random
from collections.abc import Iterator, Sequence
from itertools import product

from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, Aig, xor_parts
from aigsynth.logic.simulate import random_columns, simulate
from aigsynth.prove.polynomials import Polynomial
from aigsynth.sat.solver import Solver

_PATTERNS = 2048
"""Random patterns. With so many, a carry seldom has the signature of another gate."""
_CONFLICTS = 2000
"""The limit for confirming one carry. A carry that is missed only makes the polynomials larger."""
_MOST_ALIKE = 4
"""If more gates than this share a signature, they are just seldom 1, and are unlikely to be equal."""
_TABLES, _ALL_ROWS = (0xAA, 0xCC, 0xF0), 0xFF
"""The truth tables of three inputs, and of the constant 1."""

_Carry = tuple[int, list[int]]
"""A literal, and the signed inputs of which it is the majority. Two inputs have 0 as their third."""


def definitions(aig: Aig, roots: Sequence[int]) -> work.Steps[dict[int, Polynomial]]:
    """A polynomial that equals each gate below `roots`, by its positive literal."""
    gates = [2 * gate for gate in aig.cone(roots)]
    finder = _Finder(aig, gates)
    pairs = {lit: pair for lit in gates if (pair := xor_parts(aig, lit))}
    triples = {
        lit: [[*inner, other] for one, other in (pair, pair[::-1]) if (inner := xor_parts(aig, one))]
        for lit, pair in pairs.items()
    }
    full = {lit: (ins, found) for lit in pairs for ins in triples[lit] if (found := finder.near(ins))}
    finder.simulate(free=[*aig.support(roots), *full])
    halves: list[_Carry] = []
    for lit in (lit for lit in pairs if lit not in full):
        full.update((lit, (ins, found)) for ins in triples[lit] if (found := list(finder.far(ins))))
        if lit not in full:
            halves += finder.far(pairs[lit])
        yield
    # A gate is a plain AND unless it is a sum, and either of those unless it is a carry.
    result = {lit: _majority([aig.left[lit >> 1], aig.right[lit >> 1]]) for lit in gates}
    result |= {lit: _parity(full[lit][0] if lit in full else pair) for lit, pair in pairs.items()}
    halves = [(lit, inputs) for lit, inputs in halves if lit & ~1 not in pairs]
    for lit, inputs in [*halves, *(carry for _, found in full.values() for carry in found)]:
        result[lit & ~1] = _majority(inputs) * -1 + 1 if lit & 1 else _majority(inputs)
    return result | dict.fromkeys(finder.zeros, Polynomial())


class _Finder:
    def __init__(self, aig: Aig, gates: Sequence[int]) -> None:
        self._aig, self._gates, self._solver = aig, gates, Solver(aig, light=True)
        self._readers: dict[int, list[int]] = {}
        for lit in gates:
            for fanin in (aig.left[lit >> 1], aig.right[lit >> 1]):
                self._readers.setdefault(fanin & ~1, []).append(lit)
        self.zeros: list[int] = []
        """Gates that are never true, such as the AND of the two carries of half adders in a row."""

    def near(self, inputs: Sequence[int]) -> list[_Carry]:
        """The carries among the functions of these three inputs alone, by their truth tables."""
        if len({lit >> 1 for lit in inputs}) < len(inputs):
            return []
        tables = dict(zip(inputs, _TABLES, strict=True))
        tables |= {lit ^ 1: table ^ _ALL_ROWS for lit, table in tables.items()}
        signings = {_carry_of([tables[lit] for lit in signed]): signed for signed in _signings(inputs)}
        found, todo = [], list(inputs)
        while todo:
            for lit in self._readers.get(todo.pop() & ~1, ()):
                a, b = self._aig.left[lit >> 1], self._aig.right[lit >> 1]
                if a in tables and b in tables and lit not in tables:
                    tables[lit] = table = tables[a] & tables[b]
                    tables[lit ^ 1] = table ^ _ALL_ROWS
                    found += [
                        (each, signings[tables[each]]) for each in (lit, lit ^ 1) if tables[each] in signings
                    ]
                    self.zeros += [] if table else [lit]
                    todo.append(lit)
        work.spend(20 + 4 * len(tables))
        return found

    def simulate(self, free: Sequence[int]) -> None:
        """Give each gate a signature, with random values for the literals in `free`.

        The sums of full adders are among those. Random inputs alone would seldom exercise a long carry chain.
        """
        columns = random_columns(free, _PATTERNS, random.Random(0))
        gates = [lit >> 1 for lit in self._gates if lit not in columns]
        self._values = simulate(self._aig, columns, (1 << _PATTERNS) - 1, gates)
        self._alike: dict[int, list[int]] = {}
        for lit in (2 * gate + sign for gate in gates for sign in (0, 1)):
            self._alike.setdefault(self._values[lit], []).append(lit)

    def far(self, inputs: Sequence[int]) -> Iterator[_Carry]:
        """The gates anywhere in the graph that simulation and SAT show to be carries of these inputs."""
        aig = self._aig
        for signed in _signings(inputs):
            a, b, c = [*signed, FALSE][:3]
            alike = self._alike.get(_carry_of([self._values[lit] for lit in (a, b, c)]), [])
            for lit in alike if len(alike) <= _MOST_ALIKE else ():
                differ = aig.xor(lit, aig.or_(aig.and_(a, b), aig.and_(c, aig.or_(a, b))))
                if differ == FALSE or self._solver.solve([differ], _CONFLICTS) is not False:
                    continue  # It is a plain AND already, or no carry.
                if lit > max(inputs) | 1 or lit >> 1 not in aig.cone(inputs) + [k >> 1 for k in inputs]:
                    yield lit, signed


def _signings(inputs: Sequence[int]) -> list[list[int]]:
    """Negating all three inputs of a majority only negates it, so the third keeps its sign."""
    return [[inputs[0] ^ p, inputs[1] ^ q, *inputs[2:]] for p, q in product((0, 1), repeat=2)]


def _carry_of(signatures: Sequence[int]) -> int:
    a, b, c = signatures
    return (a & b) | (c & (a | b))


def _majority(inputs: Sequence[int]) -> Polynomial:
    a, b, c = (Polynomial.of([lit]) for lit in [*inputs, FALSE][:3])
    return a * b + (a + b - a * b * 2) * c


def _parity(inputs: Sequence[int]) -> Polynomial:
    return sum((Polynomial.of([lit]) for lit in inputs), _majority(inputs) * -2)
