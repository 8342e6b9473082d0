"""Polynomials with whole coefficients in variables that are 0 or 1, each named by a positive literal."""

from collections.abc import Callable, Iterable, Sequence

from aigsynth.logic import arithmetic, work
from aigsynth.logic.graph import TRUE, Aig

Monomial = frozenset[int]


class Polynomial:
    """Immutable. A whole number on the right of an operator is a constant."""

    def __init__(self, terms: Iterable[tuple[Monomial, int]] = ()) -> None:
        sums: dict[Monomial, int] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums.get(monomial, 0) + coefficient
        self.terms = {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}
        work.spend(1 + len(sums) // 2)

    @classmethod
    def of(cls, bits: Sequence[int]) -> "Polynomial":
        """The unsigned number that some literals spell, lowest bit first."""
        terms = [(Monomial(), 1 << place) for place, lit in enumerate(bits) if lit & 1]
        for place, lit in enumerate(bits):
            if lit > TRUE:
                terms.append((Monomial([lit & ~1]), (-1 if lit & 1 else 1) << place))
        return cls(terms)

    def __add__(self, other: "Polynomial | int") -> "Polynomial":
        return Polynomial([*self.terms.items(), *_terms(other)])

    def __sub__(self, other: "Polynomial | int") -> "Polynomial":
        return self + other * -1

    def __mul__(self, other: "Polynomial | int") -> "Polynomial":
        return Polynomial((m | n, a * b) for m, a in self.terms.items() for n, b in _terms(other))

    def modulo(self, width: int) -> "Polynomial":
        """The same modulo 2^width, with the smallest coefficients."""
        half = 1 << (width - 1)
        return Polynomial((monomial, (c + half) % (2 * half) - half) for monomial, c in self.terms.items())

    def substituted(self, literal: Callable[[int], int]) -> "Polynomial":
        terms: list[tuple[Monomial, int]] = []
        for monomial, coefficient in self.terms.items():
            product = Polynomial([(Monomial(), coefficient)])
            for variable in monomial:
                product *= Polynomial.of([literal(variable)])
            terms += product.terms.items()
        return Polynomial(terms)

    def gates(self, aig: Aig, width: int | None = None) -> list[int]:
        """The value modulo 2^width, or else in two's complement with room for every value."""
        width = width or sum(map(abs, self.terms.values())).bit_length() + 1
        sides: list[list[list[int]]] = [[[] for _ in range(width)] for _ in range(2)]
        for monomial, coefficient in self.terms.items():
            for place, column in enumerate(sides[coefficient < 0]):
                if (abs(coefficient) >> place) & 1:
                    column.append(aig.all_(sorted(monomial)))
        gains, losses = (arithmetic.sum_columns(aig, columns) for columns in sides)
        return arithmetic.subtract(aig, gains, losses)

    def is_zero(self, aig: Aig) -> int:
        return aig.any_(self.gates(aig)) ^ 1

    def is_natural(self, aig: Aig) -> int:
        """The literal that says that the value is not negative."""
        return self.gates(aig)[-1] ^ 1


def _terms(value: Polynomial | int) -> Iterable[tuple[Monomial, int]]:
    return [(Monomial(), value)] if isinstance(value, int) else value.terms.items()
