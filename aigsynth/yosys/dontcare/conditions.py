"""The conditions under which a region's outputs matter, and the check that new logic adds no 'x.

An output matters where it is defined and the facts hold. The facts are the assumes, the invariants,
and the functions of the small cells that feed the region, as far as they share inputs with it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.check import Edge
from aigsynth.model.circuit import Circuit
from aigsynth.model.relation import Design
from aigsynth.rtl.netlist import cells
from aigsynth.rtl.netlist.checks import CheckCell
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import Node, driven_by, inputs_of
from aigsynth.rtl.netlist.registers import clock_edge
from aigsynth.rtl.netlist.ternary import ONE, UNDEFINED, ZERO, Bit
from aigsynth.sat.solver import Solver
from aigsynth.yosys.dontcare.states import Invariant
from aigsynth.yosys.dontcare.survey import Survey

_MOST_GATES_IN_FACT, _MOST_GATES_IN_ASSUME = 200, 5000
"""Facts are in every proof about the region. An assume may be larger, since the designer meant it to help."""
_MOST_EXTRA_INPUTS = 64
"""How many inputs the facts may add to the region's own before they slow the search more than they help."""
_CONFLICTS = 5000
"""For the proof that one output stays defined. A region with a harder one is left alone."""

_Fact = CheckCell | Invariant | int
"""A net stands for the function of its cell."""


