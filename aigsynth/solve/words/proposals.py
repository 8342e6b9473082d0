"""The terms that are worth trying for an output: enumerated, fitted, or picked from an array."""

from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement, permutations, product

from aigsynth.logic import work
from aigsynth.solve.words import grammar
from aigsynth.solve.words.fitting import Fitter
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.target import Target
from aigsynth.solve.words.terms import LINEAR, ONE, Term, const, make, negated, total, word

SMALL = 3
"""Terms up to this size are tried on every sample, since one may serve a single case of a conditional.

Larger ones must first fit the probes.
"""
_MOST_MULTIPLIED = 4
"""With more words, a sum of all their products has more unknowns than the probes can settle."""
_TERMS_PER_STEP = 64
"""So many terms take a few milliseconds to fit, after which the other engines get their turn."""

Covers = dict[Term, int]
"""Terms, each with the set of the samples in which the output may have the term's value."""


class Proposer:
    """Collects the candidate terms for each output word of one relation."""

    def __init__(self, samples: WordSamples) -> None:
        self._samples, inputs = samples, samples.ports.inputs
        unsigned, widest = [word(bits) for bits in inputs], max(map(len, inputs))
        # A narrow word among wide ones is an amount or an opcode, and has no sign.
        signed = [word(bits, len(bits) > widest.bit_length()) for bits in inputs]
        declared = [word(bits, bits in samples.ports.signed) for bits in inputs]
        self._unsigned = unsigned
        self._readings = list(dict.fromkeys(map(tuple, (unsigned, signed, declared))))
        """The ways to read all inputs as numbers. Rules may apply `$signed` to what is declared unsigned."""
        self._grammars = [grammar.Grammar(words, samples.probes) for words in self._readings]
        self.operands = list(dict.fromkeys(unsigned + [word(bits, len(bits) > 1) for bits in inputs]))
        self.arrays = grammar.arrays(inputs)
        # Sums over all words or fields are too large to be enumerated, and too common to be left out.
        groups: list[Sequence[Term]]
        groups = [[word(bits, sign) for bits in array] for array in self.arrays for sign in (False, True)]
        groups += [
            *self._readings,
            *([make("mul", each, each) for each in words] for words in self._readings),
        ]
        self._totals = [total(group) for group in groups]

    def covers(self, target: Target, size: int, known: Sequence[Term]) -> work.Steps[Covers]:
        """Terms up to this size, over the inputs and the `known` terms, such as those of other outputs."""
        samples = self._samples
        rough, fine = Fitter(target, samples.probes), Fitter(target, samples.all)
        small, large = [*known, *self.operands, *self._totals], []
        if size >= SMALL:
            for operands in [self.operands, [*known, *self._unsigned]] if known else [self.operands]:
                pool = grammar.Grammar(operands, samples.all)
                small += [*(yield from pool.terms(2)), *(yield from pool.terms(SMALL))]
            for n, d in permutations([term for term in self.operands if term.signed][:_MOST_MULTIPLIED], 2):
                small += grammar.signed_divisions(n, d)
        for pool in self._grammars if size > SMALL else ():
            large += yield from pool.terms(size)
        terms = [*small, *map(negated, known), *map(const, target.values), *self._rankings(target)]
        terms += (each for each in self._sums(fine, known) if target.mostly_allows(each))
        for count, term in enumerate(dict.fromkeys(small + large)):
            if size < SMALL or any(rough.fits(term)):
                terms += (fitted := list(fine.fits(term)))
                for cut in grammar.truncations(term) if fitted and target.has_slack else ():
                    terms += fine.fits(cut)
            if count % _TERMS_PER_STEP == 0:
                yield
        dividends = [ONE, *(term for term in small if term.op in ("word", "add", "mul") and not term.signed)]
        for divisor, dividend in product(self._unsigned if size == SMALL else (), dividends):
            terms.append(make("rest", dividend, divisor, data=LINEAR))
            if any(rough.quotients(dividend, divisor)):
                terms += fine.quotients(dividend, divisor)
            yield
        covers = {term: target.cover(term) for term in dict.fromkeys(terms)}
        # The samples that the best term misses may be the other case of a conditional.
        best = max(covers, key=lambda term: covers[term].bit_count())
        missed = samples.all.everywhere & ~covers[best]
        for term in (fine.sum_of([best, *words], missed) for words in self._readings if missed):
            if not missed & ~(cover := target.cover(term)):
                covers[term] = cover
        return covers

    def _sums(self, fitter: Fitter, known: Sequence[Term]) -> Iterator[Term]:
        """The best fit as a weighted sum of the inputs, of their products, or of the `known` terms."""
        for words in self._readings:
            yield fitter.sum_of(words)
            if len(words) <= _MOST_MULTIPLIED:
                products = [make("mul", a, b) for a, b in combinations_with_replacement(words, 2)]
                yield fitter.sum_of([*words, *products])
        if known:
            yield fitter.sum_of([*known, *self._unsigned])

    def _rankings(self, target: Target) -> Iterator[Term]:
        """The rankings of arrays that match a third of the probes. The rest may break a tie differently."""
        probes = self._samples.probes
        for array in self.arrays:
            count = len(array)
            if len(target.bits) in (len(array[0]), count, (count - 1).bit_length(), count.bit_length()):
                for term in grammar.rankings(array, self._samples.ports.inputs):
                    pairs = zip(probes.values(term), target.values, strict=False)
                    if 3 * sum(value & target.mask == y for value, y in pairs) > probes.count:
                        yield term
