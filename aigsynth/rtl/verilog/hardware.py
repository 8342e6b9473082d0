"""A flat module as a design, with its 'x values and assumes as don't-cares.

Only what the outputs depend on is kept. Whatever gates and registers cannot express is refused.
"""

import re
from collections.abc import Collection, Iterable
from dataclasses import replace

from aigsynth.errors import InputError
from aigsynth.formats.names import Namespace
from aigsynth.formats.source import counted, quoted
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.check import Edge
from aigsynth.model.problem import Problem
from aigsynth.model.register import Register
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import contradict, find_checks
from aigsynth.rtl.netlist.functions import NetFunctions
from aigsynth.rtl.netlist.nets import CONSTANTS, FLOATING, FREE_VALUES, Netlist, Node
from aigsynth.rtl.netlist.registers import leaves_behind, register_of
from aigsynth.rtl.netlist.ternary import UNDEFINED
from aigsynth.rtl.verilog.top import Bits, Top
from aigsynth.runtime import log

FORMAL_VALUES = frozenset({"$initstate", *(f"${kind}" for kind in FREE_VALUES)})
_REGISTERS = frozenset({"$dff", "$adff", "$aldff", "$dffsr", "$dlatch", "$adlatch", "$dlatchsr"})
"""All that `proc` and `memory_map` make. Enables and synchronous resets are logic there."""
_MOST_UNDRIVEN_WARNINGS = 5


class LoopError(InputError):
    pass


def registers_behind(
    top: Top, model: NetFunctions, nets: Iterable[int], free: Collection[str] = ()
) -> list[Register[int]]:
    """The registers that these nets depend on. Raises InputError if they depend on anything but hardware.

    `free` has the types of the cells of a proof that may occur as well.
    """
    netlist = top.netlist
    leaves = leaves_behind(netlist, model, [lit for net in nets for lit in model[net]], register_of)
    for net in (net for net in leaves if net not in netlist.inputs):
        steps = netlist.drivers.get(net, [])
        if len(steps) != 1:
            raise top.blame(net, "has several drivers" if steps else "has no driver")
        if (node := steps[0].node).is_logic:
            around = netlist.upstream([net]) & netlist.downstream([net])
            error = top.blame(
                min(filter(netlist.is_named, around), default=net), "is in a combinational loop"
            )
            raise LoopError(error.cause, error.file, error.line)
        if node.type not in _REGISTERS and node.type not in free:
            raise top.error(_why_not(node), node.cell)
    return list(filter(None, leaves.values()))


def named(netlist: Netlist, registers: Iterable[Register[int]], inputs: Bits) -> list[Register[int]]:
    """Registers over nets, with names that no input has and in their order. `$past(x)` becomes `past_x`."""

    def spelling(register: Register[int]) -> tuple[str, str, int, str]:
        node = netlist.drivers[register.state][0].node
        pin = node.cell.ports["Q"][node.drives.index(register.state)]
        wire, index = netlist.module.wires[pin[0]], int(pin[1])
        stem = names.wire_name(netlist, wire)
        if not wire.name.startswith("\\"):
            stem = "_".join(re.findall("[A-Za-z0-9_]+", stem.partition("@")[0]))
        return stem, wire.name, index, wire.subscript(index)

    space = Namespace(name for name, _ in inputs)
    spelled = sorted(((spelling(register), register) for register in registers), key=lambda pair: pair[0])
    return [replace(register, name=space.invent(stem + index)) for (stem, _, _, index), register in spelled]


def _why_not(node: Node) -> str:
    if node.type == "$anyseq":
        return "this signal is anyseq, so these are rules and no hardware; 'aigsynth FILE' makes its logic"
    if node.type in FORMAL_VALUES:
        return f"the logic depends on {node.type}, which no chip has"
    if node.type.startswith("$mem"):
        return "this memory cannot be made of flip-flops, as happens when several clocks write to it"
    return f"this needs Yosys's cell {node.type}, which is not supported"


def require_driven(top: Top, nets: Iterable[int]) -> None:
    """'z is no don't-care: another driver on the board may count on it."""
    if FLOATING in top.netlist.earlier(nets):
        cells = (node.cell for node in top.netlist.readers.get(FLOATING, ()))
        raise top.error("a signal can be 'z, and logic has no tri-state drivers", next(cells, None))


def design_of(top: Top, with_assumes: bool) -> Problem:
    netlist, ends = top.netlist, [net for _, net in top.outputs]
    if not ends:
        raise top.error(f"module {quoted(top.name)} has no output")
    require_driven(top, ends)
    model = NetFunctions(netlist, lambda _: True)
    _leave_undefined(top, model, netlist.earlier(ends))
    registers = named(netlist, registers_behind(top, model, ends), top.inputs)
    hardware = {model[net].value for net in (*netlist.inputs, *(each.state for each in registers))}
    # A check that reads a `$past`, or a value that only a proof has, says nothing of the hardware alone.
    checks = [cell.over(model) for cell in find_checks(netlist) if with_assumes or cell.kind == "assert"]
    checks = [check for check in checks if hardware.issuperset(model.aig.support([check.met, check.broken]))]
    assumes = [check for check in checks if check.kind == "assume" and check.broken != FALSE]
    if contradict(model.aig, assumes):
        raise top.error("the assumes contradict each other, so no output would ever matter")

    def care(net: int, edge: Edge | None = None) -> int:
        broken = [check.broken for check in assumes if check.applies(frozenset([edge]) if edge else None)]
        return model.aig.and_(model[net].known, model.aig.any_(broken) ^ 1)

    # What a latch is given while it is closed must stay, or the data would race with the enable.
    nexts = [care(each.next, each.edge) if each.is_flip_flop else TRUE for each in registers]
    if assumes:
        log.note(
            f"the outputs matter only where the module's assumes hold ({counted(len(assumes), 'assume')})"
        )
    inputs, outputs = ([(name, model[net].value) for name, net in bits] for bits in (top.inputs, top.outputs))
    cares = [*map(care, ends), *nexts]
    return Problem(
        model.aig,
        inputs,
        outputs,
        [register.map(lambda net: model[net].value) for register in registers],
        care=cares,
        name=top.name,
        interface=top.interface("module", top.buses),
        checks=[check.on_clocks(lambda net: model[net].value) for check in checks],
        word_graph=model.operations,
    )


def _leave_undefined(top: Top, model: NetFunctions, needed: set[int]) -> None:
    """A signal with no driver is 'x. That is seldom meant, so it gets a warning."""
    netlist = top.netlist
    undriven = sorted(net for net in needed - netlist.inputs - set(CONSTANTS) if not netlist.drivers.get(net))
    for net in undriven:
        model.define(net, UNDEFINED)
    firsts = {netlist.pins[net][0][0]: net for net in reversed(undriven) if netlist.is_named(net)}
    for net in sorted(firsts.values())[:_MOST_UNDRIVEN_WARNINGS]:
        log.warn(str(top.blame(net, "has no driver, so it counts as 'x")))


def warn_of_memories(top: Top) -> None:
    if bits := top.elaborated.memory_bits:
        log.warn(
            f"memories become {counted(bits, 'flip-flop')}, which no tool will put into RAM again. "
            "The Yosys pass 'aigsynth -dc' leaves memories as they are"
        )
