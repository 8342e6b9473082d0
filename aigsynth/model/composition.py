"""Join circuits into one, without losing the word operators that some of them have."""

from collections.abc import Sequence

from aigsynth.logic.graph import FALSE, Aig
from aigsynth.logic.words import Words
from aigsynth.logic.words_builder import WordsBuilder
from aigsynth.model.circuit import Circuit


class Composition:
    """A circuit that is being put together from parts. Plain gates may be added to `aig` between them.

    whole = Composition(relation.inputs)
    count = whole.add(counter, whole.inputs)
    address = whole.add(adder, [*whole.inputs, *count])
    circuit = whole.circuit(relation.outputs, [*count, *address])
    """

    def __init__(self, inputs: Sequence[str], aig: Aig | None = None) -> None:
        """To build in a graph that is there already, give it. Its first nodes must be the inputs."""
        self.aig = Aig() if aig is None else aig
        self.inputs = [self.aig.add_input() if aig is None else 2 * k + 2 for k in range(len(inputs))]
        self._names = inputs
        self._parts: list[tuple[Words, list[int], list[int]]] = []
        """The word form of each part that has one, with the part's inputs and outputs in `aig`."""

    def add(self, part: Circuit, inputs: Sequence[int]) -> list[int]:
        """Add a part that reads these literals of `aig`, and return its outputs there."""
        outputs = part.instantiate(self.aig, inputs)
        if part.words:
            self._parts.append((part.words, list(inputs), outputs.copy()))
        return outputs

    def circuit(self, outputs: Sequence[str], roots: Sequence[int], name: str = "top") -> Circuit:
        """The circuit with these outputs. It has a word form if they read a wide operator of some part."""
        ins, outs = zip(self._names, self.inputs, strict=True), zip(outputs, roots, strict=True)
        circuit = Circuit.extract(self.aig, list(ins), list(outs), name=name)
        return circuit.with_words(self._words(roots)) if self._parts else circuit

    def _words(self, roots: Sequence[int]) -> Words:
        builder = WordsBuilder(len(self.inputs))
        image = dict(enumerate([FALSE, *builder.inputs]))
        for words, inputs, outputs in self._parts:
            results = words.evaluate(builder.add_gates(self.aig, inputs, image), builder.add)
            for lit, result in zip(outputs, results, strict=True):
                image.setdefault(lit >> 1, result ^ (lit & 1))
        return builder.words(builder.add_gates(self.aig, roots, image))
