"""Find XORs that a relation has in behaviour but not in its gates.

A tool that rebalances `a == b` leaves no node for the XOR of a bit of `a` and one of `b`, and neither
does `(a ^ e) == b`. Such an XOR shows as a symmetry: flipping its operands together changes nothing.
SAT guesses a set of leaves whose flip keeps every known solution one, and a wrong guess yields a
further solution, as in counterexample-guided synthesis.
"""

from aigsynth.logic import work
from aigsynth.prove.change_of_variables import View
from aigsynth.sat.solver import Solver

_MOST_WRONG_GUESSES = 16
"""That is enough for the decoders tried. An adder would offer a wrong guess for each of its bits."""
_FEW_FLIPS = 8
"""A flip of more leaves than this, and of most of them, is no hidden XOR. Every rotation has one."""


def factor_out_symmetries(view: View) -> work.Steps[View]:
    """The view with one leaf fewer for each independent symmetry that is found."""
    aig, root, flips = view.aig.clone(), view.root, list(view.leaves)
    guesser = Solver(aig, light=True)
    if not guesser.solve([root]):
        return view
    solution = set(guesser.true_among(flips))
    guesser.add(flips)
    for _ in range(_MOST_WRONG_GUESSES):
        guesser.require(aig.substitute([root], {lit: lit ^ 1 for lit in solution})[0])
        while True:
            guesser.prefer([lit ^ 1 for lit in flips])
            if not guesser.solve():
                return view
            guess = guesser.true_among(flips)
            if len(guess) > max(_FEW_FLIPS, len(flips) // 2):
                guesser.add(lit ^ 1 for lit in guess)
                break
            outcome = yield from view.quotient(guess)
            if not isinstance(outcome, View):
                solution = outcome
                break
            view = outcome
            guesser.add([guess[0] ^ 1])
            if len(guess) == 1:  # The leaf was idle. That shows no XOR, so it counts as a wrong guess.
                break
    return view
