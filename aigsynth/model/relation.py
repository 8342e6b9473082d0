"""The goals that the solver and the optimizer work on: a relation F(X, Y), or a design with don't-cares."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.logic.words import WordGraph
from aigsynth.model.circuit import Circuit
from aigsynth.model.composition import Composition
from aigsynth.model.interface import Interface, Word, group_words


@dataclass(frozen=True, eq=False)
class Relation:
    """F(X, Y) exactly as it was read: `root` is 1 where the outputs are allowed.

    The first nodes of `aig` are X and then Y, in port order. A CNF is a tree of ANDs over one OR for
    each clause, so `aig.conjuncts(root)` gives its clauses back.
    """

    aig: Aig
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    root: int
    name: str = "top"
    interface: Interface = field(default_factory=Interface)
    """How the source declares the ports. Verilog declares the circuit that obeys it in the same way."""
    word_graph: WordGraph = field(default_factory=WordGraph)
    """The word operators of the source, over the literals of `aig`. Only Verilog has any."""

    @classmethod
    def extract(
        cls,
        aig: Aig,
        inputs: Sequence[tuple[str, int]],
        outputs: Sequence[tuple[str, int]],
        root: int,
        name: str = "top",
        interface: Interface | None = None,
        word_graph: WordGraph | None = None,
    ) -> "Relation":
        """Copy the logic of `root` out of any graph whose inputs are the named literals.

        `word_graph` is over the literals of `aig`. Its operators are kept where their gates are copied.
        """
        compact = Aig()
        leaves = {lit: compact.add_input() for _, lit in [*inputs, *outputs]}
        (root,) = compact.copy_from(aig, [root], leaves)
        ins, outs = (tuple(name for name, _ in ports) for ports in (inputs, outputs))
        kept = (word_graph or WordGraph()).copied(aig, compact, leaves)
        return cls(compact, ins, outs, root, name, interface or Interface(), kept)

    def subgoal(self, aig: Aig, root: int, xs: Sequence[int], ys: Sequence[int]) -> "Relation":
        """The relation `root` between some of this one's ports. `aig` began as a clone of its graph."""
        names = ("", *self.inputs, *self.outputs)
        inputs, outputs = ([(names[lit >> 1], lit) for lit in lits] for lits in (xs, ys))
        return Relation.extract(aig, inputs, outputs, root, self.name, self.interface, self.word_graph)

    @property
    def input_words(self) -> list[Word]:
        """The literals of X as words: the declared buses, or else what the names suggest."""
        return group_words(zip(self.inputs, self.xs, strict=True), self.interface.buses)

    @property
    def output_words(self) -> list[Word]:
        return group_words(zip(self.outputs, self.ys, strict=True), self.interface.buses)

    @property
    def xs(self) -> range:
        return range(2, 2 * len(self.inputs) + 2, 2)

    @property
    def ys(self) -> range:
        return range(self.xs.stop, self.xs.stop + 2 * len(self.outputs), 2)

    def has_same_logic(self, other: "Relation") -> bool:
        """Whether the two are the same gates over as many inputs and outputs, whatever their names."""
        if (self.xs, self.ys, self.root, len(self.aig)) != (other.xs, other.ys, other.root, len(other.aig)):
            return False
        return self.aig.left[:] == other.aig.left[:] and self.aig.right[:] == other.aig.right[:]

    def holds(self, aig: Aig, xs: Sequence[int], ys: Sequence[int]) -> int:
        """Build F in `aig` over the given literals."""
        leaves = dict(zip([*self.xs, *self.ys], [*xs, *ys], strict=True))
        return aig.copy_from(self.aig, [self.root], leaves)[0]

    def implementation(self, aig: Aig, xs: Sequence[int], functions: Sequence[int]) -> Circuit:
        """The circuit with this relation's ports whose outputs are `functions` of `xs`."""
        ins, outs = zip(self.inputs, xs, strict=True), zip(self.outputs, functions, strict=True)
        return Circuit.extract(aig, list(ins), list(outs), name=self.name)


@dataclass(frozen=True, eq=False)
class Design:
    """A circuit to shrink. `care` has the same ports, and is 1 where the output of that name matters."""

    circuit: Circuit
    care: Circuit
    examples: tuple[tuple[bool, ...], ...] = field(default=(), kw_only=True)
    """Inputs that are known to occur, for where random ones would hardly ever matter."""
    asserts: Circuit | None = field(default=None, kw_only=True)
    """What the designer says is always 1, over inputs of the same names. It must be proved before use."""

    @property
    def inputs(self) -> tuple[str, ...]:
        return self.circuit.inputs

    @property
    def outputs(self) -> tuple[str, ...]:
        return self.circuit.outputs

    @classmethod
    def exact(cls, circuit: Circuit) -> "Design":
        """The design in which every output always matters."""
        return cls(circuit, circuit.with_logic(circuit.aig, circuit.input_lits, [TRUE] * len(circuit.roots)))

    @classmethod
    def with_care(cls, circuit: Circuit, aig: Aig, inputs: Sequence[int], care: Sequence[int]) -> "Design":
        """The design whose outputs matter where `care`, a function of `inputs` in `aig`, is 1.

        A net that steers a latch always matters. So does an output that is the input of the same name,
        since any other function would need a new name.
        """
        nets = set(zip(circuit.inputs, circuit.input_lits, strict=True))
        clocks = {net for latch in circuit.latches for net in latch.steering}
        ends = zip(circuit.outputs, circuit.roots, care, strict=True)
        lits = [TRUE if (name, root) in nets or name in clocks else lit for name, root, lit in ends]
        return cls(circuit, circuit.with_logic(aig, inputs, lits))

    def relation(self) -> Relation:
        """The relation that allows exactly what this design does."""
        aig, circuit = Aig(), self.circuit
        xs = [aig.add_input() for _ in circuit.inputs]
        ys = [aig.add_input() for _ in circuit.outputs]
        triples = zip(ys, circuit.instantiate(aig, xs), self.care.instantiate(aig, xs), strict=True)
        root = aig.all_(aig.and_(care, aig.xor(y, wanted)) ^ 1 for y, wanted, care in triples)
        return Relation(aig, circuit.inputs, circuit.outputs, root, circuit.name)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A smaller relation over the same inputs, proved to stand in for a larger one.

    Whatever circuit obeys `core`, `apply` turns it into one that obeys the larger relation.
    """

    core: Relation
    lift: Circuit
    """Computes every output of the larger relation from the inputs and then the outputs of `core`."""

    def apply(self, choice: Circuit) -> Circuit:
        whole = Composition(self.core.inputs)
        roots = whole.add(self.lift, [*whole.inputs, *whole.add(choice, whole.inputs)])
        return whole.circuit(self.lift.outputs, roots, self.core.name)
