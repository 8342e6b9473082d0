"""The flag of `--valid-output`: one more output, which is 1 exactly where the relation is met.

For a circuit Ψ that obeys F, the flag is F(X, Ψ(X)), which is right by construction. To let the optimizer
shrink it along with the rest, it becomes one more output of a wider relation.
"""

from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Relation
from aigsynth.prove.draft import Draft
from aigsynth.prove.solution import Solution, _trusted


def with_flag(draft: Draft, name: str | None) -> Draft:
    """The draft with a flag of this name, unless none is wanted or it has one."""
    relation = draft.goal
    if name is None or not isinstance(relation, Relation) or name in draft.circuit.outputs[-1:]:
        return draft
    aig = Aig()
    xs = [aig.add_input() for _ in relation.inputs]
    ys = draft.circuit.instantiate(aig, xs)
    flag = TRUE if draft.is_total else relation.holds(aig, xs, ys)
    outputs = [*zip(relation.outputs, ys, strict=True), (name, flag)]
    circuit = Circuit.extract(aig, list(zip(relation.inputs, xs, strict=True)), outputs, name=relation.name)
    return draft._replace(circuit=circuit, methods=(*draft.methods, "valid"))


def widened(relation: Relation, flagged: Draft) -> tuple[Relation, Solution]:
    """The relation that also demands a right flag, and the draft's circuit as an answer to it."""
    aig, circuit = Aig(), flagged.circuit
    xs = [aig.add_input() for _ in circuit.inputs]
    *ys, flag = (aig.add_input() for _ in circuit.outputs)
    possible = circuit.instantiate(aig, xs)[-1]
    root = aig.mux(flag, relation.holds(aig, xs, ys), possible ^ 1)
    ins, outs = zip(circuit.inputs, xs, strict=True), zip(circuit.outputs, [*ys, flag], strict=True)
    wider = Relation.extract(aig, list(ins), list(outs), root, circuit.name)
    return wider, _trusted(wider, circuit, flagged.methods)
