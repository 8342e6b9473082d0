"""What the kernel offers. Arguments are positional unless shown otherwise."""

from collections.abc import Callable, Container, Iterable, Iterator, Mapping, Sequence
from typing import Protocol, overload

# The work clock.

def now() -> int:
    """The ticks spent so far."""

def spend(ticks: int, /) -> None: ...
def unmetered(job: Callable[[], object], /) -> None:
    """Run `job`, and put the clock back to exactly where it was."""

# The graph.

class Fanins:
    """A read-only view of one fanin of each node, which follows the graph as it grows."""

    @overload
    def __getitem__(self, node: int, /) -> int: ...
    @overload
    def __getitem__(self, nodes: slice, /) -> list[int]: ...
    def __len__(self) -> int: ...
    def __iter__(self) -> Iterator[int]: ...

class Aig:
    """`left[n] < right[n]` are the fanin literals of gate `n`. Both are 0 for an input."""

    @property
    def left(self) -> Fanins: ...
    @property
    def right(self) -> Fanins: ...
    def __len__(self) -> int: ...
    def clone(self) -> Aig: ...
    def add_input(self) -> int: ...
    def is_gate(self, lit: int, /) -> bool: ...
    def and_(self, a: int, b: int, /) -> int: ...
    def or_(self, a: int, b: int, /) -> int: ...
    def xor(self, a: int, b: int, /) -> int: ...
    def mux(self, select: int, then: int, otherwise: int, /) -> int: ...
    def all_(self, lits: Iterable[int], /) -> int:
        """The conjunction, as a balanced tree."""
    def any_(self, lits: Iterable[int], /) -> int: ...
    def find(self, a: int, b: int, /) -> int | None:
        """The gate over exactly these two literals, if there is one."""
    def cone(self, roots: Iterable[int], stop: Container[int] | None = None) -> list[int]:
        """The gates that `roots` depend on, in topological order, short of the nodes in `stop`."""
    def count(self, roots: Iterable[int], /) -> int:
        """How many gates `roots` depend on."""
    def support(self, roots: Iterable[int], /) -> list[int]:
        """The positive literals of the inputs that `roots` depend on, in order."""
    def depth(self, roots: Iterable[int], /) -> int: ...
    def conjuncts(self, root: int, /) -> list[int]:
        """The leaves of the tree of plain ANDs at `root`: all of them hold exactly where it does."""
    def copy_from(self, source: Aig, roots: Iterable[int], leaves: Mapping[int, int], /) -> list[int]:
        """Build `roots` of another graph here.

        `leaves` maps positive literals of `source` to literals here, and must cut every path to an input.
        """
    def substitute(self, roots: Iterable[int], values: Mapping[int, int], /) -> list[int]:
        """Rebuild `roots` with each positive literal in `values` replaced by its value, all at once."""

def resolve(aig: Aig, roots: Iterable[int], definitions: Mapping[int, int], /) -> list[int]:
    """Rebuild `roots` with inputs replaced by definitions that may use one another, but not in a cycle."""

def mux_parts(aig: Aig, lit: int, /) -> tuple[int, int, int] | None:
    """(select, then, otherwise) if `lit` is a multiplexer or an XOR."""

def reached(aig: Aig, roots: Iterable[int], definitions: Mapping[int, int] | None = None) -> set[int]:
    """The inputs below `roots`, each in the polarities in which it helps them hold.

    If a literal is absent, the roots can only gain from its being false. The walk goes on through an
    input whose positive literal has an entry in `definitions`.
    """

def dependents(aig: Aig, roots: Iterable[int], variables: Iterable[int], /) -> set[int]:
    """The nodes of `variables`, and the gates below `roots` that depend on one of them."""

def partners(aig: Aig, formula: int, outputs: Iterable[int], count: int, /) -> list[list[int]]:
    """For each output, up to `count` of the other inputs that lie next to it in `formula`, nearest first.

    A relation that compares an output with an input often allows copying that input. Ties go by the
    order of the graph, so that the k-th partners of a word's bits tend to form a word too.
    """

def narrowest_first(aig: Aig, parts: Iterable[int], variables: Iterable[int], /) -> list[int]:
    """The variables in an order that completes the parts with the fewest of them first."""

