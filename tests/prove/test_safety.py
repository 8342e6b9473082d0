"""The model checker, against a search of all states."""

import random

import pytest
from helpers import assignments, evaluate

from aigsynth.logic import work
from aigsynth.logic.graph import Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register
from aigsynth.prove import safety


def random_machine(seed, latches=6):
    rng, aig = random.Random(seed), Aig()
    leaves = [aig.add_input() for _ in range(1 + latches)]
    lits = list(leaves)
    for _ in range(14):
        a, b = (lit ^ rng.randrange(2) for lit in rng.sample(lits, 2))
        lits.append(rng.choice([aig.and_, aig.xor])(a, b))
    bad = aig.all_(lit ^ rng.randrange(2) for lit in rng.sample(leaves[1:], 5))
    ends = [bad, *(rng.choice(lits) ^ rng.randrange(2) for _ in range(latches))]
    starts = [Register("", "", "", rng.choice([0, 0, 0, 1, 1, 3])) for _ in range(latches)]
    return Circuit.extract(aig, [("", lit) for lit in leaves], [("", lit) for lit in ends], starts)


def is_initial(machine, state):
    return all(latch.init in (3, value) for latch, value in zip(machine.latches, state, strict=True))


def cycles_to_failure(machine):
    fresh = {tuple(state) for state in assignments(len(machine.latches)) if is_initial(machine, state)}
    seen, cycles = set(), 1
    while fresh:
        seen |= fresh
        rows = [evaluate(machine.aig, machine.roots, [x, *state]) for state in fresh for x in (False, True)]
        if any(row[0] for row in rows):
            return cycles
        fresh, cycles = {tuple(row[1:]) for row in rows} - seen, cycles + 1
    return None


@pytest.mark.parametrize("depth", [0, 5])
def test_a_failure_is_a_shortest_run_and_none_is_a_proof(monkeypatch, depth):
    monkeypatch.setattr(safety, "_INDUCTION_DEPTH", depth)
    lengths = set()
    for seed in range(120):
        machine = random_machine(seed)
        aig = machine.aig.clone()
        system = Machine.of(aig, machine.registers(aig))
        run = work.finish(safety.shortest_failure(system, machine.roots[0], machine.input_lits))
        lengths.add(run and len(run))
        assert (run and len(run)) == cycles_to_failure(machine)
        if run:
            rows = [list(evaluate(machine.aig, machine.roots, values)) for values in run]
            assert is_initial(machine, run[0][1:]) and rows[-1][0]
            assert [row[1:] for row in rows[:-1]] == [values[1:] for values in run[1:]]
    assert {None, 1, 2, 3, 4} <= lengths
