"""Make logic for a goal, and put it into a patch.

Arithmetic that is already there is first tried as an input, so that it is not built again. If the rules
are impossible in some state, induction may show that it never occurs. Covers come last.
"""

import logging
from contextlib import suppress
from typing import NamedTuple

from aigsynth.api import synthesize
from aigsynth.errors import DepthLimitError, InputError, LimitError, TimeLimitError
from aigsynth.formats.source import counted
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Price
from aigsynth.rtl.netlist import cells, names
from aigsynth.rtl.netlist.nets import UNKNOWN
from aigsynth.rtl.netlist.registers import past_wire
from aigsynth.rtl.netlist.rtlil import Pin
from aigsynth.yosys import readback
from aigsynth.yosys.patch import Patch, can_hold
from aigsynth.yosys.rules import covers, induction
from aigsynth.yosys.rules.goal import Goal
from aigsynth.yosys.rules.machine import ModuleMachine
from aigsynth.yosys.rules.relation import Rules
from aigsynth.yosys.usage import Settings

_log = logging.getLogger(__name__)
_MOST_CONSTANTS_SHOWN = 16
_ADVICE = "Mend the rules, assume that away, or go on with -partial."


class MadeLogic(NamedTuple):
    """A circuit with the ports of `rules.relation`, proved to obey it wherever that can be done."""

    rules: Rules
    circuit: Circuit
    impossible: dict[int, bool] | None
    """Values of nets at which the checks cannot all hold."""
    zeroed: frozenset[int] | None = None
    """If induction shows that the checks hold all the same, the registers that must start at 0 for it."""

    def machine(self, settings: Settings) -> ModuleMachine:
        return ModuleMachine(self.rules.goal, settings, self.circuit, self.rules.reads)


def solve(goal: Goal, settings: Settings, share: float = 1) -> MadeLogic:
    """The logic, within this share of the remaining time. Raises InputError if the rules are impossible."""
    logic = _obey(goal, settings, share / 2 if goal.covers and settings.effort == "max" else share)
    if goal.covers:
        logic = _reach_covers(logic, settings, share)
    if logic.impossible is None and logic.rules.has_contradictory_premises():
        _log.warning("The assumes of %s contradict each other, so any logic will do.", goal.title)
    return logic


