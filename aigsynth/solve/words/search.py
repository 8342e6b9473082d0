"""Find a term for every output that serves all samples.

Ever larger terms are tried until each output has one. An output's term is an operand for the others, so a
remainder reuses the divider of its quotient, and each digit of a number builds on the one before.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import product

from aigsynth.logic import work
from aigsynth.logic.words import Bits
from aigsynth.model.cost import Cost
from aigsynth.solve.words import trees
from aigsynth.solve.words.estimates import Estimator
from aigsynth.solve.words.lowering import Answers, circuit_of, lower
from aigsynth.solve.words.ports import fields
from aigsynth.solve.words.proposals import SMALL, Covers, Proposer
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.target import Target
from aigsynth.solve.words.terms import Term, make, subterms

_SIZES = (1, SMALL, 4, 5, 6)
"""The numbers of operands and operators in a term. The next size would take far more than a few seconds."""
_FINALISTS = 6
"""The terms with the lightest estimates are built, and compared by their real cost."""
_RETRY_TICKS = work.SECOND // 2
"""The limit on a second try at all outputs. A longer one has reached large terms, and will not win."""
_DIGIT = 4
"""An output may be an array of decimal digits, whatever the inputs are."""


class TermSearch:
    """Makes one guess after another, as counterexamples are added to the samples."""

    def __init__(self, samples: WordSamples, cost: Cost, small_only: Callable[[], bool]) -> None:
        """Large terms take seconds, and are left out while `small_only` says so."""
        self._samples, self._merit, self._small_only = samples, cost.merit, small_only
        self._proposer, self._estimator = Proposer(samples), Estimator(samples)
        self._grows_trees = True

    def best(self, earlier: Answers | None) -> work.Steps[Answers | None]:
        """The cheapest guess found. Terms of an `earlier` guess are kept if they still fit the samples.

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
                if size > SMALL and (size, bits) in tried:
                    continue
                tried.add((size, bits))
                # The rules may compute their words wastefully, so those join once small terms have failed.
                extra = list(self._estimator.computed) if size > SMALL else []
                if size <= SMALL or not self._small_only():
                    if (yield from self._settle(bits, size, answers, extra)):
                        break
                elif extra and size == SMALL + 1 and (yield from self._settle(bits, SMALL, answers, extra)):
                    break
                if size == SMALL and (yield from self._settle_fields(bits, answers)):
                    break
            else:
                return None
            todo.remove(bits)
        return answers

    def _settle_fields(self, bits: Bits, answers: dict[Bits, Term]) -> work.Steps[bool]:
        """Try the word as an array, with a term of its own for each field."""
        widths = {len(array[0]) for array in self._proposer.arrays} | {_DIGIT}
        for width in sorted((width for width in widths if width < len(bits)), reverse=True):
            trial = answers.copy()
            for field in fields(bits, width):
                if not (yield from self._settle(field, 1, trial)):
                    break
            else:
                answers.update(trial)
                return True
        return False

    def _settle(
        self, bits: Bits, size: int, answers: dict[Bits, Term], extra: Sequence[Term] = ()
    ) -> work.Steps[bool]:
        """Add the cheapest term of this size for the word to `answers`. False if none fits.

        Its operands are the inputs, the terms of the other outputs, and the `extra` ones.
        """
        target, known = Target(self._samples, bits), _reusable(answers.values())
        if target.has_slack and size < SMALL and not known:
            return False  # The first term that fits would use none of the slack.
        covers = yield from self._proposer.covers(target, size, [*known, *extra])
        weigh = partial(self._estimator.gates, built=set(subterms(known)))
        table = self._samples.all
        finalists = [term for term, cover in covers.items() if cover == table.everywhere]
        finalists.sort(key=lambda term: weigh([term]))
        del finalists[_FINALISTS * (len(bits) if target.has_slack else 1) :]
        covers = {term: cover for term, cover in covers.items() if cover != table.everywhere}
        # A conditional over the smallest terms is clumsy, so it may only compete with a term that fits.
        if self._grows_trees and (finalists or size >= SMALL):
            finalists += dict.fromkeys(self._conditionals(target, covers, [*known, *extra], size, weigh))
        if len(finalists) > 1:
            finalists.sort(key=lambda term: self._cost(answers | {bits: term}))
        # Where the samples broke a tie in another way, the other outputs may have to change too.
        close = [term for term, cover in covers.items() if 2 * cover.bit_count() > table.count]
        finalists += sorted(close, key=lambda term: -covers[term].bit_count())[:_FINALISTS]
        yield
        return any(self._adopt(bits, term, answers) for term in finalists)

    def _conditionals(
        self, target: Target, covers: Covers, known: Sequence[Term], size: int, weigh: trees.Weigher
    ) -> Iterator[Term]:
        """Decision trees whose leaves are the terms that cost nothing, those and the commonest, or any."""
        free = {term: cover for term, cover in covers.items() if not weigh([term])}
        most = max(map(int.bit_count, covers.values()), default=0)
        commonest = {term: cover for term, cover in covers.items() if cover.bit_count() == most}
        signals = [term for term in subterms(known) if term.op in ("lt", "eq")]
        # A comparison of words is better than the relation's own gates, so those come in late.
        signals += self._estimator.signals if size > SMALL else ()
        for leaves in (free, free | commonest, covers):
            yield from trees.conditionals(target, leaves, [*known, *self._proposer.operands], signals, weigh)

    def _cost(self, answers: Answers) -> int:
        return self._merit(circuit_of(lower(answers, self._samples), self._samples.relation))

    def _adopt(self, bits: Bits, term: Term, answers: dict[Bits, Term]) -> bool:
        settled = [lit for word in answers for lit in word]
        if self._samples.adopt(bits, self._samples.all.values(term), settled):
            answers[bits] = term
        return bits in answers


def _reusable(terms: Iterable[Term]) -> list[Term]:
    """The terms, and the quotients and remainders that their dividers give at no further cost."""
    results = list(terms)
    for part in subterms(results):
        if part.op in ("root", "rest"):
            results += [make(op, *part.args, data=part.data) for op in ("root", "rest")]
    return [term for term in dict.fromkeys(results) if term.op != "const"]
