"""Divide a relation's outputs and rules into parts, and join the parts' answers: two checked steps.

A *rule* is a conjunct of the relation, after its premise and the conjuncts that no output affects have
been set aside as the care condition. Each part is a relation of its own, over just the ports that it needs.
"""

from collections.abc import Callable, Sequence

from aigsynth.errors import InternalError
from aigsynth.kernel import Supports
from aigsynth.logic.graph import TRUE
from aigsynth.logic.work import Steps
from aigsynth.model.circuit import Circuit
from aigsynth.model.composition import Composition
from aigsynth.model.relation import Relation
from aigsynth.prove.derivation import Derivation
from aigsynth.prove.solution import PartSolver, Solution, _trusted
from aigsynth.sat.solver import Solver


class Rules:
    """The rules of a relation, and the outputs that each speaks of.

    A set of outputs is a mask, in which bit k stands for output k.
    """

    def __init__(self, relation: Relation) -> None:
        derivation = Derivation(relation)
        derivation.strip()
        self.relation, self.aig, self.care = relation, derivation.aig, derivation.care
        self.everything = (1 << len(relation.outputs)) - 1
        conjuncts = self.aig.conjuncts(derivation.body)
        supports = Supports(self.aig, conjuncts, relation.ys)
        self.outputs_of = {rule: supports[rule >> 1] for rule in conjuncts}

    def ys(self, outputs: int) -> list[int]:
        return [y for place, y in enumerate(self.relation.ys) if (outputs >> place) & 1]

    def within(self, outputs: int) -> int:
        """The AND of the rules that speak of no outputs but these."""
        return self.aig.all_(rule for rule, own in self.outputs_of.items() if not own & ~outputs)

    def beyond(self, outputs: int) -> int:
        """The AND of the other rules."""
        return self.aig.all_(rule for rule, own in self.outputs_of.items() if own & ~outputs)


class _Part:
    """The goal of meeting `root` by a choice of `outputs`. Any other output that it reads is an input."""

    def __init__(self, rules: Rules, outputs: int, root: int) -> None:
        relation, aig, self.ys = rules.relation, rules.aig, rules.ys(outputs)
        # A condition on other inputs would only drag them in. To leave it out demands more, which is safe.
        read = set(aig.support([root]))
        care = [part for part in aig.conjuncts(rules.care) if not read.isdisjoint(aig.support([part]))]
        self.root = aig.all_([*care, root])
        self.xs = sorted(set(aig.support([self.root])).difference(self.ys))
        self.goal = relation.subgoal(aig, self.root, self.xs, self.ys)


def by_components(rules: Rules, components: Sequence[int], solve: PartSolver) -> Steps[Solution | None]:
    """Solve each set of outputs under its own rules. None if `solve` gives up on one.

    An input allows some outputs only if each component's rules can hold there. Each answer then meets its
    rules, and together those are all the rules.
    """
    seen = 0
    for outputs in components:
        if outputs & seen or any(own & outputs and own & ~outputs for own in rules.outputs_of.values()):
            raise InternalError("components share an output or a rule")
        seen |= outputs
    if not components or seen != rules.everything:
        raise InternalError("an output is in no component")
    answers: list[tuple[_Part, Solution]] = []
    for outputs in components:
        part = _Part(rules, outputs, rules.within(outputs))
        # Equal lanes are the same gates under other names, so one answer serves them all.
        known = next((answer for _, answer in answers if answer.is_for(part.goal)), None)
        if (answer := known or (yield from solve(part.goal))) is None:
            return None
        answers.append((part, answer))
    return _joined(rules, answers)


def in_two_stages(rules: Rules, early: int, solve: PartSolver) -> Steps[Solution | None]:
    """Solve the outputs `early` under the rules that speak of no others, and then the rest for that choice.

    None if `solve` gives up, or if on some input the choice leaves the rest impossible while another
    choice would not.
    """
    first = _Part(rules, early, rules.within(early))
    second = _Part(rules, rules.everything & ~early, rules.beyond(early))
    choice = yield from solve(first.goal)
    rest = choice and (yield from solve(second.goal))
    if choice is None or rest is None:
        return None
    answers = [(first, choice), (second, rest)]
    if not rest.total and (yield from _loses_an_input(rules, answers)):
        return None
    return _joined(rules, answers)


def _loses_an_input(rules: Rules, answers: Sequence[tuple[_Part, Solution]]) -> Steps[bool]:
    """Whether the two answers together break the rules on an input that allows some outputs Y."""
    aig, ((first, _), (second, _)) = rules.aig, answers
    made, solver = _functions(answers, lambda circuit, xs: circuit.instantiate(aig, xs)), Solver(aig)
    solver.require(aig.all_([rules.care, first.root, second.root]))
    solver.require(aig.substitute([second.root], made)[0] ^ 1)
    # What follows is proved already, and spares SAT the arithmetic inside the answers. The choice meets
    # its own rules. And since the second answer fails, no values meet the rest, not even those of Y.
    own, others = aig.substitute([first.root, second.root], {y: made[y] for y in first.ys})
    solver.require(aig.and_(own, others ^ 1))
    solver.add(aig.xor(y, made[y]) for y in first.ys if y in second.xs)
    return (yield from solver.decide())


def _functions(
    answers: Sequence[tuple[_Part, Solution]], build: Callable[[Circuit, list[int]], list[int]]
) -> dict[int, int]:
    """The literal of each output. Each answer is built over the inputs and the earlier answers."""
    made: dict[int, int] = {}
    for part, answer in answers:
        lits = build(answer.circuit_for(part.goal), [made.get(x, x) for x in part.xs])
        made.update(zip(part.ys, lits, strict=True))
    return made


def _joined(rules: Rules, answers: Sequence[tuple[_Part, Solution]]) -> Solution:
    relation, whole = rules.relation, Composition(rules.relation.inputs)
    made = _functions(answers, whole.add)
    circuit = whole.circuit(relation.outputs, [made[y] for y in relation.ys], relation.name)
    methods = {y: how for part, answer in answers for y, how in zip(part.ys, answer.methods, strict=True)}
    total = rules.care == TRUE and all(answer.total for _, answer in answers)
    return _trusted(relation, circuit, [methods[y] for y in relation.ys], total=total)
