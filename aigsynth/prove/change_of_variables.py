"""A linear change of variables, as a checked step.

Write the relation as F(X, Y) = G(L(X, Y)), where L is affine over GF(2). The forms of L that are
independent in Y can take any values, so they become new outputs Z. Each other form is a sum of some
of Z and a parity of X, and a basis of those parities is the *syndrome* S. What is left to solve is
the core G'(S, Z), which has none of the XORs of L. A system of equations leaves a core that says
Z = 0, and a decoder leaves the error pattern of each syndrome.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple

from aigsynth.errors import InternalError
from aigsynth.logic.graph import FALSE, TRUE, Aig, nodes_read
from aigsynth.logic.masks import bits
from aigsynth.logic.work import Steps, finish
from aigsynth.model.composition import Composition
from aigsynth.model.relation import Relation
from aigsynth.prove.parities import Form, Network, Span, build, compose, parity
from aigsynth.prove.solution import Solution, _trusted
from aigsynth.prove.totality import decide_totality
from aigsynth.sat.solver import Solver
from aigsynth.sat.sweep import sweep


class View(NamedTuple):
    """A relation as G(L): it equals `root` when each input of `aig` is given its form in `leaves`."""

    aig: Aig
    root: int
    leaves: dict[int, Form]

    @classmethod
    def of(cls, relation: Relation, forms: Mapping[int, Form]) -> "View":
        """Cut the relation at its topmost affine nodes. `forms` must come from `affine_forms`."""
        source, aig = relation.aig, Aig()
        read = nodes_read(source, [relation.root], source.cone([relation.root], set(forms)))
        cut = sorted(node for node in read if node and node in forms)
        lits = {form: aig.add_input() for form in dict.fromkeys(forms[node] & ~1 for node in cut) if form}
        images = {2 * node: lits.get(forms[node] & ~1, FALSE) ^ (forms[node] & 1) for node in cut}
        root = aig.copy_from(source, [relation.root], images)[0]
        return cls(aig, root, {lit: form for form, lit in lits.items()})

    def quotient(self, flips: Sequence[int]) -> Steps["View | set[int]"]:
        """The view without the first of `flips`, if flipping all those leaves never changes the root.

        Otherwise, the leaves that are 1 in a solution that the flip spoils.
        """
        aig, (pivot, *others) = self.aig, flips
        flipped = aig.substitute([self.root], {lit: lit ^ 1 for lit in flips})[0]
        before, after = yield from sweep(aig, [self.root, flipped])
        solver = Solver(aig, light=True)
        if before != after and (yield from solver.decide([before, after ^ 1])):
            return set(solver.true_among(self.leaves))
        # Flip wherever the pivot is 1. That makes it 0, and adds it to the others.
        leaves = self.leaves | {lit: self.leaves[lit] ^ self.leaves[pivot] for lit in others}
        del leaves[pivot]
        return View(aig, aig.substitute([self.root], {pivot: FALSE})[0], leaves)


class ChangeOfVariables:
    """The new variables, as forms of the old ones, and the way back.

    Forms over X and Z, or over S and Z, have Z where the relation has Y: after the last input.
    """

    def __init__(self, relation: Relation, view: View) -> None:
        self.relation, self.view = relation, view
        self.first = first = len(relation.inputs) + 1
        """The place of the first output in a form."""
        # Light forms make the best new outputs: each then stands for few of the old ones.
        forms = sorted(view.leaves.values(), key=lambda form: ((form >> first).bit_count(), form.bit_count()))
        rank, rows = Span(), Span()
        pivots = {form for form in forms if rank.add(form >> first)}
        self.choices = [form for form in dict.fromkeys(view.leaves.values()) if form in pivots]
        """Z over X and Y."""
        for place, form in enumerate(self.choices, first):
            rows.add(form, 1 << place)
        self.ports = [1 << place for place in range(first)] + [0] * len(relation.outputs)
        """The constant, X and Y, over X and Z. An output that no pivot needs is 0."""
        for place, (row, tag) in sorted(rows.rows.items()):
            self.ports[place] = tag ^ compose(row ^ (1 << place), self.ports)

        reduced = {lit: rows.reduce(form) for lit, form in view.leaves.items()}
        rank, rows = Span(), Span()
        parities = sorted({rest & ~1 for rest, _ in reduced.values()}, key=lambda f: (f.bit_count(), f))
        self.syndrome = [form for form in parities if rank.add(form)]
        """S over X."""
        for place, form in enumerate([1, *self.syndrome]):
            rows.add(form, 1 << place)
        self._leaves = {lit: rows.reduce(rest)[1] ^ tag for lit, (rest, tag) in reduced.items()}
        self._check()

    @cached_property
    def core(self) -> Relation:
        """G'(S, Z). A new variable that is just an old one keeps its name."""
        aig, names = Aig(), ["", *self.relation.inputs, *self.relation.outputs]

        def ports(forms: Sequence[Form], stem: str) -> list[tuple[str, int]]:
            while any(name.startswith(stem) for name in names):
                stem += "_"
            return [
                (names[form.bit_length() - 1] if form.bit_count() == 1 else f"{stem}[{k}]", aig.add_input())
                for k, form in enumerate(forms)
            ]

        xs, ys = ports(self.syndrome, "syndrome"), ports(self.choices, "parity")
        lits = dict(enumerate([TRUE, *(lit for _, lit in xs)]))
        lits.update(enumerate((lit for _, lit in ys), self.first))
        leaves = {lit: parity(aig, [lits[k] for k in bits(form)]) for lit, form in self._leaves.items()}
        root = aig.copy_from(self.view.aig, [self.view.root], leaves)[0]
        return Relation.extract(aig, xs, ys, root, self.relation.name)

    def solution(self, answer: Solution, plan: Callable[[list[Form]], Network]) -> Solution:
        """The proved circuit, given a proved answer to the core. `plan` proposes the XOR gates."""
        relation, circuit = self.relation, answer.circuit_for(self.core)
        whole = Composition(relation.inputs)
        aig, xs = whole.aig, whole.inputs
        read = set(circuit.aig.support(circuit.roots))
        needed = [form * (lit in read) for form, lit in zip(self.syndrome, circuit.input_lits, strict=True)]
        zs = whole.add(circuit, build(aig, needed, xs, plan(needed)))
        # A choice that came out as a constant or an input takes its part in the sharing of XORs.
        images = self.ports[: self.first]
        for place, lit in enumerate(zs, self.first):
            if aig.is_gate(lit):
                images.append(1 << place)
            else:
                images.append(lit if lit <= TRUE else (1 << (lit >> 1)) | (lit & 1))
        outputs = [compose(form, images) for form in self.ports[self.first :]]
        roots = build(aig, outputs, [*xs, *zs], plan(outputs))
        # Totality is easy to decide on the core. On the whole, SAT would have to find the elimination.
        totality = None if answer.total else finish(decide_totality(self.core, circuit, insist=False))
        total = answer.total or (totality is not None and totality.impossible_input is None)
        lifted = whole.circuit(relation.outputs, roots, relation.name)
        return _trusted(relation, lifted, ["linear"] * len(roots), total=total)

    def _check(self) -> None:
        """Two identities make the proof: the core loses no answer, and each of its answers is one of F."""
        padded = [1, *self.syndrome, *[0] * (self.first - 1 - len(self.syndrome))]
        forward = [*padded, *self.choices]
        backward = [*padded, *(1 << place for place, _ in enumerate(self.choices, self.first))]
        if any(form >> self.first for form in self.syndrome) or any(
            compose(new, forward) != old or compose(new, backward) != compose(old, self.ports)
            for old, new in zip(self.view.leaves.values(), self._leaves.values(), strict=True)
        ):
            raise InternalError("a change of variables does not keep the relation")
