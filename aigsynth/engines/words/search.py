"""Find a term for every output that serves all samples.

Sizes go up until each output has one. What an output's term computes is an operand for the others, so a
remainder comes with its quotient, and the digits of a number each build on the last.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import combinations_with_replacement, islice, product

from aigsynth.aig.structure import dependents
from aigsynth.engines.words import grammar, trees
from aigsynth.engines.words.fitting import Fitter
from aigsynth.engines.words.lowering import Answers, circuit_of, lower
from aigsynth.engines.words.ports import fields
from aigsynth.engines.words.samples import Samples
from aigsynth.engines.words.target import Target
from aigsynth.engines.words.terms import LINEAR, ONE, Term, const, make, negated, subterms, total, word
from aigsynth.model import work
from aigsynth.model.cost import Cost
from aigsynth.model.words import Bits

_SIZES = (1, 3, 4, 5, 6)
_SMALL = 3
"""Terms up to this size are tried on every sample, since one may serve a single case of a conditional."""
_FINALISTS = 6
"""The terms with the lightest estimates are built, and compared by their real cost."""
_RETRY_TICKS = work.SECOND // 2
_MOST_SIGNALS = 64
_DIGIT = 4
"""An output may be an array of fields this wide, whatever the inputs are."""
_GATES_PER_BIT = {"add": 7, "sub": 7, "less": 4, "equal": 4, "if": 3, "xor": 3, "ones": 7, "length": 3}
_GATES_PER_BIT |= {"and": 1, "or": 1}


class Search:
    def __init__(self, samples: Samples, cost: Cost, small_only: Callable[[], bool]) -> None:
        """Large terms take seconds, and are left out while `small_only` says so."""
        self._merit, self._small_only = cost.merit, small_only
        self._samples, inputs = samples, samples.ports.inputs
        unsigned = [word(bits) for bits in inputs]
        widest = max(map(len, inputs))
        # A narrow word among wide ones is an amount or an opcode, and has no sign.
        signed = [word(bits, len(bits) > widest.bit_length()) for bits in inputs]
        self._readings = [unsigned, signed] if signed != unsigned else [unsigned]
        self._operands = list(dict.fromkeys(unsigned + [word(bits, len(bits) > 1) for bits in inputs]))
        self._grammars = [grammar.Grammar(reading, samples.probes) for reading in self._readings]
        self._arrays = grammar.arrays(inputs)
        groups = [
            *self._readings,
            *([word(b, sign) for b in array] for array in self._arrays for sign in (False, True)),
        ]
        self._totals = [total(group) for group in groups]
        self._totals += [total(make("mul", term, term) for term in reading) for reading in self._readings]
        self._signals = _input_signals(samples)
        self._grows_trees = True

    def best(self, earlier: Answers | None) -> work.Steps[Answers | None]:
        """Terms of an `earlier` guess are kept while they serve.

        Each output takes the term that is best for it alone, which may leave the others little to share.
        So a first guess also tries the other order, and doing without conditionals.
        """
        outputs, self._grows_trees = self._samples.ports.outputs, True
        best = yield from self._answers(outputs, earlier or {})
        if best is None or earlier or len(best) == 1:
            return best
        for order, self._grows_trees in ((outputs[::-1], True), (outputs, False)):
            other = yield from work.within(_RETRY_TICKS, self._answers(order, {}))
            best = min(best, other or best, key=self._cost)
        return best

    def _answers(self, outputs: Sequence[Bits], earlier: Answers) -> work.Steps[Answers | None]:
        answers: dict[Bits, Term] = {}
        for bits, term in earlier.items():
            if not self._adopt(bits, term, answers):
                break
        settled = {lit for bits in answers for lit in bits}
        todo = [rest for bits in outputs if (rest := tuple(lit for lit in bits if lit not in settled))]
        tried: set[tuple[int, Bits]] = set()
        while todo:
            for size, bits in product(_SIZES, todo):
                if size > _SMALL and ((size, bits) in tried or self._small_only()):
                    continue
                tried.add((size, bits))
                if (yield from self._settle(bits, size, answers)):
                    break
                if size == _SMALL and (yield from self._settle_fields(bits, answers)):
                    break
            else:
                return None
            todo.remove(bits)
        return answers

    def _settle_fields(self, bits: Bits, answers: dict[Bits, Term]) -> work.Steps[bool]:
        widths = {len(array[0]) for array in self._arrays} | {_DIGIT}
        for width in sorted((width for width in widths if width < len(bits)), reverse=True):
            trial = answers.copy()
            for field in fields(bits, width):
                if not (yield from self._settle(field, 1, trial)):
                    break
            else:
                answers.update(trial)
                return True
        return False

    def _settle(self, bits: Bits, size: int, answers: dict[Bits, Term]) -> work.Steps[bool]:
        target, known = Target(self._samples, bits), _results(answers.values())
        if target.has_slack and size < _SMALL and not known:
            return False  # The first term that fits would use none of the slack.
        covers = yield from self._covers(target, size, known)
        built = set(subterms([*answers.values(), *known]))

        def weigh(terms: Iterable[Term]) -> int:
            return sum(self._gates(part) for part in subterms(terms) if part not in built)

        everywhere = self._samples.all.everywhere
        finalists = sorted((term for term in covers if covers[term] == everywhere), key=lambda t: weigh([t]))
        del finalists[_FINALISTS * (len(bits) if target.has_slack else 1) :]
        partial = {term: cover for term, cover in covers.items() if cover != everywhere}
        # A comparison of words is better than the relation's own gates, so those come in late.
        signals = [term for term in subterms(known) if term.op in ("less", "equal")]
        signals += self._signals if size > _SMALL else ()
        plain = {term: cover for term, cover in partial.items() if not weigh([term])}
        most = max(map(int.bit_count, partial.values()), default=0)
        commonest = {term: cover for term, cover in partial.items() if cover.bit_count() == most}
        # With the smallest terms alone, a conditional is only a rival, since it would come out clumsy.
        for leaves in (
            (plain, plain | commonest, partial) if self._grows_trees and (finalists or size >= _SMALL) else ()
        ):
            finalists += trees.conditionals(target, leaves, [*known, *self._operands], signals, weigh)
        finalists = list(dict.fromkeys(finalists))
        if len(finalists) > 1:
            finalists.sort(key=lambda term: self._cost(answers | {bits: term}))
        # Where the samples broke a tie in another way, the other outputs may have to change too.
        close = [term for term in partial if 2 * partial[term].bit_count() > self._samples.all.count]
        finalists += sorted(close, key=lambda term: -partial[term].bit_count())[:_FINALISTS]
        yield
        return any(self._adopt(bits, term, answers) for term in finalists)

    def _covers(self, target: Target, size: int, known: list[Term]) -> work.Steps[dict[Term, int]]:
        """Some terms up to this size, each with the samples that it serves."""
        samples = self._samples
        rough, fine = Fitter(target, samples.probes), Fitter(target, samples.all)
        small = [*known, *self._operands, *self._totals]
        terms = [*small, *map(const, dict.fromkeys(target.values))]
        terms += [t for t in self._sums(fine, known) if 2 * target.cover(t).bit_count() > samples.all.count]
        terms += [term for array in self._arrays for term in self._ranked(array, target)]
        if size > 1:
            for operands in [self._operands, *([[*known, *self._readings[0]]] if known else [])]:
                each = grammar.Grammar(operands, samples.all)
                small += [*(yield from each.terms(2)), *(yield from each.terms(_SMALL))]
            terms += [*small, *map(negated, known)]
        larger: list[Term] = []
        for each in self._grammars if size > _SMALL else ():
            larger += yield from each.terms(size)
        for count, term in enumerate(dict.fromkeys(small + larger)):
            if size == 1 or any(rough.fits(term)):
                terms += (fitted := list(fine.fits(term)))
                for cut in grammar.truncations(term) if fitted and target.has_slack else ():
                    terms += fine.fits(cut)
            if count % 64 == 0:
                yield
        dividends = [term for term in small if term.op in ("word", "add", "mul") and not term.signed]
        for divisor in self._readings[0] if size == _SMALL else ():
            for term in [ONE, *dividends]:
                terms.append(make("rest", term, divisor, data=LINEAR))
                if any(rough.quotients(term, divisor)):
                    terms += fine.quotients(term, divisor)
            yield
        covers = {term: target.cover(term) for term in dict.fromkeys(terms)}
        # The samples that the best term misses may be the other case of a conditional.
        best = max(covers, key=lambda term: covers[term].bit_count())
        missed = ~covers[best]
        others = [fine.sum_of([best, *words], missed) for words in self._readings]
        return covers | {
            term: target.cover(term)
            for term in others
            if target.cover(term) & missed == samples.all.everywhere & missed
        }

    def _sums(self, fitter: Fitter, known: list[Term]) -> Iterator[Term]:
        for words in self._readings:
            yield fitter.sum_of(words)
            if len(words) <= _SMALL + 1:
                yield fitter.sum_of(
                    [*words, *(make("mul", *p) for p in combinations_with_replacement(words, 2))]
                )
        if known:
            yield fitter.sum_of([*known, *self._readings[0]])

    def _ranked(self, array: Sequence[Bits], target: Target) -> Iterator[Term]:
        """The rankings that agree with most of the probes. A tie may go either way."""
        if len(target.bits) in (
            len(array[0]),
            len(array),
            (len(array) - 1).bit_length(),
            len(array).bit_length(),
        ):
            probes = self._samples.probes
            for term in grammar.rankings(array, self._samples.ports.inputs):
                pairs = zip(probes.values(term), target.values, strict=False)
                if 3 * sum(value & target.mask == y for value, y in pairs) > probes.count:
                    yield term

    def _cost(self, answers: Answers) -> int:
        return self._merit(circuit_of(lower(answers, self._samples), self._samples.relation))

    def _adopt(self, bits: Bits, term: Term, answers: dict[Bits, Term]) -> bool:
        settled = [lit for word in answers for lit in word]
        if self._samples.adopt(bits, self._samples.all.values(term), settled):
            answers[bits] = term
        return bits in answers

    def _gates(self, term: Term) -> int:
        """A rough count for the top operator alone."""
        work.spend(2)
        if term.op == "word":
            return self._signals.get(term, 0)
        widths = [arg.width for arg in term.args if arg.op != "const"]
        if term.op == "mul" and term.args[1].op == "const":
            factor = abs(term.args[1].low)
            return 7 * term.width * ((factor ^ 3 * factor).bit_count() - 1)
        if term.op == "mul":
            return 8 * term.args[0].width * term.args[1].width
        if term.op in ("root", "rest"):
            stages: int = max(self._samples.all.values(make("root", *term.args, data=term.data))).bit_length()
            return 10 * stages * max(term.args[1].width, stages * (len(term.data) - 1))
        if term.op == "less" and "const" in (term.args[0].op, term.args[1].op):
            # Only the bits above the constant's last run of equal bits are compared.
            bound = term.args[1].low if term.args[1].op == "const" else term.args[0].low + 1
            return max(widths, default=0) - (bound & -bound).bit_length() + 1 if bound else 0
        if term.op in ("shl", "shr", "rotate"):
            return 3 * term.args[0].width * term.args[1].width * (term.args[1].op != "const")
        if term.op in ("key", "place"):
            return 7 * term.args[0].width * len(term.args[0].args) * (1 + term.data[0])
        gates = _GATES_PER_BIT.get(term.op, 0) * max(widths, default=0)
        return gates if len(widths) == len(term.args) else gates // 2


def _results(terms: Iterable[Term]) -> list[Term]:
    """The terms, and what their dividers compute on the side."""
    results = list(terms)
    for part in subterms(results):
        if part.op in ("root", "rest"):
            results += [make(op, *part.args, data=part.data) for op in ("root", "rest")]
    return [term for term in dict.fromkeys(results) if term.op != "const"]


def _input_signals(samples: Samples) -> dict[Term, int]:
    """The relation's own conditions on its inputs, with a price that prefers a comparison of words."""
    relation, aig = samples.relation, samples.relation.aig
    live = dependents(aig, [relation.root], relation.ys)
    fanins = (lit & ~1 for gate in sorted(live, reverse=True) for lit in (aig.left[gate], aig.right[gate]))
    signals = dict.fromkeys(lit for lit in fanins if lit >> 1 not in live and aig.is_gate(lit))
    return {word((lit,)): 2 * len(aig.cone([lit])) for lit in islice(signals, _MOST_SIGNALS)}
