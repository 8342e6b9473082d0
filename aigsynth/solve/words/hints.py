"""What the terms of an answer tell its proof: an order for the variables, and claims for algebra."""

import random
from collections.abc import Iterator
from itertools import product, takewhile
from operator import mul

from aigsynth.kernel import Simulation, mux_parts
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.simulate import random_columns, simulate
from aigsynth.logic.words import Bits
from aigsynth.model.circuit import Circuit
from aigsynth.prove.algebra import Cut, Identity
from aigsynth.prove.polynomials import Polynomial
from aigsynth.solve.words.lowering import Answers, Lowering
from aigsynth.solve.words.samples import WordSamples, transposed
from aigsynth.solve.words.terms import Term, subterms

_PATTERNS = 512
"""Words that agree on so many random inputs are taken to be equal. The proof checks it."""
_FEW_PATTERNS = 48
"""Each of some thousand candidates is first tried on so few, which is ten times faster."""
_MOST_WORDS = 4
"""Every combination of the ports is tried as an addend to the product, with each of `_FACTORS`."""
_FACTORS = (0, 1, -1, 2)
_TELLING_BITS = 7
"""Comparing so many low bits on the few patterns rejects nearly every wrong combination."""


def variable_order(answers: Answers, samples: WordSamples) -> list[int]:
    """An order for a BDD: narrow control words first, and then the other words interleaved, from the top."""
    words = [term.data[1:] for term in subterms(answers.values()) if term.op == "word" and term.width > 1]
    words += [*samples.ports.inputs, *answers]
    widest, keys = max(map(len, words)), {}
    for bits in reversed(words):
        keys.update({lit & ~1: (len(bits) > widest.bit_length(), -place) for place, lit in enumerate(bits)})
    variables = [*samples.relation.xs, *samples.relation.ys]
    return sorted(variables, key=lambda lit: keys.get(lit, (False, 0)))


def claims(answers: Answers, samples: WordSamples, shallow: bool) -> Iterator[Identity]:
    """Identities to prove by algebra, for each quotient, root or scaled sum that the rules multiply back."""
    for bits, term in answers.items():
        words = (part.data[1:] for part in subterms([term]) if part.op == "word")
        if any(samples.relation.aig.is_gate(lit) for word in words for lit in word):
            continue  # A claim is a polynomial over the ports, and cannot name the rules' own gates.
        of_term = _of_root if term.op == "root" else _of_sum
        for claim in of_term(bits, term, Lowering(answers, samples), shallow):
            # A sum is known only modulo the width of its output.
            if cuts := _cuts(claim, samples, None if claim.stages else len(bits)):
                yield claim._replace(cuts=cuts)


def _of_root(bits: Bits, term: Term, lowering: Lowering, shallow: bool) -> Iterator[Identity]:
    """The claim d·P(y) = n - rest. Each stage preserves it, and leaves too little for the same step again."""
    rests = [lowering.bits(rest) for rest in lowering.recurrence(term).rests]
    n, d = map(_polynomial, term.args)
    if n is None or d is None or len(rests) > len(bits):
        return

    def taken(y: Polynomial) -> Polynomial:
        total = Polynomial()
        for coefficient in reversed(term.data):
            total = (total + coefficient) * y
        return d * total

    variable, before, stages = lowering.relation.ys.stop, n, []
    for place, rest_bits in zip(reversed(range(len(rests))), rests, strict=True):
        rest = Polynomial.of(range(variable, variable + 2 * len(rest_bits), 2))
        variable += 2 * len(rest_bits)
        y = Polynomial.of((FALSE,) * place + bits[place:])
        stages.append((taken(y) + rest - before, taken(y + (1 << place)) - taken(y) - rest - 1, n - rest))
        before = taken(y) + rest
    if stages:
        yield Identity(taken(y), n - rest, d - 1, _helpers(lowering, sum(rests, ()), shallow), stages)


