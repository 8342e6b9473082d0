"""Pick the module that the user means, and tell rules from hardware."""

import fnmatch

from aigsynth.errors import InputError
from aigsynth.formats.ports import is_conventional
from aigsynth.formats.source import listed, quoted
from aigsynth.model.interface import base_name
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.netlist.nets import free_wires
from aigsynth.rtl.netlist.rtlil import Module, plain
from aigsynth.rtl.verilog import elaborate, transcript
from aigsynth.rtl.verilog.elaborate import Elaborated
from aigsynth.rtl.verilog.request import Request
from aigsynth.rtl.verilog.top import buses, place
from aigsynth.runtime import log

SUFFIX = "_impl"
"""The module that implements a checker is named after it, as in the pass."""

_Parameters = tuple[tuple[str, str], ...]


def choose(request: Request) -> Elaborated:
    """Among the modules that no other instantiates, prefer those of the wanted kind and of the first file."""
    elaborated, options = elaborate.run(request), request.options
    if len(elaborated) == 1 and options.top is None:
        return elaborated[0]
    found = elaborated
    if found[0].name == options.top and not options.impl_top:
        found = _instead_of_top(found[0], request)
    modules = {each.name: each.module for each in elaborated + found}
    wants_rules, main = request.wants_rules, transcript.alias(found[0].path)
    found = [each for each in found if looks_like_rules(each.module, request) == wants_rules] or found
    found = [each for each in found if place(each.module)[0] == main] or found
    if len(found) > 1:
        flag = "--impl-top" if request.purpose == "circuit" else "--top"
        names = listed(sorted(each.name for each in found), 40)
        raise InputError(f"several modules could be meant: {names}. Choose one with {flag}")
    [chosen] = found
    if wants_rules and not options.param and (values := _instance_parameters(chosen, modules)):
        [chosen] = elaborate.run(request.with_options(chosen.name, values))
        log.note(f"the instance of {quoted(chosen.name + SUFFIX)} sets {_spelled(values)}")
    return chosen


def _instead_of_top(top: Elaborated, request: Request) -> list[Elaborated]:
    """The modules that are meant, where `--top` names one of the wrong kind.

    It may name the design that instantiates the new logic, or rules that share a file with the circuit.
    """
    cells, is_rules = top.module.cells.values(), looks_like_rules(top.module, request)
    if is_rules and request.purpose == "circuit":
        return elaborate.run(request.with_options(top=None))
    missing = {plain(cell.type).removesuffix(SUFFIX) for cell in cells if cell.type.endswith(SUFFIX)}
    if request.wants_rules and not is_rules and len(missing) == 1:
        return elaborate.run(request.with_options(top=missing.pop()))
    return [top]


def has_anyseq(module: Module) -> bool:
    kinds = [*(cell.type for cell in module.cells.values()), *(kind for kind, _ in free_wires(module))]
    return "$anyseq" in kinds


def has_verdicts(module: Module) -> bool:
    """Whether every output is one bit or is named `ok...`. This tells a checker from an adder of x and y."""
    outputs = [wire for wire in module.ports if wire.direction == "output"]
    return all(wire.width == 1 or plain(wire.name).lower().startswith("ok") for wire in outputs)


def looks_like_rules(module: Module, request: Request) -> bool:
    if has_anyseq(module):
        return True
    inputs = [bus for bus in buses(module) if bus.direction == "input"]
    if not request.ports.outputs:
        return has_verdicts(module) and any(is_conventional(bus.name) for bus in inputs)
    names = [name for bus in inputs for name in (bus.name, *bus.bits)]
    return any(fnmatch.filter(names, pattern.replace("[", "[[]")) for pattern in request.ports.outputs)


def is_design(module: Module, request: Request) -> bool:
    """Whether the specification of `verify` is hardware: it is, if the circuit has one of its outputs."""
    if not request.wants_rules or request.ports.is_given or has_anyseq(module):
        return False
    outputs = {base_name(bus.name) for bus in buses(module) if bus.direction == "output"}
    return not outputs.isdisjoint(request.made)


def _instance_parameters(checker: Elaborated, modules: dict[str, Module]) -> _Parameters:
    """The parameters with which the design instantiates the module that is being made."""
    made, declared = f"\\{checker.name}{SUFFIX}", list(modules[checker.name].parameters)
    by_key = {key: name for number, name in enumerate(declared, 1) for key in (name, f"${number}")}
    wanted = {
        tuple(sorted((by_key.get(key, key), _literal(value)) for key, value in cell.parameters.items()))
        for module in modules.values()
        for cell in module.cells.values()
        if cell.type == made
    }
    if len(wanted) > 1:
        choices = "; ".join(_spelled(values) or "the defaults" for values in sorted(wanted))
        raise InputError(
            f"the instances of {quoted(plain(made))} differ in their parameters: {choices}. "
            "Choose with --param, or make them all with the Yosys pass"
        )
    return next(iter(wanted), ())


def _literal(constant: str) -> str:
    """An RTLIL constant as Verilog. Integers and strings are alike in both."""
    width, quote, bits = constant.partition("'")
    if constant.startswith('"') or not quote:
        return constant
    return f"{width}'{'s' * bits.startswith('s')}b{rtlil.digits(constant)[::-1]}"


def _spelled(values: _Parameters) -> str:
    return ", ".join(f"{name}={value}" for name, value in values)
