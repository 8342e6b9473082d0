"""A module's rules: a checker, or asserts on `anyseq` signals. The pass's code says what they mean.

Most rules are a relation between the module's ports, and the command solves that as it does any other.
Rules with registers, with covers, or with logic between the `anyseq` signals and the outputs are more
than a relation. They are solved here, as the pass does it, and the command gets the finished module.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from aigsynth.errors import TimeLimitError
from aigsynth.formats import ports
from aigsynth.formats.parsed import ParsedFile
from aigsynth.formats.source import Source, counted, listed, quoted
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.answer import SolvedRules, Totality
from aigsynth.model.interface import Bus, Interface
from aigsynth.model.monitor import Monitor
from aigsynth.model.register import Register
from aigsynth.model.relation import Relation
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import Check, contradict, find_checks
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import HIGH, LOW
from aigsynth.rtl.netlist.registers import SampledNet
from aigsynth.rtl.netlist.ternary import Bit
from aigsynth.rtl.verilog import tops
from aigsynth.rtl.verilog.hardware import FORMAL_VALUES, Cone, require_driven
from aigsynth.rtl.verilog.top import Bits, Top
from aigsynth.runtime import log
from aigsynth.runtime.spec import KeptRules, SpecFile
from aigsynth.yosys.rules import induction, solving
from aigsynth.yosys.rules.goal import Goal, of_anyseq
from aigsynth.yosys.rules.machine import ModuleMachine
from aigsynth.yosys.rules.quantify import for_all
from aigsynth.yosys.rules.relation import Rules
from aigsynth.yosys.usage import Settings


class _WholeGoal(Goal):
    """An assert that the outputs have no say in counts too: where it fails, a relation allows nothing."""

    @cached_property
    def bound(self) -> list[Check]:
        return [check for check in self.checks if check not in self.premises]


@dataclass
class _Search(Settings):
    """The pass's settings, with the choices that only the command has."""

    more: Mapping[str, Any] = field(default_factory=dict)

    def keywords(self, share: float = 1) -> dict[str, Any]:
        return {**super().keywords(share), **self.more}

    def out_of_time(self) -> TimeLimitError:
        return TimeLimitError(
            "time ran out while solving. Try a longer --timeout, more --jobs or another --seed"
        )


