"""Turn terms, whose values are unbounded, into operations of fixed widths, and those into a circuit.

Nothing here is trusted. It is the circuit that gets proved, so a mistake here could only lose an answer.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import cast

from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.logic.words import Bits, Operation, Operator, Words
from aigsynth.logic.words_builder import WordsBuilder
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.solve.words import digits, networks
from aigsynth.solve.words.samples import WordSamples
from aigsynth.solve.words.terms import LINEAR, Term, choice, common_width, const, linear, make, subterms

Answers = Mapping[Bits, Term]
"""A term for each of some words of outputs."""


def lower(answers: Answers, samples: WordSamples) -> Words:
    """The word form. An output with no term is 0, and a quotient or root has as many bits as samples need."""
    lowering = Lowering(answers, samples)
    roots: dict[int, int] = {}
    for bits, term in answers.items():
        roots.update(zip(bits, lowering.bits(term, len(bits)), strict=True))
    return lowering.builder.words([roots.get(y, FALSE) for y in samples.relation.ys])


def circuit_of(words: Words, relation: Relation) -> Circuit:
    return Circuit.of_words(words, relation.inputs, relation.outputs, relation.name)


class Lowering:
    """Builds the operations of terms on demand, each once."""

    def __init__(self, answers: Answers, samples: WordSamples) -> None:
        self.relation, self.builder = samples.relation, WordsBuilder(len(samples.relation.inputs))
        self._apply = self.builder.apply
        self._samples, self._used = samples, subterms(answers.values())
        self._reads = Counter([*answers.values(), *(arg for term in self._used for arg in term.args)])
        self._bits: dict[Term, Bits] = {}
        self._image = {lit >> 1: lit for lit in (FALSE, *samples.relation.xs)}
        """The builder's literal for each node of the relation that has been copied."""

    def bits(self, term: Term, width: int | None = None) -> Bits:
        """The term's value, cut or extended to `width`."""
        stack = [term]
        while stack:
            top = stack[-1]
            if top in self._bits:
                stack.pop()
            elif missing := [arg for arg in top.args if arg not in self._bits]:
                stack += missing
            else:
                self._bits[top] = _resized(self._build(top), top.width, FALSE)
        bits = self._bits[term]
        return _resized(bits, width or len(bits), bits[-1] if term.signed else FALSE)

    def _build(self, term: Term) -> Bits:
        width, args = term.width, term.args
        if term.low == term.high:
            return tuple((term.low >> k) & 1 for k in range(width))
        match term.op:
            case "word":
                return self._copied(term.data[1:])
            case "mul" if args[1].op == "const":
                return self._scaled(args[0], args[1].low, width)
            case "add" | "sub" if parts := self._with_carry(term):
                # One more column below the words takes the carry in.
                a, b, carry = (self.bits(part, width) for part in parts)
                low = FALSE if term.op == "sub" else TRUE
                return self._apply(cast(Operator, term.op), (low, *a), (carry[0], *b))[1:]
            case "add" | "sub" | "mul" | "and" | "or" | "xor":
                return self._apply(cast(Operator, term.op), *(self.bits(arg, width) for arg in args))
            case "shl":
                return self._apply("shl", self.bits(args[0], width), self.bits(args[1]))
            case "shr":
                return self._shifted(args[0], args[1], width)
            case "rotate":
                size, sign = term.data
                bits = self.bits(args[0], size)
                return self._staged(bits, args[1], lambda old, k: (old * 2)[k * sign % size :][:size])
            case "lt":
                return self._less(*args)
            case "eq":
                return self._apply("eq", *(self.bits(arg, common_width(*args)) for arg in args))
            case "mux":
                return self._apply("mux", self.bits(args[0]), *(self.bits(arg, width) for arg in args[1:]))
            case "within":
                return self.bits(args[0], width)
            case "ones":
                return self._ones(self.bits(args[0]))
            case "length":
                return self._highest((TRUE, *self.bits(args[0])))[1]
            case "root" | "rest":
                return self.bits(getattr(self.recurrence(term), term.op), width)
            case "key" | "place":
                return self.bits(self._sorted(args[0])[term.data[0]][term.op == "place"], width)
        return ()  # A sort has no bits of its own.

    def _copied(self, bits: Bits) -> Bits:
        """Literals of the relation that depend on inputs alone, with the operators that the rules used."""
        aig, image, inputs = self.relation.aig, self._image, set(self.relation.xs)
        wanted = set(aig.cone(bits, image))
        for operation in self.relation.word_graph.operations if wanted else ():
            reads = [lit for operand in operation.operands for lit in operand]
            is_wanted = not wanted.isdisjoint(lit >> 1 for lit in operation.result)
            if is_wanted and operation.suits_word_form and inputs.issuperset(aig.support(reads)):
                operands = tuple(self.builder.add_gates(aig, each, image) for each in operation.operands)
                result = self.builder.add(operation._replace(operands=operands))
                for lit, new in zip(operation.result, result, strict=False):
                    image.setdefault(lit >> 1, new ^ (lit & 1))
        return self.builder.add_gates(aig, bits, image)

    def _with_carry(self, term: Term) -> list[Term]:
        """If the term is a + b + carry or a - (b + carry), those three, for which one adder is enough."""
        for place, inner in enumerate(term.args):
            if inner.op == "add" and self._reads[inner] == 1 and (place or term.op == "add"):
                fixed = [term.args[0]] if term.op == "sub" else []
                movable = [*inner.args, *([] if fixed else [term.args[1 - place]])]
                parts = fixed + sorted(movable, key=lambda part: part.signed or part.high > 1, reverse=True)
                if 0 <= parts[-1].low <= parts[-1].high == 1:
                    return parts
        return []

    def _scaled(self, term: Term, factor: int, width: int) -> Bits:
        """Shifts and additions, by the canonical signed digits of the factor."""
        if factor.bit_count() == 1 and factor > 0:
            return (FALSE,) * (factor.bit_length() - 1) + self.bits(term, width)
        parts, weight = [], 1
        while factor:
            digit = 2 - factor % 4 if factor % 2 and factor != 3 else factor % 2
            parts.append((digit * weight, term))
            factor, weight = (factor - digit) // 2, 2 * weight
        return self.bits(linear(parts), width)

    def _shifted(self, term: Term, amount: Term, width: int) -> Bits:
        bits = self.bits(term)
        fill = bits[-1] if term.signed else FALSE
        if amount.op == "const":
            return _resized(bits[amount.low :], width, fill)
        if term.signed:
            return self._staged(bits, amount, lambda old, k: _resized(old[k:], len(old), fill))
        return self._apply("shr", bits, self.bits(amount))

    def _staged(self, bits: Bits, amount: Term, moved: Callable[[Bits, int], Bits]) -> Bits:
        """A barrel shifter."""
        for stage, select in enumerate(self.bits(amount)):
            bits = self._apply("mux", (select,), moved(bits, 1 << stage), bits)
        return bits

    def _less(self, left: Term, right: Term) -> Bits:
        a, b = (self.bits(each, common_width(left, right)) for each in (left, right))
        while len(a) > 1 and (a[0] == TRUE or b[0] == FALSE):  # Such a column cannot make it true.
            a, b = a[1:], b[1:]
        return self.builder.add(Operation("lt", (a, b), signed=left.signed or right.signed))

    def _ones(self, bits: Bits) -> Bits:
        """The count of ones, by a tree of adders, each of which takes one more bit as its carry."""
        if len(bits) < 2:
            return bits
        half = (1 << (len(bits).bit_length() - 1)) - 1
        parts = self._ones(bits[1 : half + 1]), self._ones(bits[half + 1 :])
        a, b = ((bits[0], *_resized(part, len(bits).bit_length(), FALSE)) for part in parts)
        return self._apply("add", a, b)[1:]

    def _highest(self, bits: Bits) -> tuple[Bits, Bits]:
        """Whether any bit is set, and the place of the highest."""
        if len(bits) == 1:
            return bits, ()
        half = 1 << ((len(bits) - 1).bit_length() - 1)
        (in_low, low), (in_high, high) = self._highest(bits[:half]), self._highest(bits[half:])
        place = self._apply("mux", in_high, _resized(high, len(low), FALSE), low) if low else ()
        return self._apply("or", in_low, in_high), place + in_high

    def recurrence(self, term: Term) -> digits.Recurrence:
        """The divider behind a `root` or a `rest`."""
        (n, d), polynomial = term.args, term.data
        root = make("root", n, d, data=polynomial)
        width = max(self._samples.all.values(root)).bit_length()
        if polynomial == LINEAR and d.op == "const" and root not in self._used and width > d.width:
            n = digits.folded(n, d.low)
            width = min(width, make("root", n, d, data=LINEAR).width)
        return digits.recurrence(n, d, polynomial, width)

    def _sorted(self, array: Term) -> list[tuple[Term, Term]]:
        """For each rank, the key and the place it came from. If no place is read, the network is pruned."""
        picks = [term for term in self._used if term.args == (array,)]
        count, entries = len(array.args), [(key, const(place)) for place, key in enumerate(array.args)]
        keys_alone = all(pick.op == "key" for pick in picks)
        wanted = [pick.data[0] for pick in picks]
        for i, j in networks.selection(count, wanted) if keys_alone else networks.exchanges(count):
            (a, from_a), (b, from_b) = entries[i], entries[j]
            swap = make("lt", a, b) if array.data[0] else make("lt", b, a)
            entries[i] = choice(swap, b, a), choice(swap, from_b, from_a)
            entries[j] = choice(swap, a, b), choice(swap, from_a, from_b)
        return entries


def _resized(bits: Bits, width: int, fill: int) -> Bits:
    return (bits + (fill,) * (width - len(bits)))[:width]
