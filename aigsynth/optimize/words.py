"""Optimize a circuit that also has a word form: first the plain gates of that form, and then all its gates.

Both forms are handed over as one circuit, so they must stay the same function, even on inputs where the
relation would allow another.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.words import Operation, Words, mapped
from aigsynth.logic.words_builder import WordsBuilder
from aigsynth.model.circuit import Circuit
from aigsynth.model.context import Context
from aigsynth.model.relation import Design, Relation
from aigsynth.optimize.schedule import improve_circuit
from aigsynth.prove.solution import Solution

_CLEARLY_SMALLER = 0.6
"""Gates that shrink to this share show that the operators were a poor way to say it."""
_FEW_GATES = 8
"""Fewer plain gates are a few look-up tables at most, which is not worth a run of the optimizer."""


def improve_words(relation: Relation, solution: Solution, context: Context) -> Iterator[Circuit]:
    """Like `improve`. The circuits keep the word form until they are far smaller than it."""
    # Another lane's circuit obeys the relation, but need not be this function.
    alone = replace(context, elsewhere=lambda _: None)
    best = solution.circuit

    for after_operators in (False, True):
        if best.words and len((plain := _PlainGates(best, best.words, after_operators)).gates) >= _FEW_GATES:
            goal = Design.exact(plain.logic).relation() if after_operators else plain.freedom(relation)
            for logic in improve_circuit(goal, plain.logic, replace(alone, effort="normal")):
                if (circuit := plain.replaced(logic)).ands < best.ands:
                    yield (best := circuit)
    if (start := best).words:
        for best in improve_circuit(Design.exact(start).relation(), start, alone):
            if best.ands < _CLEARLY_SMALLER * start.ands:
                yield best
                break
            yield replace(best, words=start.words)
        else:
            return
    yield from improve_circuit(relation, best, context)


class _PlainGates:
    """The plain gates of a word form that depend on no operator, or else those that do, as `logic`.

    Its inputs are the circuit's, and then the other bits that the gates read. Its outputs are those of the
    gates that the rest of the form reads.
    """

    def __init__(self, circuit: Circuit, words: Words, after_operators: bool) -> None:
        self._circuit, self._words = circuit, words
        late: set[int] = set()
        for each in words.operations:
            if not each.is_gate or not late.isdisjoint(_reads([each])):
                late.update(each.result)
        gates = [each for each in words.operations if each.is_gate]
        self.gates = {each.result[0]: each for each in gates if (each.result[0] in late) == after_operators}
        rest = [each for each in words.operations if each.result[0] not in self.gates]
        self._ends = sorted(self.gates.keys() & {*_reads(rest), *(lit & ~1 for lit in words.roots)})
        leaves = {*circuit.input_lits, *_reads(list(self.gates.values()))}.difference(self.gates, [FALSE])
        aig = Aig()
        self._leaves = {lit: aig.add_input() for lit in sorted(leaves)}
        image = {0: FALSE} | {lit >> 1: leaf for lit, leaf in self._leaves.items()}
        for lit, gate in self.gates.items():
            image[lit >> 1] = aig.and_(*mapped(gate.operands[0] + gate.operands[1], image))
        inputs = [(f"i{lit}", leaf) for lit, leaf in self._leaves.items()]
        self.logic = Circuit.extract(aig, inputs, [(f"o{lit}", image[lit >> 1]) for lit in self._ends])

    def freedom(self, relation: Relation) -> Relation:
        """What `relation` allows gates to compute that depend on no operator, given the rest of the form."""
        aig, logic = Aig(), self.logic
        xs = [aig.add_input() for _ in logic.inputs]
        ys = {lit: aig.add_input() for lit in self._ends}

        def build(each: Operation) -> Sequence[int]:
            return [ys.get(each.result[0], FALSE)] if each.result[0] in self.gates else each.gates(aig)

        root = relation.holds(aig, xs, self._words.evaluate(xs, build))
        ins, outs = zip(logic.inputs, xs, strict=True), zip(logic.outputs, ys.values(), strict=True)
        return Relation.extract(aig, list(ins), list(outs), root)

    def replaced(self, logic: Circuit) -> Circuit:
        """The whole circuit with `logic` in the place of these gates."""
        builder, ends = (
            WordsBuilder(len(self._circuit.inputs)),
            dict(zip(self._ends, logic.roots, strict=True)),
        )
        image = dict(enumerate([FALSE, *builder.inputs]))

        def build(each: Operation) -> Sequence[int]:
            if each.result[0] in self.gates:
                return builder.add_gates(logic.aig, [ends.get(each.result[0], FALSE)], image)
            result = builder.add(each)
            pairs = zip(each.result, result, strict=True)
            image.update((self._leaves[old] >> 1, new) for old, new in pairs if old in self._leaves)
            return result

        try:
            words = builder.words(self._words.evaluate(builder.inputs, build))
        except KeyError:
            return self._circuit  # A new gate reads the result of a later operator, which could be a loop.
        return Circuit.of_words(words, self._circuit.inputs, self._circuit.outputs, self._circuit.name)


def _reads(operations: Sequence[Operation]) -> set[int]:
    """The positive literals of their operands."""
    return {lit & ~1 for each in operations for bits in each.operands for lit in bits}
