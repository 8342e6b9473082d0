"""The option --reachable: make a design's unreachable states don't-cares, or verify a circuit so made."""

import random
from collections.abc import Iterator, Sequence
from dataclasses import replace

from aigsynth.formats.source import Say, counted, quoted
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.counterexample import Counterexample
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register
from aigsynth.model.relation import Design
from aigsynth.prove.equivalence import difference
from aigsynth.prove.safety import any_failure
from aigsynth.prove.verify import mismatch
from aigsynth.sequential.invariants.search import Invariants, find_invariants
from aigsynth.sequential.resets import asserted, find_reset
from aigsynth.sequential.simulation import Runs

_EXAMPLES = 128
"""Reachable states for the optimizer and the last check, whose random inputs would seldom be any."""
_RUNS, _CYCLES = 64, 1024
"""The simulation that looks for a mismatch before PDR does, which is slow to follow a counter."""


class Reachable:
    """A design and its invariants, found at once and listed by `note`. `reset` is the user's text."""

    def __init__(self, design: Design, reset: str | None, note: Say, deadline: float | None = None) -> None:
        self._design, circuit = design, design.circuit
        self._aig = aig = circuit.aig.clone()
        self._cares = design.care.instantiate(aig, circuit.input_lits)
        self._registers = registers = circuit.registers(aig)
        flops, active = _flip_flops(aig, registers, self._cares[len(circuit.primary_outputs) :]), None
        ports = {lit for _, lit in circuit.primary_inputs}
        gated = {lit for lit in circuit.nets.values() if lit & ~1 not in ports}
        if reset is not None:
            name, active = find_reset(aig, flops, dict(circuit.primary_inputs), reset)
            note(f"the reset is {quoted(name)} = {1 ^ (active & 1)}, applied first")
        asserts = _asserts(aig, design)
        self._found = found = find_invariants(aig, flops, gated, circuit.roots, asserts, active, deadline)
        for line in _report(found, len(circuit.latches)):
            note(line)
        self._is_exact = (
            len(flops) == len(circuit.latches)
            and len({(flop.clock, flop.kind or "re") for flop in flops}) <= 1
            and not any(flop.clock in gated or flop.asynchronous for flop in flops)
            and all(care == TRUE for care in self._cares[len(circuit.primary_outputs) :])
        )
        """Whether the machine does only what the design does, so that each of its runs is a real one."""

    def narrowed(self) -> Design:
        """The design, with don't-cares wherever an invariant is broken."""
        aig, found, circuit = self._aig, self._found, self._design.circuit
        if not found.claims:
            return self._design
        always, later = (aig.all_(claim.lit for claim in each) for each in (found.always, found.after_reset))
        occurs = [aig.and_(always, aig.or_(later, lit)) for lit in self._during_reset()]
        design = Design.with_care(circuit, aig, circuit.input_lits, list(map(aig.and_, self._cares, occurs)))
        return replace(self._design, care=design.care, examples=tuple(self._examples()))

    def verify(self, circuit: Circuit, warn: Say) -> work.Steps[Counterexample | None]:
        """Inputs and a reachable state at which `circuit` is wrong. None is a proof.

        The invariants are only a head start. If the circuit differs where they hold, PDR decides.
        """
        aig, found, old, design = self._aig, self._found, self._design.circuit, self.narrowed()
        if (row := (yield from difference(old, circuit, design.care))) is None:
            return None
        if not found.powered.states:
            return mismatch(self._design, circuit, row)
        pairs = zip(old.roots, circuit.instantiate(aig, old.input_lits), strict=True)
        misses = [aig.and_(care, aig.xor(a, b)) for care, (a, b) in zip(self._cares, pairs, strict=True)]
        questions = [(found.running, aig.any_(misses), found.claims)]
        if found.reset != FALSE:
            early = aig.any_(map(aig.and_, misses, self._during_reset()))
            questions.append((found.powered.holding(asserted(found.reset)), early, list(found.always)))
        for machine, bad, claims in questions:
            if values := (yield from _failure(machine, bad, [claim.lit for claim in claims])):
                if not self._is_exact:
                    warn("this state is reached if clocks, latches and free next states may do anything")
                return mismatch(self._design, circuit, [values.get(lit, False) for lit in old.input_lits])
        return None

    def _during_reset(self) -> list[int]:
        """Where each output matters during the reset: only if it steers a register, or one may store it."""
        aig, reset, circuit = self._aig, self._found.reset, self._design.circuit
        if reset == FALSE:
            return [FALSE] * len(circuit.outputs)
        lits = [reset if name in circuit.roles else FALSE for name, _ in circuit.primary_outputs]
        for register in self._registers:
            # A synchronous control that follows an enable may be overruled by it, but then nothing is loaded.
            forces = [each.net ^ (not each.level) for each in register.controls if each.value is not None]
            lits.append(FALSE if TRUE in aig.substitute(forces, asserted(reset)) else reset)
        return lits

    def _examples(self) -> Iterator[tuple[bool, ...]]:
        visits, rng = self._found.visits, random.Random(0)
        for pattern in rng.sample(range(visits.size), _EXAMPLES):
            yield tuple(
                bool((visits.columns[lit] >> pattern) & 1 if lit in visits.columns else rng.getrandbits(1))
                for lit in self._design.circuit.input_lits
            )


def _flip_flops(aig: Aig, registers: Sequence[Register[int]], cares: Sequence[int]) -> list[Register[int]]:
    """The flip-flops among the registers. Where a next state is a don't-care, it may become either value."""
    return [
        each if care == TRUE else replace(each, next=aig.mux(care, each.next, aig.add_input()))
        for each, care in zip(registers, cares, strict=True)
        if each.is_flip_flop
    ]


def _asserts(aig: Aig, design: Design) -> dict[str, int]:
    """The asserts of the source and AIGER's bad-state properties, by their titles."""
    circuit, hints = design.circuit, design.asserts
    bad = [(name, lit) for name, lit in circuit.primary_outputs if circuit.roles.get(name) == "bad"]
    asserts = {f"the property {quoted(name)}": lit ^ 1 for name, lit in bad}
    if hints is not None:
        inputs = dict(zip(circuit.inputs, circuit.input_lits, strict=True))
        lits = hints.instantiate(aig, [inputs.get(name) or aig.add_input() for name in hints.inputs])
        asserts.update(zip(hints.outputs, lits, strict=True))
    return asserts


def _report(found: Invariants, latches: int) -> Iterator[str]:
    if lines := found.sentences():
        yield f"proved {counted(len(found.claims), 'invariant')} by induction:"
        yield from (f"  {line}" for line in lines)
    elif not latches:
        yield "there are no latches, so no state is unreachable"
    elif found.wants_reset:
        yield "found no invariant; a latch with no initial value may start anywhere, unless --reset is given"
    else:
        yield "found no invariant"


def _failure(machine: Machine, bad: int, given: Sequence[int]) -> work.Steps[dict[int, bool] | None]:
    """Like `any_failure`, after a try by random simulation."""
    aig, rng = machine.aig, random.Random(0)
    visits = Runs(machine, _RUNS, rng).advance(_CYCLES)
    columns = {lit: rng.getrandbits(visits.size) for lit in machine.free_inputs([bad])} | dict(visits.columns)
    (hits,) = visits._replace(columns=columns).signatures(aig, [bad])
    if hits:
        return {lit: bool(column & hits & -hits) for lit, column in columns.items()}
    return (yield from any_failure(machine, bad, given))
