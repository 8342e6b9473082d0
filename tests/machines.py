"""Small random designs with registers, and an oracle that walks through every state that they can reach."""

import itertools
import random

from aigsynth.formats.parsed import ParsedFile
from aigsynth.logic.graph import Aig
from aigsynth.logic.simulate import evaluate
from aigsynth.model.register import NO_INIT, Control, Register


def latch_with(init=NO_INIT, kind=None, clock=None, controls=()):
    """A register whose clock and controls are named, and which `design` connects."""
    return Register("", "", "", init, kind, clock, tuple(controls))


def design(inputs, latches, logic):
    """`logic(aig, xs, states)` gives the outputs and the next states. `latches` are by name."""
    aig = Aig()
    xs, states = ([aig.add_input() for _ in names] for names in (inputs, latches))
    outputs, nexts = logic(aig, xs, states)
    file = ParsedFile(aig, list(zip(inputs, xs, strict=True)), [(f"y{k}", y) for k, y in enumerate(outputs)])
    for (name, latch), state, after in zip(latches.items(), states, nexts, strict=True):
        file.registers.append(Register(name, state, after, latch.init, named=latch))
    return file.design()


def random_design(seed, count=5, plain=False):
    """Inputs rst, a and b. Unless `plain`, its registers differ in clock, enable, reset and initial value."""
    rng = random.Random(seed)
    level, clocks = rng.getrandbits(1), rng.choice([["c"], ["c"], ["c", "d"], ["c", "s[0]"]])
    inits = rng.choice([[0, 1], [0, 1, 3], [3]])

    def latch():
        if plain:
            return latch_with(rng.getrandbits(1))
        pins = rng.choice(
            [
                [],
                [],
                [Control("a", rng.getrandbits(1))],
                [Control("rst", level, bool(rng.getrandbits(1)), True)],
                [Control("rst", level, bool(rng.getrandbits(1))), Control("b", 1)],
                [Control(rng.choice(["b", "s[1]"]), 1, False, True)],
            ][: 3 + seed % 4]
        )
        return latch_with(rng.choice(inits), "re", rng.choice(clocks), pins)

    def logic(aig, xs, states):
        pool = [*xs[1:], *states, *states]

        def pick():
            return rng.choice(pool) ^ rng.getrandbits(1)

        for _ in range(3 * count):
            pool.append(rng.choice([aig.and_, aig.and_, aig.xor])(pick(), pick()))
        nexts = [aig.and_(pick(), rng.choice(states) ^ 1) ^ rng.getrandbits(1) for _ in states]
        nexts = [
            aig.mux(xs[0] ^ level ^ 1, rng.getrandbits(1), n) if rng.random() < 0.7 else n for n in nexts
        ]
        return [aig.mux(pick(), pick(), pick()) for _ in range(3)], nexts

    return design(["rst", "a", "b"], {f"s[{k}]": latch() for k in range(count)}, logic), level


def _step(circuit, row, ticking):
    """The outputs, and the state after the clocks in `ticking` have had an edge."""
    nets, count = circuit.nets, len(circuit.latches)
    value = dict(zip(nets, evaluate(circuit.aig, list(nets.values()), row), strict=True))
    results, state = evaluate(circuit.aig, circuit.roots, row), []
    for latch, old, new in zip(circuit.latches, row[-count:], results[-count:], strict=True):
        ticks = latch.clock in ticking
        new = new if ticks else old
        for pin in reversed(latch.controls):
            if pin.value is None:
                new = new if value[pin.net] == pin.level else old
            elif value[pin.net] == pin.level and (ticks or pin.asynchronous):
                new = bool(pin.value)
        state.append(new)
    return results[:-count], tuple(state)


def behaves_alike(old, new, reset_level=None):
    """Whether both go through the same states, and show the same outputs once the reset, if any, has acted.

    Any set of clocks may tick. The reset is the first input, and lasts until each clock port has had an edge.
    """
    clocks = list(dict.fromkeys(latch.clock for latch in old.latches))
    ports = frozenset(clock for clock in clocks if clock not in old.inputs and reset_level is not None)
    events = [set(each) for size in range(len(clocks) + 1) for each in itertools.combinations(clocks, size)]
    starts = itertools.product(
        *([bool(each.init)] if each.init < 2 else [False, True] for each in old.latches)
    )
    seen = {(state, ports, reset_level is not None) for state in starts}
    pending = list(seen)
    for state, waiting, is_early in pending:
        for xs in itertools.product([False, True], repeat=len(old.primary_inputs)):
            for ticking in events if not is_early or xs[0] == reset_level else ():
                (shown, after), (also_shown, also_after) = (
                    _step(c, [*xs, *state], ticking) for c in (old, new)
                )
                if after != also_after or (shown != also_shown and not is_early):
                    return False
                if (place := (after, waiting - ticking, bool(waiting - ticking))) not in seen:
                    seen.add(place)
                    pending.append(place)
    return True


def worst_allowed(design):
    """The circuit that is wrong wherever the design lets it be."""
    circuit, aig = design.circuit, design.circuit.aig.clone()
    cares = design.care.instantiate(aig, circuit.input_lits)
    roots = [aig.xor(root, care ^ 1) for root, care in zip(circuit.roots, cares, strict=True)]
    return circuit.with_logic(aig, circuit.input_lits, roots)
