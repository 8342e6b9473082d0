"""Have logic made for a module's rules, and put it into a patch."""

import time
from dataclasses import replace

from aigsynth import pipeline
from aigsynth.api import arguments, running
from aigsynth.errors import DepthLimitError, Error, ImpossibleError, InputError, TimeLimitError
from aigsynth.formats.source import counted
from aigsynth.logic.graph import FALSE, TRUE
from aigsynth.model.circuit import Circuit
from aigsynth.model.cost import Price
from aigsynth.model.problem import Problem
from aigsynth.model.relation import Design
from aigsynth.prove.draft import Totality
from aigsynth.prove.proved import Proved
from aigsynth.rtl.netlist import names
from aigsynth.rtl.netlist.checks import contradict
from aigsynth.rtl.netlist.nets import Netlist
from aigsynth.rtl.netlist.registers import past_wire
from aigsynth.rtl.problem import Translation
from aigsynth.rtl.rules import ModuleRules
from aigsynth.runtime import log
from aigsynth.yosys import readback
from aigsynth.yosys.patch import Patch, can_hold
from aigsynth.yosys.usage import Settings

_MOST_CONSTANTS_SHOWN = 16
_ADVICE = "Mend the rules, assume that away, or go on with -partial."


def add_logic(rules: ModuleRules, patch: Patch, settings: Settings, modules_left: int) -> readback.Obligation:
    """Make the logic, add it to the patch, describe it in the log, and return what the last check must find.

    At `-effort max` the search uses all the time that it gets, so that is shared among the `modules_left`.
    Raises InputError if the rules are impossible.
    """
    translation = Translation(rules)
    # A plugin of version 1 cannot set the initial value of a register.
    problem = translation.in_place(may_zero_past=settings.protocol >= 2)
    proved = _solve(problem, settings, 1 / modules_left if settings.effort == "max" else 1)
    circuit, design = proved.circuit(), rules.netlist.design
    impossible, by_induction, zeroed = proved.totality or Totality()
    if impossible is None and contradict(problem.aig, problem.premises):
        log.warn(f"The assumes of {problem.title} contradict each other, so any logic will do.")
    inputs = [translation.pins[name] for name in circuit.inputs]
    if settings.protocol < 2:
        circuit, outputs = replace(circuit, words=None), patch.add_circuit(circuit, inputs)
    elif circuit.words:
        outputs = patch.add_words(circuit.words, inputs)
    else:
        outputs = patch.add_logic(circuit, inputs, design)
    patch.connect(rules.pins, outputs)
    _describe(circuit, settings)
    if circuit.mapped and not can_hold(design, circuit.mapped):
        log.warn("The logic is added as ANDs. To get the library's cells, run 'read_liberty -lib' first.")
    if by_induction:
        log.note("  The asserts hold by induction from the initial state.")
        _start_at_zero(rules.netlist, {translation.model.leaves[lit] for lit in zeroed}, patch)
    return readback.Obligation(Design.exact(circuit), inputs, rules.pins, settings.cost.library)


def headline(error: Error) -> str:
    """An error's first line, to be given as the reason in a warning."""
    return str(error).partition("\n")[0].removesuffix(":")


def _solve(problem: Problem, settings: Settings, share: float) -> Proved:
    """Synthesize within this share of the remaining time, and word errors and warnings as the pass does."""
    job = replace(arguments.job(problem, **settings.keywords(share)), strict=not settings.partial)
    try:
        with log.held_back() as remarks:
            return running.make(pipeline.synthesize, job, time.monotonic())._best
    except ImpossibleError as error:
        raise InputError(f"{_capitalized(error.cause)}\n{_ADVICE}") from None
    except TimeLimitError as error:
        raise TimeLimitError(f"{settings.out_of_time()}. {error.still_open}".strip()) from error
    except DepthLimitError as error:
        finding = f"In {problem.title}, {error.finding}"
        raise DepthLimitError(finding, error.depth, error.needs_time, dash="-") from error
    finally:
        for text in (text for level, text in remarks if level >= log.WARNING):
            log.warn(_capitalized(text) + "." * ("\n" not in text))


def _capitalized(text: str) -> str:
    return text[0].upper() + text[1:]


def _describe(circuit: Circuit, settings: Settings) -> None:
    log.note(f"  Proved: {counted(circuit.ands, 'AND')}, depth {circuit.depth}.")
    if circuit.mapped:
        log.note(f"  Mapped: {settings.cost.describe(Price.of(circuit))}.")
    if circuit.words:
        cells = sum(not operation.is_gate for operation in circuit.words.operations)
        log.note(f"  Yosys gets it as {counted(cells, 'word-level cell')}.")
    roots = zip(circuit.outputs, circuit.roots, strict=True)
    if constants := [f"{name} = {root}" for name, root in roots if root in (FALSE, TRUE)]:
        more = len(constants) - _MOST_CONSTANTS_SHOWN
        shown = ", ".join(constants[:_MOST_CONSTANTS_SHOWN]) + (f" and {more:,} more" if more > 0 else "")
        log.note(f"  These outputs are constant: {shown}.")


def _start_at_zero(netlist: Netlist, nets: set[int], patch: Patch) -> None:
    """Give these `$past` registers the initial value 0, on which the induction relies."""
    wires = [netlist.module.wires[name] for name in sorted({past_wire(netlist, net) or "" for net in nets})]
    for wire in wires:
        values = (False if net in nets else netlist.initial.get(net) for net in netlist.nets(wire.pins))
        digits = "".join("x" if value is None else str(int(value)) for value in values)
        patch.edit("attribute", wire.name, "\\init", digits[::-1])
    if wires:
        shown = ", ".join(dict.fromkeys(names.wire_name(netlist, wire) for wire in wires))
        log.note(f"  For that, these registers get the initial value 0: {shown}.")
