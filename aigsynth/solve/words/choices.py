"""Ways to choose between two terms that take fewer gates than both terms and a multiplexer."""

from aigsynth.solve.words.terms import ONE, ZERO, Term, choice, make, negated, plus


def either(test: Term, then: Term, otherwise: Term) -> Term:
    """`test ? then : otherwise`, with no multiplexer if the two differ by one or by an inversion."""
    (base, then_flips), (other_base, otherwise_flips) = _inversion(then), _inversion(otherwise)
    if base is other_base and then is not otherwise:
        return make("xor", base, negated(either(test, then_flips, otherwise_flips)))
    if (then, otherwise) == (ZERO, ONE):
        return make("xor", test, ONE)
    if then is plus(otherwise, 1) and otherwise is not ZERO:
        return make("add", otherwise, test)
    if otherwise is plus(then, 1):
        return make("add", then, make("xor", test, ONE))
    return choice(test, then, otherwise)


def shared(test: Term, then: Term, otherwise: Term) -> Term:
    """Like `either`, with one adder for two sums or differences and the multiplexers on its operands."""
    first, second = addends(then), addends(otherwise)
    if first and otherwise in first[:2]:
        second = otherwise, ZERO, ZERO
    elif second and then in second[:2]:
        first = then, ZERO, ZERO
    if not first or not second:
        return either(test, then, otherwise)
    if any(_inversion(first[k])[0] is _inversion(second[1 - k])[0] for k in (0, 1)):
        second = second[1], second[0], second[2]
    pairs = zip(first, second, strict=True)
    a, b, carry = (either(test, *pair) for pair in pairs)
    return make("add", make("add", a, b), carry)


def addends(term: Term) -> tuple[Term, Term, Term] | None:
    """Two words and a carry whose sum is the term."""
    if term.op not in ("add", "sub"):
        return None
    a, b = term.args
    if term.op == "sub":
        negates_difference = a is ZERO and b.op == "sub"
        a, b = (b.args[1], b.args[0]) if negates_difference else (a, b)
        return a, make("xor", b, negated(ONE)), ONE
    return (a.args[0], a.args[1], b) if a.op == "add" and 0 <= b.low <= b.high <= 1 else (a, b, ZERO)


def _inversion(term: Term) -> tuple[Term, Term]:
    """A word, and the bit that says whether the term is its complement."""
    if term.op == "xor" and term.args[1].op == "sub":
        zero, flips = term.args[1].args
        if zero is ZERO and 0 <= flips.low <= flips.high <= 1:
            return term.args[0], flips
    return term, ZERO
