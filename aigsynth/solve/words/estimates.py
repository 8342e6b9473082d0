"""Rough counts of gates, for sorting terms before the best few are built."""

from collections.abc import Iterable
from itertools import islice

from aigsynth.kernel import dependents
from aigsynth.logic import work
from aigsynth.solve.words.ports import computed_words
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.terms import Term, make, subterms, word

_ADDER, _MUX = 7, 3
"""The ANDs in one bit of each."""
_PER_BIT = {"add": _ADDER, "sub": _ADDER, "ones": _ADDER, "mux": _MUX, "xor": _MUX, "length": _MUX}
_PER_BIT |= {"lt": 4, "eq": 4, "and": 1, "or": 1}
_MOST_SIGNALS = 64
"""Each is a test that every decision tree must score, so only those nearest to the root are kept."""


class Estimator:
    """Weighs terms without building them."""

    def __init__(self, samples: WordSamples) -> None:
        self._samples = samples
        relation, aig = samples.relation, samples.relation.aig
        live = dependents(aig, [relation.root], relation.ys)
        fanins = (side[gate] & ~1 for gate in sorted(live, reverse=True) for side in (aig.left, aig.right))
        lits = dict.fromkeys(lit for lit in fanins if lit >> 1 not in live and aig.is_gate(lit))
        self.signals = {word((lit,)): 2 * aig.count([lit]) for lit in islice(lits, _MOST_SIGNALS)}
        """The relation's own conditions on its inputs. Their gates count double, to favour word operators."""
        self.computed = {word(bits, sign): aig.count(bits) for bits, sign in computed_words(relation)}
        """The words that the rules compute from the inputs, with their gates."""

    def gates(self, terms: Iterable[Term], built: set[Term]) -> int:
        """What the terms take together, beyond those that are `built` already."""
        parts = subterms(terms)
        work.spend(2 * len(parts))
        return sum(self._own_gates(part) for part in parts if part not in built)

    def _own_gates(self, term: Term) -> int:
        if not term.args:
            return self.signals.get(term) or self.computed.get(term, 0)
        a, b = term.args[0], term.args[-1]
        widths = [arg.width for arg in term.args if arg.op != "const"]
        match term.op:
            case "mul" if b.op == "const":
                signed_digits = (abs(b.low) ^ (3 * abs(b.low))).bit_count()
                return _ADDER * term.width * (signed_digits - 1)
            case "mul":
                return (_ADDER + 1) * a.width * b.width
            case "root" | "rest":
                roots: list[int] = self._samples.all.values(make("root", a, b, data=term.data))
                stages = max(roots).bit_length()
                return (_ADDER + _MUX) * stages * max(b.width, stages * (len(term.data) - 1))
            case "lt" if len(widths) == 1:
                # The columns below the lowest 1 of the bound are not compared.
                bound = b.low if b.op == "const" else a.low + 1
                return max(0, widths[0] - (bound & -bound).bit_length() + 1) if bound else 0
            case "shl" | "shr" | "rotate":
                return 0 if b.op == "const" else _MUX * a.width * b.width
            case "key" | "place":
                return _ADDER * a.width * term.data[0]
            case "sort":
                return _ADDER * a.width * len(term.args)
        gates = _PER_BIT.get(term.op, 0) * max(widths, default=0)
        return gates if len(widths) == len(term.args) else gates // 2
