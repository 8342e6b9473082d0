"""A solution, with what a designer also needs: where nothing is allowed, and a flag that says so.

For a proved circuit Ψ, the flag of `--valid-output` is F(X, Ψ(X)), which is right by construction.
To let the optimizer shrink it along with the rest, it becomes one more output of a wider relation.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design, Relation
from aigsynth.prove.solution import Solution, _trusted


class Totality(NamedTuple):
    """The relation was proved total, or else here is an input that allows no output."""

    impossible_input: dict[str, bool] | None


@dataclass(frozen=True, eq=False)
class SolvedRules(Design):
    """A module whose rules were more than a relation, with logic that the reader has made and proved."""

    totality: Totality


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """A relation's proved solution, and what is known of its totality."""

    relation: Relation
    solution: Solution
    flag: str | None = None
    """The name of a last output that is 1 exactly where the relation is met."""
    totality: Totality | None = None

    @property
    def is_total(self) -> bool:
        """Whether every input is proved to allow an output."""
        return self.totality == Totality(None)

    @property
    def flag_needs_logic(self) -> bool:
        return self.flag is not None and not self.is_total

    @property
    def methods(self) -> tuple[str, ...]:
        return self.solution.methods if self.flag is None else (*self.solution.methods, "valid")

    def with_circuit(self, circuit: Circuit) -> "Answer":
        return replace(self, solution=_trusted(self.relation, circuit, self.solution.methods))

    def circuit(self) -> Circuit:
        """The solution's circuit and the flag."""
        if self.flag is None:
            return self.solution.circuit
        aig, relation = Aig(), self.relation
        xs = [aig.add_input() for _ in relation.inputs]
        ys = self.solution.circuit.instantiate(aig, xs)
        flag = relation.holds(aig, xs, ys) if self.flag_needs_logic else TRUE
        outputs = [*zip(relation.outputs, ys, strict=True), (self.flag, flag)]
        return Circuit.extract(aig, list(zip(relation.inputs, xs, strict=True)), outputs, name=relation.name)

    def widened(self) -> tuple[Relation, Solution]:
        """The relation that also demands a right flag, and this answer to it."""
        aig, circuit = Aig(), self.circuit()
        xs = [aig.add_input() for _ in circuit.inputs]
        *ys, flag = (aig.add_input() for _ in circuit.outputs)
        possible = circuit.instantiate(aig, xs)[-1]
        root = aig.mux(flag, self.relation.holds(aig, xs, ys), possible ^ 1)
        ins, outs = zip(circuit.inputs, xs, strict=True), zip(circuit.outputs, [*ys, flag], strict=True)
        wider = Relation.extract(aig, list(ins), list(outs), root, circuit.name)
        return wider, _trusted(wider, circuit, self.methods)
