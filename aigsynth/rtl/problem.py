"""Translate a module's rules from Yosys's nets and cells into a `Problem`."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

from aigsynth.logic.graph import FALSE
from aigsynth.model.check import Check
from aigsynth.model.interface import Interface
from aigsynth.model.problem import Problem, Signal
from aigsynth.model.register import Register
from aigsynth.rtl.netlist import cells, names
from aigsynth.rtl.netlist.checks import CheckCell
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import UNKNOWN, Node
from aigsynth.rtl.netlist.registers import SampledNet, flip_flop_of, leaves_behind, past_wire
from aigsynth.rtl.netlist.rtlil import Pin, plain
from aigsynth.rtl.netlist.ternary import Bit
from aigsynth.rtl.rules import ModuleRules


class Translation:
    """The graph of a module's rules, and the way from its literals and names back to the netlist."""

    def __init__(self, rules: ModuleRules) -> None:
        self.rules, self._netlist = rules, rules.netlist
        self.model = model = NetFunctions(rules.netlist, lambda _: True)
        self.choices = [model[net].value for net in rules.made]
        self.pins: dict[str, Pin] = {}
        """The bit of a wire that each name of a readable bit stands for."""
        self._cone = self._netlist.earlier(net for cell in rules.relevant for net in cell.nets)
        self._start = self._first_cycle()
        self._results = self._instance_results()
        for net in sorted(self._results):
            model.define(net, Bit(model.settled(model[net])))
        self.checks = [self._check(cell) for cell in rules.relevant]

    def in_place(self, may_zero_past: bool) -> Problem:
        """The problem of the new logic alone, which is to join the module as it is."""
        model, roots = self.model, [lit for check in self.checks for lit in check.lits]
        registers = filter(None, leaves_behind(self._netlist, model, roots, flip_flop_of).values())
        problem = self.problem(list(registers), lambda net: model.settled(model[net]))
        return problem if may_zero_past else replace(problem, past=frozenset())

    def problem(self, registers: Sequence[Register[int]], pin: Callable[[int], int]) -> Problem:
        """The problem with these registers over nets, and no ports.

        `pin` gives the literal for the net of an asynchronous control.
        """
        model, netlist, rules = self.model, self._netlist, self.rules
        nexts = [SampledNet.of(replace(each, controls=each.synchronous)).bit(model) for each in registers]
        over_lits = [
            replace(
                each,
                state=model[each.state].value,
                next=after.value,
                clock=None if each.clock is None else model[each.clock].value,
                controls=tuple(control.map(pin) for control in each.asynchronous),
            )
            for each, after in zip(registers, nexts, strict=True)
        ]
        nets = (set(model.leaves.values()) & rules.readable) | self._results | self._arithmetic_results()
        wires = names.wires_of(netlist, nets)
        buses = names.buses(netlist, [*(wire for wire, _ in rules.outputs), *wires])
        readable = [
            Signal(buses[wire.name], tuple(self._readable_lit(net, nets) for net in netlist.nets(wire.pins)))
            for wire in wires
        ]
        self.pins = {
            bit: pin for wire in wires for bit, pin in zip(buses[wire.name].bits, wire.pins, strict=True)
        }
        labels = [buses[wire.name].bits[index] for wire, index in rules.outputs]
        pairs = zip(rules.relevant, self.checks, strict=True)
        required = (cell for cell, check in pairs if check.kind != "cover" and not check.is_premise)
        checked = netlist.earlier(net for cell in required for net in cell.nets)
        past = [each for each in registers if each.initial is None and past_wire(netlist, each.state)]
        return Problem(
            model.aig,
            inputs=[],
            outputs=[],
            registers=over_lits,
            care=[after.known for after in nexts],
            interface=Interface(buses=tuple(buses.values())),
            choices=list(zip(labels, self.choices, strict=True)),
            checks=self.checks,
            readable=readable,
            hidden=self._hidden(lit for signal in readable for lit in signal.lits),
            constants=[
                (self._label(net), model[net].value) for net in self._driven_by("$anyconst", "$allconst")
            ],
            start=self._start,
            past=frozenset(model[each.state].value for each in past if each.state in checked),
            word_graph=model.operations,
            title=rules.title,
        )

    def _check(self, cell: CheckCell) -> Check:
        check = cell.over(self.model).on_clocks(lambda net: self.model[net].value)
        return replace(check, sees_choices=self.rules.sight(cell))

    def _first_cycle(self) -> int | None:
        """One leaf for all $initstate cells and `initial` blocks, if there are any."""
        if not (nets := self._driven_by("$initstate")):
            is_needed = any(cell.edges == frozenset() for cell in self.rules.relevant)
            return self.model.aig.add_input() if is_needed else None
        for net in nets[1:]:
            self.model.define(net, self.model[nets[0]])
        return self.model[nets[0]].value

    def _driven_by(self, *types: str) -> list[int]:
        return [net for node in self._netlist.nodes if node.type in types for net in node.drives]

    def _label(self, net: int) -> str:
        return names.label(self._netlist, net) if net in self._netlist.pins else ""

    def _readable_lit(self, net: int, readable: set[int]) -> int:
        """The other bits of a word are offered too if they are inputs or states, so that it stays whole."""
        is_spare = net in self.rules.readable and not self._netlist.logic(net)
        return self.model[net].value if net in readable or is_spare else FALSE

    def _instance_results(self) -> set[int]:
        """The outputs of instances that a register or a box inside feeds. They must be read as they are."""
        netlist = self._netlist
        inner = {net for node in netlist.nodes if not node.own and not node.is_logic for net in node.drives}
        fed = netlist.downstream(inner - netlist.pins.keys(), lambda step: not step.node.own)
        return fed & self.rules.readable & self._cone

    def _arithmetic_results(self) -> set[int]:
        """The readable nets under the checks that come from arithmetic on variables, and are never 'x."""
        netlist, rules = self._netlist, self.rules
        costly = {net for node in netlist.nodes if node.own and node.is_datapath for net in node.drives}
        costly &= rules.readable & netlist.upstream(net for cell in rules.relevant for net in cell.nets)
        if not costly:
            return costly
        costly -= netlist.downstream([UNKNOWN, *self._driven_by(*cells.PARTIAL - {"$pmux"})])
        return {net for net in costly if self.model.aig.is_gate(self.model[net].value)}

    def _hidden(self, readable: Iterable[int]) -> dict[int, str]:
        model, lits = self.model, [*readable, *(lit for c in self.checks for lit in (c.met, c.broken))]
        leaves = {lit: model.leaves.get(lit) for lit in set(model.aig.support(lits)) - set(self.choices)}
        return {
            lit: "an undefined value" if net is None else self._source(net)
            for lit, net in leaves.items()
            if net not in self.rules.readable
        }

    @cached_property
    def _formal_reach(self) -> Mapping[Node, set[int]]:
        sources = self.rules.formal.sources(self._netlist)
        return {node: self._netlist.later(nets) for node, nets in sources.items()}

    def _source(self, net: int) -> str:
        """Where an unreadable leaf comes from."""
        netlist = self._netlist
        if net in netlist.inputs:
            return f"the input {self._label(net)}, fed from above by a signal that no chip has"
        if not (steps := netlist.drivers.get(net)):
            return f"the undriven signal {self._label(net)}" if net in netlist.pins else "an open port"
        node = steps[0].node
        cause = next((source for source, reached in self._formal_reach.items() if net in reached), node)
        cell = f"cell {plain(cause.type)} {names.describe(cause.cell)}"
        if cause is not node and net in netlist.pins:
            return f"{names.wire_name(netlist, names.best_wire(netlist, net)[0])}, and so from {cell}"
        return f"a loop through {cell}" if netlist.logic(net) else cell