class Supports:
    """For each node below `roots`, a mask whose bit k says that it depends on the k-th variable."""

    def __init__(self, aig: Aig, roots: Iterable[int], variables: Iterable[int], /) -> None: ...
    def __getitem__(self, node: int, /) -> int: ...
    def gate_counts(self) -> list[int]:
        """For each variable, how many of those gates depend on it."""

# Simulation.

def vector_paths() -> list[str]:
    """The instruction sets that simulation can use on this processor. The last is the default."""

def use_vector_path(name: str, /) -> None: ...

class Simulation:
    """Signatures by literal. A node that has been given none is 0."""

    def __init__(self, aig: Aig, patterns: int, /) -> None: ...
    def __getitem__(self, lit: int, /) -> int: ...
    def __setitem__(self, positive_lit: int, signature: int, /) -> None: ...
    def run(self, gates: Iterable[int] | None = None) -> None:
        """Evaluate these gates, which are in topological order, or else all."""

def satisfy(aig: Aig, root: int, inputs: Iterable[int], /) -> list[bool] | None:
    """Simulate every value of `inputs`, and give the first under which `root` holds. None is a proof.

    The first input changes fastest. 30 inputs under 1,000 gates take a few seconds.
    """

class Diagram:
    """A binary decision diagram of `root`, with a level for each input in `order`. `len` counts nodes."""

    def __init__(self, aig: Aig, root: int, order: Iterable[int], /) -> None: ...
    def __len__(self) -> int: ...
    def advance(self, steps: int, /) -> bool:
        """Build on for about this many steps, each of which makes a node at most. True once it is built."""
    def satisfy(self) -> list[bool] | None:
        """Values for the order under which the root holds. None is a proof."""

def random_patterns(inputs: int, patterns: int, seed: int, /) -> list[int]: ...
def with_neighbours(rows: Iterable[Iterable[bool]], copies: int, seed: int, /) -> list[int]:
    """Signatures in which each row takes `copies` patterns: itself, and then with one input flipped."""

def locally_impossible(aig: Aig, a: int, b: int, /) -> bool:
    """True only if `a` and `b` cannot both hold, as a truth table of their topmost gates shows."""

class Classes:
    """The candidate classes of SAT sweeping, and the graph that is rebuilt as they are decided."""

    def __init__(self, aig: Aig, roots: Iterable[int], /) -> None: ...
    @property
    def inputs(self) -> list[int]: ...
    @property
    def is_done(self) -> bool: ...
    def rare(self) -> list[int]:
        """The gates that have been constant so far, each in the polarity that is 0."""
    def add_counterexample(self, values: Iterable[bool], ticks: int, /) -> None:
        """Save a value of `inputs` that cost `ticks`. They are simulated once they have cost as much."""
    def refine(self) -> None:
        """Simulate the saved counterexamples now."""
    def advance(self) -> list[int]:
        """The next question: a literal, and then those that it may equal. Empty at a pause or the end."""
    def settle(self, twin: int | None) -> None:
        """Answer the question with the literal that is proved equal, if any."""
    def roots(self) -> list[int]: ...

# Clauses.

class Encoder:
    """Tseitin's encoding of a graph, as far as it is asked for. Variable 1 is the constant false."""

    def __init__(self, aig: Aig, /) -> None: ...
    def __len__(self) -> int: ...
    def encode(self, lits: Iterable[int], add_clause: Callable[[Sequence[int]], object], /) -> list[int]:
        """The signed variable of each literal."""
    def require(self, root: int, add_clause: Callable[[Sequence[int]], object], /) -> None: ...
    def literal(self, signed_variable: int, /) -> int: ...
    def values(self, model: list[int], lits: Iterable[int], /) -> list[bool]: ...

