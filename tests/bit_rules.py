"""Relations over named words, and a check of an engine's answer that owes nothing to its proof."""

from functools import reduce

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.relation import Relation
from aigsynth.prove.error_formula import counterexample
from aigsynth.solve.search import witnesses
from aigsynth.solve.tactic import Solver


def over_words(inputs, outputs, formula):
    """The relation `formula(aig, word, ...)`. `inputs` and `outputs` give the width of each named word."""
    aig = Aig()
    words = {name: [aig.add_input() for _ in range(width)] for name, width in (inputs | outputs).items()}
    xs, ys = (
        [(f"{n}[{k}]", lit) for n in side for k, lit in enumerate(words[n])] for side in (inputs, outputs)
    )
    return Relation.extract(aig, xs, ys, formula(aig, *words.values()))


def parity(aig, lits):
    return reduce(aig.xor, lits, 0)


def spells(aig, word, value):
    return aig.all_(lit ^ (not (value >> k) & 1) for k, lit in enumerate(word))


def at_most_one(aig, lits):
    return aig.all_(aig.and_(lit, aig.any_(lits[:k])) ^ 1 for k, lit in enumerate(lits))


def solved(solve, relation, for_parts=None):
    """What `solve` returns. One SAT call checks it, if it is an answer."""
    answer = work.finish(solve(relation, Solver(for_parts=for_parts)))
    assert answer is None or work.finish(counterexample(relation, answer.circuit)) is None
    return answer


by_witnesses = witnesses.solve