def install(logic: MadeLogic, patch: Patch, targets: list[Pin], settings: Settings) -> readback.Obligation:
    """Add the logic to a patch so that it drives `targets`, and tell the log."""
    goal, circuit = logic.rules.goal, logic.circuit
    inputs: list[Pin] = [(wire.name, index) for wire, index in logic.rules.inputs]
    words, design = circuit.words, goal.netlist.design
    if settings.protocol < 2:
        words, outputs = None, patch.add_circuit(circuit, inputs)
    else:
        outputs = patch.add_words(words, inputs) if words else patch.add_logic(circuit, inputs, design)
    patch.connect(targets, outputs)
    _log.info("  Proved: %s, depth %d.", counted(circuit.ands, "AND"), circuit.depth)
    if circuit.mapped:
        _log.info("  Mapped: %s.", settings.cost.describe(Price.of(circuit)))
        if not can_hold(design, circuit.mapped):
            _log.warning(
                "The logic is added as ANDs. To get the library's cells, run 'read_liberty -lib' first."
            )
    if words:
        cells = sum(not operation.is_gate for operation in words.operations)
        _log.info("  Yosys gets it as %s.", counted(cells, "word-level cell"))
    roots = zip(circuit.outputs, circuit.roots, strict=True)
    if constants := [f"{name} = {root}" for name, root in roots if root in (FALSE, TRUE)]:
        more = len(constants) - _MOST_CONSTANTS_SHOWN
        shown = ", ".join(constants[:_MOST_CONSTANTS_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
        _log.info("  These outputs are constant: %s.", shown)
    if logic.zeroed is not None:
        _log.info("  The asserts hold by induction from the initial state.")
        _start_at_zero(goal, logic.zeroed, patch)
    return readback.Obligation(
        logic.rules.relation, inputs, targets, logic.impossible is None, settings.cost.library
    )


def _obey(goal: Goal, settings: Settings, share: float) -> MadeLogic:
    if reusable := _arithmetic_results(goal):
        with suppress(LimitError):
            rules = Rules(goal, settings, reusable)
            if rules.breaks_unbound() is None:
                logic = _synthesize(rules, settings, share / 2)
                if logic.impossible is None:
                    return logic
    rules, has_state = Rules(goal, settings), bool(induction.clocks(goal))
    broken = rules.breaks_unbound()
    if broken is not None and not settings.partial and not has_state:
        raise InputError(f"{rules.explain(broken)}\n{_ADVICE}")
    twins = induction.twins(goal) if has_state and settings.protocol >= 2 else {}
    may_retry = bool(twins or goal.delayed)
    logic = _synthesize(
        rules, settings, share / 2 if may_retry and settings.effort == "max" else share, broken
    )
    if logic.impossible is None:
        return logic
    complaint = rules.explain(logic.impossible)
    if has_state:
        attempt = logic
        with suppress(LimitError):
            attempt = _synthesize(Rules(goal, settings, twins=twins), settings, share) if may_retry else logic
        outcome = _induct(attempt, settings)
        if isinstance(outcome, MadeLogic):
            return outcome
        complaint = attempt.rules.explain(outcome.values) if outcome.values is not None else complaint
        complaint += f"\n{_why_not_excluded(outcome)}"
    if not settings.partial:
        raise InputError(f"{complaint}\n{_ADVICE}")
    _log.warning("%s", complaint)
    return logic


def _synthesize(
    rules: Rules, settings: Settings, share: float, impossible: dict[int, bool] | None = None
) -> MadeLogic:
    try:
        result = synthesize(rules.relation, decide_totality=True, **settings.keywords(share))
    except TimeLimitError as error:
        # The rest of the API's message is advice on flags that the pass does not have.
        _, lead, outputs = str(error).partition("Still open: ")
        raise TimeLimitError(f"{settings.out_of_time()}. {lead}{outputs}".strip()) from error
    except DepthLimitError as error:
        raise DepthLimitError(f"In {rules.goal.title}, {str(error).replace(' --', ' -')}") from error
    if result.impossible_input is not None:
        values = (result.impossible_input[name] for name in rules.relation.inputs)
        impossible = dict(zip(rules.reads, values, strict=True))
    return MadeLogic(rules, result.circuit, impossible)


def _induct(logic: MadeLogic, settings: Settings) -> MadeLogic | induction.Failure:
    """Prove the checks from the initial state, if need be with the registers of `$past` starting at 0."""
    rules, machine, zeroed = logic.rules, logic.machine(settings), frozenset[int]()
    failure = induction.prove(rules.goal, machine, zeroed, rules.leaves)
    if failure and settings.protocol >= 2 and (zeroed := frozenset(induction.unset_past(rules.goal))):
        failure = induction.prove(rules.goal, machine, zeroed, rules.leaves)
    return failure or logic._replace(zeroed=zeroed)


def _why_not_excluded(failure: induction.Failure) -> str:
    if failure.cycle is None:
        return f"Induction over {induction.DEPTH} cycles did not show that this never happens."
    if failure.cycle == 0:
        return "That can happen in the initial state, where a register with no initial value holds anything."
    return f"That can happen {counted(failure.cycle, 'cycle')} after the initial state."


def _reach_covers(logic: MadeLogic, settings: Settings, share: float) -> MadeLogic:
    """This logic if it reaches every cover, and otherwise logic that follows examples of how to."""
    goal, free = logic.rules.goal, ModuleMachine(logic.rules.goal, settings)
    zeroed = covers.start(goal, free)
    missed = covers.missed(goal, logic.machine(settings), zeroed)
    if missed and (examples := covers.examples(logic.rules, free, zeroed)):
        with suppress(LimitError):
            again = _synthesize(logic.rules.with_examples(examples), settings, share)
            outcome = again if logic.zeroed is None else _induct(again, settings)
            if isinstance(outcome, MadeLogic):
                still = covers.missed(goal, outcome.machine(settings), zeroed)
                logic, missed = (outcome, still) if len(still) < len(missed) else (logic, missed)
    within = f" within {covers.DEPTH} cycles" if _has_registers(goal) else ""
    for cover in missed:
        _log.warning("In %s, the %s is not reached%s.", goal.title, cover.title, within)
    return logic


def _has_registers(goal: Goal) -> bool:
    cone = goal.netlist.upstream(net for check in goal.checks + goal.covers for net in check.nets)
    return any(node.is_register and not cone.isdisjoint(node.drives) for node in goal.netlist.nodes)


def _start_at_zero(goal: Goal, nets: frozenset[int], patch: Patch) -> None:
    netlist = goal.netlist
    wires = [netlist.module.wires[name] for name in sorted({past_wire(netlist, net) or "" for net in nets})]
    for wire in wires:
        values = (False if net in nets else netlist.initial.get(net) for net in netlist.nets(wire.pins))
        digits = "".join("x" if value is None else str(int(value)) for value in values)
        patch.edit("attribute", wire.name, "\\init", digits[::-1])
    if wires:
        shown = ", ".join(dict.fromkeys(names.wire_name(netlist, wire) for wire in wires))
        _log.info("  For that, these registers get the initial value 0: %s.", shown)


def _arithmetic_results(goal: Goal) -> set[int]:
    """The readable nets under the checks that are always defined, and come from arithmetic on variables."""
    netlist = goal.netlist
    partial = [net for node in netlist.nodes if node.type in cells.PARTIAL - {"$pmux"} for net in node.drives]
    costly = {net for node in netlist.nodes if node.own and node.is_datapath for net in node.drives}
    cone = netlist.upstream(net for check in goal.checks for net in check.nets)
    return (costly & cone & goal.readable) - netlist.downstream([UNKNOWN, *partial])
