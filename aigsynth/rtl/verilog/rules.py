"""Read a module as rules: a checker, or asserts on `anyseq` signals. They mean what they do in the pass."""

from dataclasses import replace

from aigsynth.formats import ports
from aigsynth.formats.source import Source, counted, listed, quoted
from aigsynth.model.interface import Bus
from aigsynth.model.problem import Problem
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import KINDS, CheckCell, contradict, find_checks
from aigsynth.rtl.netlist.formal import FormalSignals
from aigsynth.rtl.netlist.nets import HIGH, LOW
from aigsynth.rtl.netlist.registers import SampledNet, leaves_behind, register_of
from aigsynth.rtl.problem import Translation
from aigsynth.rtl.rules import ModuleRules, of_anyseq
from aigsynth.rtl.verilog import tops
from aigsynth.rtl.verilog.hardware import FORMAL_VALUES, named, registers_behind, require_driven
from aigsynth.rtl.verilog.top import Bits, Top
from aigsynth.runtime import log


def rules_of(top: Top, request: ports.PortRequest) -> Problem:
    """The problem of the whole module that obeys the rules: the module itself, or a checker's counterpart."""
    if request.cut_latches or request.pla_relation:
        raise top.error("--cut-latches and --pla-relation do not apply to Verilog")
    if tops.has_anyseq(top.module):
        rules, inputs, outputs = _of_anyseq(top, request), top.inputs, top.outputs
        name, buses = top.name, top.buses
    else:
        rules, inputs, outputs = _of_checker(top, replace(request, note=log.note))
        name, buses = top.name + tops.SUFFIX, _turned_around(top.buses, {name for name, _ in outputs})
    ends = [net for _, net in outputs]
    checked = [net for check in rules.checks if check.kind != "cover" for net in check.nets]
    require_driven(top, checked + ends)
    translation = Translation(rules)
    model = translation.model
    registers_behind(top, model, checked, FORMAL_VALUES)
    registers_behind(top, model, ends, ["$anyseq"])
    # Those two refuse what is no hardware. A cover may read such a thing, but then the logic may not.
    roots = [
        *(lit for check in translation.checks for lit in check.lits),
        *(lit for net in ends for lit in model[net]),
    ]
    leaves = leaves_behind(top.netlist, model, roots, register_of)
    known = top.netlist.inputs.union(rules.made)
    rules.readable -= top.netlist.later(net for net in leaves if leaves[net] is None and net not in known)
    registers = named(top.netlist, filter(None, leaves.values()), inputs)
    problem = translation.problem(registers, lambda net: model[net].value)
    problem.inputs, problem.outputs = (
        [(n, model[net].value) for n, net in bits] for bits in (inputs, outputs)
    )
    problem.care = [*(model[net].known for net in ends), *(problem.care or ())]
    problem.name, problem.interface = name, top.interface("the rules of module", buses)
    if sorted(rules.made) == sorted(ends):
        problem.choices = problem.outputs
    if not rules.are_about_choices:
        log.warn(f"no rule of module {quoted(top.name)} depends on the outputs, so any logic will do")
    elif contradict(problem.aig, problem.premises):
        log.warn(f"the assumes of module {quoted(top.name)} contradict each other, so any logic will do")
    # In a module that we write, the registers of `$past` always start at 0, and `verify` takes them to.
    return replace(problem.starting_at_zero(problem.past), past=frozenset())


def _turned_around(buses: list[Bus], made: set[str]) -> list[Bus]:
    """A checker's inputs as the ports of its counterpart. One that is made only in part falls into bits."""
    declared: list[Bus] = []
    for bus in (bus for bus in buses if bus.direction == "input"):
        sides = ["output" if bit in made else "input" for bit in bus.bits]
        declared += [bus._replace(direction=sides[0])] if len(set(sides)) == 1 else map(Bus, bus.bits, sides)
    return declared


def _of_anyseq(top: Top, request: ports.PortRequest) -> ModuleRules:
    if request.is_given:
        raise top.error(
            "this module's anyseq signals are what is made, so --outputs and --polarity do not apply"
        )
    if not top.outputs:
        raise top.error(f"module {quoted(top.name)} has no output for its anyseq signals to drive")
    signals = [node.cell.name for node in top.netlist.nodes if node.type == "$anyseq"]
    rules = of_anyseq(top.module.name, top.design, {top.module.name: signals})
    log.note(
        f"{counted(len(rules.made), 'bit')} to synthesize, from the anyseq signals of {quoted(top.name)}"
    )
    return rules


def _of_checker(top: Top, request: ports.PortRequest) -> tuple[ModuleRules, Bits, Bits]:
    """The rules, and the checker's inputs in two parts: those that stay inputs, and those that are made."""
    chosen, rule, polarity = _chosen(top, request)
    polarity, checks = request.polarity or polarity, find_checks(top.netlist, KINDS)
    for name, net in top.outputs:
        verdict = SampledNet(net) if polarity == "allowed" else SampledNet(HIGH, ((net, True, LOW),))
        checks.append(CheckCell("output", name, "", verdict))
    if all(check.kind == "cover" for check in checks):
        raise top.error(f"a checker has an output such as 'ok', or asserts, but {quoted(top.name)} has none")
    request.tell(len(chosen), f"{rule} of {quoted(top.name)}", polarity)
    outputs = [port for port in top.inputs if port[0] in chosen]
    made = [names.best_wire(top.netlist, net) for _, net in outputs]
    rules = ModuleRules(top.netlist, made, checks, FormalSignals(top.design, {}))
    return rules, [port for port in top.inputs if port[0] not in chosen], outputs


def _chosen(top: Top, request: ports.PortRequest) -> tuple[set[str], str, ports.Polarity]:
    bits = [name for name, _ in top.inputs]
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