class ClauseSet:
    """The distinct clauses of a formula. A clause is a tuple of literals in order, which may be gates."""

    def __init__(self, aig: Aig, formula: int, /) -> None: ...
    def clauses(self) -> list[tuple[int, ...]]: ...
    def has_all(self, clauses: Iterable[Sequence[int]], /) -> bool: ...
    def without(self, dropped: Iterable[Sequence[int]], as_clauses: bool) -> int:
        """The formula less some clauses. A conjunct that loses none keeps its shape, unless `as_clauses`."""
    def peel_gates(self, outputs: Iterable[int], /) -> list[tuple[int, list[tuple[int, ...]]]]:
        """Literals of `outputs` that are gates in a CNF, from the top down, each with its clauses."""

class Propagation:
    """The outputs that a formula forces, from the inputs up.

    A clause is ready for an output once that is the only unknown variable below it.
    """

    def __init__(self, formula: ClauseSet, outputs: Iterable[int], /) -> None: ...
    def is_known(self, y: int, /) -> bool: ...
    def learn(self, y: int, /) -> None: ...
    def spread(self) -> list[tuple[int, list[tuple[int, ...]]]]:
        """Learn each output whose ready clauses are a gate, and return its literal and those clauses."""
    def next_doubtful(self, most_gates: int, /) -> tuple[int, list[tuple[int, ...]], list[int]] | None:
        """An output whose ready clauses are no gate by their shape, those, and their gates that read it."""

class Cofactors:
    """What is left of some clauses for each value of a literal, which also passes the gates `inside`."""

    def __init__(
        self, aig: Aig, lit: int, clauses: Iterable[Sequence[int]], inside: Iterable[int], /
    ) -> None: ...
    def when(self, value: bool, /) -> int: ...
    def are_exclusive(self) -> bool:
        """True only if the two never both hold, so that the clauses force the literal."""
    def are_exhaustive(self) -> bool:
        """True only if one of them always holds, so that the clauses constrain nothing else."""

class TabuSearch:
    """Local search for weighted partial MaxSAT. Variable k, below 65,535, has the literals 2k and 2k + 1."""

    def __init__(self, variables: int, clauses: Iterable[Iterable[int]], seed: int, /) -> None: ...
    def minimize(
        self, weights: Sequence[int], start: Iterable[bool], flips: int, /
    ) -> tuple[int, list[bool]] | None:
        """The least weight of broken clauses that was met, and those values. None if all broke a hard one.

        A negative weight makes a clause hard. On the way, breaking it costs the absolute value.
        """

# The bulk of DIMACS and of binary AIGER.

def disjunction(aig: Aig, lits: Iterable[int], /) -> int:
    """The same literal for the same clause, however it is ordered and whatever it repeats."""

class Numbers:
    """The signed numbers of a text that holds nothing else. Otherwise this raises ValueError."""

    def __init__(self, text: str, /) -> None: ...
    def __len__(self) -> int: ...
    @property
    def is_closed(self) -> bool:
        """Whether the last number is 0, if there is any."""
    def variables(self) -> list[int]: ...
    def clauses(self, aig: Aig, images: Iterable[int], /) -> list[int]:
        """A disjunction for each run that ends with 0, given a literal for each of `variables()`."""

def encode_gates(aig: Aig, /) -> bytes: ...
def decode_gates(aig: Aig, data: bytes, offset: int, count: int, /) -> tuple[list[int], int]:
    """Add `count` gates to a graph of inputs, or those before a fault.

    Returns the literal for each variable of the file, and the offset that was reached.
    """

# The optimizer.

class Sample:
    """The inputs under which the optimizer simulates: all there are, or random ones and counterexamples."""

    def __init__(self, inputs: int, complete: bool, most_words: int, seed: int) -> None: ...
    def __len__(self) -> int: ...
    @property
    def is_complete(self) -> bool: ...
    def add(self, values: Iterable[bool], /) -> None: ...
    def keep(self, patterns: int, /) -> None:
        """Drop the other patterns of a complete sample. Nothing may matter under those."""
    def columns(self) -> list[int]: ...

class _Solver(Protocol):
    def require(self, root: int, /) -> None: ...
    def add(self, clause: list[int], /) -> None: ...
    def encode(self, roots: list[int], /) -> None: ...
    def solve(self, assumptions: list[int], conflicts: int, /) -> bool | None: ...
    def values(self, lits: list[int], /) -> list[bool]: ...