class ModuleRules:
    inputs: Bits
    outputs: Bits
    """Those of the circuit that is to obey the rules."""

    def __init__(self, top: Top, spec: SpecFile) -> None:
        self._top, self._spec, self._is_checker = top, spec, not tops.has_anyseq(top.module)
        if spec.cut_latches or spec.pla_relation:
            raise top.error("--cut-latches and --pla-relation do not apply to Verilog")
        self._goal = goal = self._of_checker() if self._is_checker else self._of_anyseq()
        needed = [*(net for check in goal.checks for net in check.nets), *(net for _, net in self.outputs)]
        require_driven(top, needed)
        self._model = model = NetFunctions(top.netlist, lambda _: True)
        cone = Cone(top, model, FORMAL_VALUES)
        cone.add(model[net] for net in needed)
        self.has_registers = bool(cone.flops) or any(n.type == "$initstate" for n in cone.values.values())
        if not goal.bound and not goal.delayed:
            log.warn(f"no rule of module {quoted(top.name)} depends on the outputs, so any logic will do")
        elif contradict(model, goal.premises):
            log.warn(f"the assumes of module {quoted(top.name)} contradict each other, so any logic will do")

    @property
    def is_plain(self) -> bool:
        """Whether a relation between the ports says it all."""
        is_direct = sorted(self._goal.made) == sorted(net for _, net in self.outputs)
        return is_direct and not self.has_registers and not self._goal.covers

    def relation(self) -> Relation:
        """Outputs are allowed if some value of the `anyseq` signals gives them, and obeys the rules."""
        goal, model, aig = self._goal, self._model, self._model.aig
        rules = Rules(_WholeGoal(goal.netlist, goal.outputs, goal.checks, goal.formal))
        xs, made = ([model[net].value for net in nets] for nets in (rules.reads, goal.made))
        ys, agree = self._outputs_as_variables(model)
        excused = aig.any_(premise.broken(model) for premise in goal.premises if premise.edges is None)
        root = rules.relation.holds(aig, xs, made)
        if agree != TRUE:
            Cone(self._top, model, ["$anyseq"]).add(model[net] for _, net in self.outputs)
            root = aig.and_(root, aig.or_(agree, excused))
        inputs = [(name, model[net].value) for name, net in self.inputs]
        if hidden := sorted(set(aig.support([root])) - {lit for _, lit in inputs + ys}):
            root = for_all(aig, root ^ 1, hidden, Settings()) ^ 1
        return replace(Relation.extract(aig, inputs, ys, root, self._name), interface=self._interface)

    def kept(self) -> KeptRules:
        inputs, outputs = (tuple(name for name, _ in bits) for bits in (self.inputs, self.outputs))
        return KeptRules(inputs, outputs, replace(self._spec, elaborated=self._top.elaborated))

    def solved(self, search: Mapping[str, Any]) -> SolvedRules:
        own = {name: value for name, value in search.items() if hasattr(Settings, name)}
        settings = _Search(partial=True, more={n: v for n, v in search.items() if n not in own}, **own)
        logic = solving.solve(self._goal, settings)
        model, netlist = logic.machine(settings).model, self._top.netlist
        # A register of `$past` starts at 0, as `verify` takes it to.
        cone, zeroed = Cone(self._top, model), induction.unset_past(self._goal)
        cone.add(model[net] for _, net in self.outputs)
        file = cone.parsed(self.inputs, [(n, model[net].value) for n, net in self.outputs], zeroed)
        design = replace(file, name=self._name).design()
        impossible = None
        if logic.zeroed is not None:
            log.note("the asserts hold by induction from the initial state")
        elif logic.impossible is not None:
            inner = [net for net in logic.impossible if net in netlist.pins and net not in netlist.inputs]
            shown = [*self.inputs, *((names.label(netlist, net), net) for net in inner)]
            impossible = {name: logic.impossible.get(net, False) for name, net in shown}
        return SolvedRules(
            replace(design.circuit, interface=self._interface), design.care, Totality(impossible)
        )

    def monitor(self) -> Monitor:
        top, goal = self._top, self._goal
        if len({*induction.clocks(goal), *(edge for check in goal.checks for edge in check.edges or ())}) > 1:
            raise top.error("rules are checked over the cycles of one clock, and these have several")
        machine = ModuleMachine(goal, Settings())
        model, aig = machine.model, machine.model.aig
        ys, agree = self._outputs_as_variables(model)
        checks = [check for check in goal.checks if check not in goal.premises]
        met = aig.all_([agree, *(aig.or_(machine.when(check) ^ 1, check.met(model)) for check in checks)])
        assumed = machine.assumed(goal.premises)
        cone = Cone(top, model, ["$anyseq", "$anyconst"])
        cone.add([Bit(met), Bit(assumed)])
        file = cone.parsed(self.inputs, [("$assumed", assumed), ("$met", met)], induction.unset_past(goal))
        shown = {net for _, net in self.outputs}
        if hidden := [model[net].value for net in goal.made if net not in shown]:
            ys += self._watch_next_states(file, hidden)
        file.inputs += ys
        file.registers.append(Register("$initstate", machine.at_start, FALSE, init=1))
        for net in (net for net, node in cone.values.items() if node.type == "$anyconst"):
            lit = model[net].value
            file.registers.append(Register(names.label(top.netlist, net), lit, lit))
        return Monitor(replace(file.circuit(), interface=self._interface), len(ys))

    def _watch_next_states(self, file: ParsedFile, hidden: list[int]) -> list[tuple[str, int]]:
        """Take `anyseq` signals that are no outputs out of a monitor, and return what it watches for that.

        The circuit must have each register that they feed. Its next state shows what was chosen.
        """
        aig, watched = file.aig, []
        assumed, (name, met) = file.outputs
        if not set(hidden).isdisjoint(aig.support([lit for each in file.registers for lit in each.steering])):
            raise self._top.error("an anyseq signal drives a clock or an asynchronous reset")
        for k, register in enumerate(file.registers):
            if not set(hidden).isdisjoint(aig.support([register.next])):
                chosen = aig.add_input()
                watched.append((f"{register.name}$next", chosen))
                met = aig.and_(met, aig.xor(chosen, register.next) ^ 1)
                file.registers[k] = replace(register, next=chosen)
        file.outputs = [assumed, (name, for_all(aig, met ^ 1, hidden, Settings()) ^ 1)]
        return watched

    def _outputs_as_variables(self, model: NetFunctions) -> tuple[list[tuple[str, int]], int]:
        """A variable for each output, and where those of them that the module computes have its values."""
        aig, unused, ys, agreements = model.aig, set(self._goal.made), [], []
        for name, net in self.outputs:
            bit = model[net]
            ys.append((name, bit.value if net in unused else aig.add_input()))
            agreements.append(aig.and_(bit.known, aig.xor(ys[-1][1], bit.value)) ^ 1)
            unused.discard(net)
        return ys, aig.all_(agreements)

    @property
    def _name(self) -> str:
        return self._top.name + tops.SUFFIX * self._is_checker

    @cached_property
    def _interface(self) -> Interface:
        """A checker's port of which only some bits are made falls apart into single bits."""
        top, made = self._top, {name for name, _ in self.outputs}
        declared: list[Bus] = [] if self._is_checker else list(top.buses)
        for bus in (bus for bus in top.buses if self._is_checker and bus.direction == "input"):
            sides = ["output" if bit in made else "input" for bit in bus.bits]
            is_whole = len(set(sides)) == 1
            declared += [bus._replace(direction=sides[0])] if is_whole else map(Bus, bus.bits, sides)
        return top.interface("the rules of module", declared)

    def _of_anyseq(self) -> Goal:
        top, spec = self._top, self._spec
        if spec.is_relation:
            raise top.error(
                "this module's anyseq signals are what is made, so --outputs and --polarity do not apply"
            )
        if not top.outputs:
            raise top.error(f"module {quoted(top.name)} has no output for its anyseq signals to drive")
        self.inputs, self.outputs = top.inputs, top.outputs
        signals = [node.cell.name for node in top.netlist.nodes if node.type == "$anyseq"]
        goal = of_anyseq(top.module.name, top.design, {top.module.name: signals})
        log.note(
            f"{counted(len(goal.made), 'bit')} to synthesize, from the anyseq signals of {quoted(top.name)}"
        )
        return goal

    def _of_checker(self) -> Goal:
        top, spec, netlist = self._top, self._spec, self._top.netlist
        request = ports.PortRequest(spec.outputs, spec.outputs_file, spec.polarity, note=log.note)
        chosen, rule, polarity = self._chosen(request)
        polarity = spec.polarity or polarity
        self.inputs = [port for port in top.inputs if port[0] not in chosen]
        self.outputs = [port for port in top.inputs if port[0] in chosen]
        checks = find_checks(netlist)
        for name, net in top.outputs:
            verdict = SampledNet(net) if polarity == "allowed" else SampledNet(HIGH, ((net, True, LOW),))
            checks.append(Check(f"output {name}", verdict, SampledNet(HIGH)))
        if not checks:
            raise top.error(
                f"a checker has an output such as 'ok', or asserts, but {quoted(top.name)} has none"
            )
        request.tell(len(chosen), f"{rule} of {quoted(top.name)}", polarity)
        made = [names.best_wire(netlist, net) for _, net in self.outputs]
        return Goal(netlist, made, checks, FormalSignals(top.design, {}))

    def _chosen(self, request: ports.PortRequest) -> tuple[set[str], str, ports.Polarity]:
        top, bits = self._top, [name for name, _ in self._top.inputs]
        for bus in top.buses:
            if bus.direction == "output" and bus.name in request.outputs:
                cause = f"--outputs names inputs of a checker, and {quoted(bus.name)} is an output"
                raise top.error(f"{cause}. To have logic made for it, mark it with (* anyseq *)")
        if request.names_outputs:
            return *ports.requested(bits, Source(top.elaborated.path), request), "allowed"
        if tops.has_verdicts(top.module) and any(map(ports.is_conventional, bits)):
            if all(bit.lower().startswith("y") and ports.is_conventional(bit) for bit in bits):
                return set(bits), "the inputs named y", "allowed"
            return ports.by_convention(bits, 1, Source(top.elaborated.path))
        inputs = listed((bus.name for bus in top.buses if bus.direction == "input"), 40) or "none"
        raise top.error(
            f"cannot tell what to synthesize in module {quoted(top.name)}, whose inputs are: {inputs}. "
            "Mark signals with (* anyseq *), name a checker's inputs with --outputs, or, if its outputs are "
            "single bits, call those inputs y or y_NAME. To shrink a plain design, use 'aigsynth minimize'"
        )