def _of_sum(bits: Bits, term: Term, lowering: Lowering, shallow: bool) -> Iterator[Identity]:
    """For y = k·x + c with an odd k, the claim that y times the inverse of k is x plus a constant."""
    value, width = _polynomial(term), len(bits)
    if value is None:
        return
    factors = [factor for monomial, factor in value.terms.items() if monomial and factor & 1]
    for inverse in dict.fromkeys(pow(factor, -1, 1 << width) for factor in factors if abs(factor) > 1):
        undone, start = (Polynomial.of(bits) * inverse).modulo(width), (value * inverse).modulo(width)
        yield Identity(undone, start, Polynomial(), _helpers(lowering, (), shallow), ())


def _polynomial(term: Term) -> Polynomial | None:
    """The term over the inputs, if it only adds and multiplies."""
    if term.op == "const":
        return Polynomial() + term.low
    if term.op == "word":
        bits = term.data[1:]
        return Polynomial.of(bits) - Polynomial.of(bits[-1:]) * (term.signed << len(bits))
    a, b = _polynomial(term.args[0]), _polynomial(term.args[-1])
    if a is None or b is None or term.op not in ("add", "sub", "mul", "within"):
        return None
    return a + b if term.op == "add" else a - b if term.op == "sub" else a * b if term.op == "mul" else a


def _helpers(lowering: Lowering, bits: Bits, shallow: bool) -> Circuit:
    """A circuit from the inputs to these inner bits of the answer, for a claim to refer to."""
    words = lowering.builder.words(bits).with_shallow(shallow)
    return Circuit.of_words(words, lowering.relation.inputs, [""] * len(bits))


def _cuts(claim: Identity, samples: WordSamples, width: int | None) -> list[Cut]:
    """The words of the relation that are the product plus some ports, as far as simulation can tell."""
    relation, ports = samples.relation, samples.ports
    columns = random_columns([*relation.xs, *relation.ys], _PATTERNS, random.Random(0))
    values = simulate(relation.aig, columns, (1 << _PATTERNS) - 1)
    literals = _literals_by_signature(relation.aig, values)
    short_signatures = {signature % (1 << _FEW_PATTERNS) for signature in literals}
    words = [Polynomial.of(bits) for bits in [*ports.outputs, *ports.inputs][:_MOST_WORDS]]
    parts = [claim.product, Polynomial() + 1, *words]
    rows = list(zip(*(_numbers(part, values) for part in parts), strict=True))
    constants = dict.fromkeys((0, 1, -1, -claim.value.terms.get(frozenset(), 0)))
    cuts: dict[int, Cut] = {}
    for factors in product((1, -1), constants, *[_FACTORS] * len(words)):
        work.spend(_FEW_PATTERNS)
        few = [sum(map(mul, factors, row)) for row in rows[:_FEW_PATTERNS]]
        if not short_signatures.issuperset(transposed(few, _TELLING_BITS)):
            continue
        numbers = [sum(map(mul, factors, row)) for row in rows]
        signatures = transposed(numbers, width or max(map(abs, numbers)).bit_length() or 1)
        bits = tuple(literals[signature] for signature in takewhile(literals.__contains__, signatures))
        if 2 * len(bits) >= len(signatures) and relation.aig.is_gate(max(bits)):
            extra = sum(map(mul, parts[1:], factors[1:]), Polynomial())
            cuts.setdefault(max(bits) >> 1, Cut(bits, factors[0], extra))
    return list(cuts.values())


def _literals_by_signature(aig: Aig, values: Simulation) -> dict[int, int]:
    """A literal for each signature, as a rule the earliest.

    The top bit of a sum that never overflows is an XOR that equals one of its own fanins. There the XOR is
    taken, since algebra needs the whole adder.
    """
    literals: dict[int, int] = {}
    for lit in range(2 * len(aig)):
        first = literals.setdefault(values[lit], lit)
        if first >> 1 in (aig.left[lit >> 1] >> 1, aig.right[lit >> 1] >> 1) and mux_parts(aig, lit):
            literals[values[lit]] = lit
    return literals


def _numbers(polynomial: Polynomial, values: Simulation) -> list[int]:
    """Its value under each pattern."""
    numbers = [0] * _PATTERNS
    for monomial, coefficient in polynomial.terms.items():
        signature = (1 << _PATTERNS) - 1
        for variable in monomial:
            signature &= values[variable]
        numbers = [number + coefficient * ((signature >> k) & 1) for k, number in enumerate(numbers)]
    work.spend(_PATTERNS * len(polynomial.terms) // 8)
    return numbers