@dataclass(frozen=True, eq=False)
class Replacement:
    """A circuit from the nets `reads` to the nets `roots`, to stand in for `nodes`."""

    nodes: tuple[Node, ...]
    reads: list[int]
    roots: list[int]
    circuit: Circuit
    design: Design
    """The old cells and where they matter, with the ports of `circuit`."""
    assumed: bool
    """Whether assumes helped."""

    def support(self, lits: Sequence[int]) -> list[int]:
        """The nets that these literals of the circuit really read."""
        return [self.reads[lit // 2 - 1] for lit in self.circuit.aig.support(lits)]

    def without(self, nodes: Sequence[Node]) -> "Replacement":
        """The replacement that leaves these cells as they are."""
        gone = driven_by(nodes)
        kept = [k for k, net in enumerate(self.roots) if net not in gone]
        rest, roots = tuple(node for node in self.nodes if node not in nodes), [self.roots[k] for k in kept]
        design = Design(self.design.circuit.with_outputs(kept), self.design.care.with_outputs(kept))
        return replace(self, nodes=rest, roots=roots, circuit=self.circuit.with_outputs(kept), design=design)


class Conditions:
    """The facts that bear on the cells `nodes`. `pose` turns them into a design to minimize."""

    def __init__(self, survey: Survey, nodes: tuple[Node, ...]) -> None:
        self._survey, self._nodes = survey, nodes
        netlist, inside = survey.netlist, set(nodes)
        self._driven, self._boundary = driven_by(nodes), inputs_of(nodes)
        self._dependent = netlist.downstream(self._driven)
        users = {net: survey.live.intersection(netlist.readers.get(net, ())) - inside for net in self._driven}
        # The roots of the region, each with the clock edge at which it is sampled, or None for always.
        self._edges = {
            net: self._sampled_at(net, users[net])
            for node in nodes
            for net in node.drives
            if users[net] or net in survey.exposed
        }
        self._model = NetFunctions(netlist, lambda net: net in self._driven or self._is_context(net))
        self._bits = [self._model[net] for net in self._edges]
        self._assumes: list[CheckCell] = []
        self._invariants: list[Invariant] = []
        self._definitions: dict[int, int] = {}
        """For some input nets of the region, the fact that the net is what its cell computes."""
        self._holding: dict[NetFunctions, list[int]] = {}
        self._gather_facts()

    def pose(self) -> Replacement | None:
        """The region's own cells as a replacement to improve on, if it has both gates and don't-cares."""
        model, aig = self._model, self._model.aig
        values, facts = [bit.value for bit in self._bits], aig.all_(self._definitions.values())
        if not aig.cone(values) and not self.old_size(list(self._edges)):
            return None
        undefined = model.logic.known(self._bits) ^ 1
        if not self._assumes and not self._invariants and Solver(aig).solve([facts, undefined]) is False:
            return None
        cares = []
        for bit, (net, edges) in zip(self._bits, self._edges.items(), strict=True):
            broken = [check.over(model).broken for check in self._assumes if check.applies(edges)]
            cares.append(aig.all_([bit.known, facts, aig.any_(broken) ^ 1, self._occurs(model, net)]))
        leaves = aig.support(values + cares)
        inputs = [(f"x{lit}", lit) for lit in leaves]
        circuit = Circuit.extract(aig, inputs, [(f"y{k}", lit) for k, lit in enumerate(values)])
        reads = [model.leaves[lit] for lit in leaves]
        design = Design(circuit, circuit.with_logic(aig, leaves, cares))
        return Replacement(self._nodes, reads, list(self._edges), circuit, design, bool(self._assumes))

    def old_size(self, roots: Sequence[int]) -> int:
        """The ANDs of the old cells, with 'x as 0. Arithmetic gets no credit for a mux that drops out."""
        model = NetFunctions(self._survey.netlist, self._driven.__contains__)
        model.logic.thrifty = not self._survey.arithmetic.isdisjoint(self._nodes)
        return len(model.aig.cone([model[net].value for net in roots]))

    def stays_defined(self, new: Replacement) -> bool:
        """Whether the new logic masks an 'x at its inputs wherever the old cells did.

        The optimizer's proof is for inputs that are 0 or 1. This one is in three values, under both
        meanings of $pmux, and takes an assume to hold only where it is defined, as `sat` does.
        """
        netlist, doubtful = self._survey.netlist, self._survey.doubtful_when_running
        if not self._resets_as_before(new):
            return False
        if doubtful.isdisjoint(new.reads):
            return True
        opened = self._driven | set(self._definitions)
        for strict in (False, True):
            model = NetFunctions(netlist, lambda n: n in opened or self._is_context(n), doubtful, strict)
            aig, logic, wrong = model.aig, model.logic, []
            for net, bit in zip(new.roots, _simulate(model, new), strict=True):
                held = [c.over(model).met for c in self._assumes if c.applies(self._edges[net])]
                same = logic.is_one(~logic.xor(model[net], bit))
                wrong.append(aig.all_([model[net].known, same ^ 1, self._occurs(model, net), *held]))
            solver = Solver(aig)
            if any(solver.solve([lit], _CONFLICTS) is not False for lit in wrong):
                return False
        return True

    def _resets_as_before(self, new: Replacement) -> bool:
        """Whether the new logic is as defined as the old during the reset, when all else is 'x."""
        states = self._survey.states
        if states is None or states.reset is None:
            return True
        model = NetFunctions(self._survey.netlist, self._driven.__contains__)
        for net in self._boundary.union(new.reads):
            model.define(net, {None: UNDEFINED, False: ZERO, True: ONE}[states.under_reset(net)])
        pairs = zip(new.roots, _simulate(model, new), strict=True)
        return all(bit.known >= model[net].known for net, bit in pairs if net in states.kept_in_reset)

    def _occurs(self, model: NetFunctions, root: int) -> int:
        """Where the registers are in a state in which a root of the region matters."""
        states, aig = self._survey.states, model.aig
        if states is None or root in states.steering:
            return TRUE
        if model not in self._holding:
            self._holding[model] = [
                aig.all_(each.holds(model) for each in self._invariants if each.after_reset == phase)
                for phase in (False, True)
            ]
        always, later = self._holding[model]
        return aig.and_(
            always, aig.or_(later, states.in_reset(model)) if root in states.kept_in_reset else later
        )

    def _is_context(self, net: int) -> bool:
        """Whether a net outside the region is looked into, to express a fact."""
        if net in self._boundary or net in self._dependent or not self._survey.is_modelled(net):
            return False
        return net in self._survey.assumed or self._is_flag(net)

    def _is_flag(self, net: int) -> bool:
        """Whether logic drives the net, other than a bitwise operator on words, which says little."""
        step = self._survey.netlist.logic(net)
        return step is not None and (step.node.type not in cells.BITWISE or len(step.node.drives) == 1)

    def _sampled_at(self, net: int, users: set[Node]) -> frozenset[Edge] | None:
        """The one clock edge at which a net matters, if only registers read it, and only as data."""
        edges = set()
        for node in users:
            is_data = all(net not in nets for port, nets in node.ports.items() if port != "D")
            edges.add(clock_edge(node) if is_data else None)
        edge = edges.pop() if len(edges) == 1 and net not in self._survey.exposed else None
        return frozenset([edge]) if edge else None

    def _gather_facts(self) -> None:
        """Collect the facts that are linked to the region by a chain of shared inputs."""
        survey, model, aig = self._survey, self._model, self._model.aig
        own = set(aig.support(lit for bit in self._bits for lit in bit))
        facts: dict[_Fact, int] = {}
        in_reset = survey.states.in_reset(model) if survey.states else FALSE
        for check in survey.assumes:
            if any(check.applies(edges) for edges in self._edges.values()):
                facts[check] = check.over(model).broken ^ 1
        for invariant in survey.states.invariants if survey.states else ():
            facts[invariant] = invariant.holds(model)
        for lit in sorted(own):
            net = model.leaves[lit]
            step = survey.netlist.logic(net)
            worth = net in survey.assumed or self._is_flag(net)
            if step and worth and survey.is_modelled(net) and net not in self._dependent:
                bit = model.compute(step)[step.outputs.index(net)]
                facts[net] = model.logic.is_one(model.logic.xor(bit, model[net])) ^ 1
        supports = {key: set(aig.support([lit])) for key, lit in facts.items() if self._is_usable(key, lit)}
        seen = set(own)
        while key := next((key for key in supports if self._is_linked(key, supports, seen, own)), None):
            seen |= supports.pop(key)
            if isinstance(key, CheckCell):
                self._assumes.append(key)
            elif isinstance(key, Invariant):
                self._invariants.append(key)
            else:
                # The cell may be replaced too, by logic that differs until the reset has acted.
                self._definitions[key] = aig.or_(facts[key], in_reset)

    def _is_usable(self, key: _Fact, fact: int) -> bool:
        """Whether a fact is small, and over nets that are in the hardware and that new logic may read."""
        aig, survey = self._model.aig, self._survey
        limit = _MOST_GATES_IN_FACT if isinstance(key, int) else _MOST_GATES_IN_ASSUME
        nets = [self._model.leaves[lit] for lit in aig.support([fact])]
        readable = all(survey.is_in_hardware(net) and net not in self._dependent for net in nets)
        return readable and fact not in (FALSE, TRUE) and len(aig.cone([fact])) <= limit

    def _is_linked(self, key: _Fact, supports: dict[_Fact, set[int]], seen: set[int], own: set[int]) -> bool:
        """Whether a fact shares inputs with those `seen` so far, without adding too many."""
        support = supports[key]
        if len((seen | support) - own) > _MOST_EXTRA_INPUTS:
            return False
        if isinstance(key, Invariant) and (states := self._survey.states):
            # New logic must not come to read a register that a simulation may show as 'x.
            further = (self._model.leaves[lit] for lit in support - seen)
            return not support.isdisjoint(seen) and states.started.issuperset(further)
        if not isinstance(key, int):
            return not support.isdisjoint(seen)
        rest = support - {self._model[key].value}
        return any(
            not rest.isdisjoint(s) for s in (seen, *(s for other, s in supports.items() if other != key))
        )


def _simulate(model: NetFunctions, new: Replacement) -> list[Bit]:
    """The outputs of the new gates, in three values."""
    circuit, bits = new.circuit, [ZERO, *(model[net] for net in new.reads)]

    def bit(lit: int) -> Bit:
        return ~bits[lit >> 1] if lit & 1 else bits[lit >> 1]

    for gate in range(len(bits), len(circuit.aig)):
        bits.append(model.logic.all_([bit(circuit.aig.left[gate]), bit(circuit.aig.right[gate])]))
    return [bit(root) for root in circuit.roots]