class Walk:
    """A circuit under resubstitution. Every edit is proved, by the sample, a window or `new_solver`'s SAT.

    `circuit` and `goal` are roots over the first nodes of a graph. The goal is one relation over the
    inputs and then the outputs, or else says for each output where it matters.
    """

    depth: int
    """No edit makes a path longer than this many gates, and longer ones are shortened where they can be."""
    level_price: int
    """How many gates an edit may add that shortens a path that is too long."""
    reach: int
    """A gate's don't-cares are drawn from this many of the nodes above it."""
    heat: float
    """The chance that a visit may add a gate."""
    def __init__(
        self,
        circuit: tuple[Aig, Sequence[int]],
        goal: tuple[Aig, Sequence[int]],
        is_relation: bool,
        sample: Sample,
        new_solver: Callable[[Aig], _Solver],
        seed: int,
        /,
    ) -> None: ...
    @property
    def gates(self) -> int: ...
    @property
    def visits(self) -> int: ...
    def merge(self, ticks: float, /) -> None:
        """Turn each gate into a constant or a lower signal that it equals wherever anything matters."""
    def rederive_outputs(self, ticks: float, /) -> None:
        """Derive each output anew, given the others, the largest first."""
    def resubstitute(self, ticks: float, patience: int, /) -> None:
        """Visit every gate in random order, until `patience` passes in a row gain nothing."""
    def rewrite_windows(self, ticks: float, /) -> None:
        """Do the same within subcircuits of few inputs, which needs no SAT, until most gates were in one."""
    def logic(self) -> tuple[Aig, list[int]]: ...
    def take_record(self) -> tuple[Aig, list[int]] | None:
        """The smallest circuit since the last call, if heat has led away from it."""

def balance(circuit: tuple[Aig, Sequence[int]], /) -> tuple[Aig, list[int]]:
    """The same functions in a new graph that starts with the inputs, with every wide AND built anew."""

def rewrite(circuit: tuple[Aig, Sequence[int]], /) -> tuple[Aig, list[int]]:
    """The same after a pass of cut rewriting, which adds neither gates nor depth."""

def multiplex(
    aig: Aig, variables: Iterable[int], sets: Iterable[tuple[int, int]], most_gates: int, /
) -> list[int] | None:
    """A decision diagram for each pair of truth tables, which say where it must be 0 and where 1.

    The first variable changes fastest in them, and bits beyond the last row are dropped. None if the graph
    would grow by more than `most_gates`.
    """

def learn_rules(aig: Aig, signatures: Simulation, target: int, care: int, most_gates: int, /) -> int | None:
    """A decision list over all nodes of `aig` that has the signature `target` wherever `care` is 1."""

# The annealer of LUTs and cells.

class Catalog:
    """What a mapped circuit may be made of: LUTs of `lut_pins` inputs, or if that is 0, the cells.

    Each cell is its truth table, its number of pins and its area, in which a gate of two inputs has about 1.
    The first is the inverter.
    """

    def __init__(self, lut_pins: int, cells: Sequence[tuple[int, int, float]], /) -> None: ...

class Annealer:
    """A mapped circuit under simulated annealing. Every edit is proved, and the goal is as for `Walk`.

    A circuit is its gates in topological order, and the nets at its outputs. A gate is the number of its
    cell or -1 for a LUT, its truth table, and its fanins. Nets 0 and 1 are the constants, and the inputs and
    the gates follow.
    """

    depth: int
    """No edit makes a path longer than this many gates, and longer ones are shortened where they can be."""
    reach: int
    """A gate's don't-cares are drawn from this many of the nodes above it."""
    def __init__(
        self,
        catalog: Catalog,
        circuit: tuple[Sequence[tuple[int, int, Sequence[int]]], Sequence[int]],
        goal: tuple[Aig, Sequence[int]],
        is_relation: bool,
        sample: Sample,
        new_solver: Callable[[Aig], _Solver],
        seed: int,
        /,
    ) -> None: ...
    def run(
        self, ticks: float, hot: float, cold: float, /
    ) -> tuple[list[tuple[int, int, list[int]]], list[int]]:
        """Cool between two temperatures, in units of area. Returns the best circuit on the way."""
