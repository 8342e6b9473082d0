"""The check behind every invariant, and k-induction."""

import pytest

from aigsynth.errors import InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.machine import Machine
from aigsynth.model.register import Register
from aigsynth.prove.induction import k_induction, prove_invariant
from aigsynth.sat.solver import Solver


def test_only_what_holds_at_the_start_and_is_kept_passes():
    aig = Aig()
    x, any_value, a, b, c, d = (aig.add_input() for _ in range(6))
    machine = Machine(
        aig, [a, b, c, d], [TRUE, FALSE, any_value, FALSE], [b, a, c, aig.all_([a, b, x])], "abcd"
    )
    apart = aig.and_(a, b) ^ 1
    prove_invariant(machine, [apart, d ^ 1])
    prove_invariant(machine, [d ^ 1], given=[apart])
    for claims, cause in (
        ([d ^ 1], "is not kept"),
        ([apart, a], "is not kept"),
        ([aig.and_(a, b)], "does not hold at the start"),
        ([c ^ 1], "does not hold at the start"),
        ([aig.or_(apart, x)], "reads more than the state"),
    ):
        with pytest.raises(InternalError, match=cause):
            prove_invariant(machine, claims)


def shift_register(length):
    """An input that moves through registers which start at 0."""
    aig = Aig()
    x, *states = (aig.add_input() for _ in range(1 + length))
    registers = [Register(f"s{k}", state, [x, *states][k], init=0) for k, state in enumerate(states)]
    return Machine.of(aig, registers), x, states


def test_each_bad_literal_is_proved_or_left_open_by_itself():
    machine, x, states = shift_register(4)
    assert work.finish(k_induction(machine, states, x ^ 1, depth=4)) is None
    unproved = work.finish(k_induction(machine, states, x ^ 1, depth=2, watched=[x, *states]))
    assert (unproved.places, unproved.is_reached) == ([2, 3], False)
    assert [cycle[0] for cycle in unproved.cycles[:-1]] == [False, False] and unproved.cycles[-1][4]


def test_a_reached_failure_comes_with_a_shortest_run():
    machine, x, states = shift_register(4)
    unproved = work.finish(k_induction(machine, [FALSE, states[2], states[3]], TRUE, 8, [x, states[2]]))
    assert (unproved.places, unproved.is_reached) == ([1, 2], True)
    assert unproved.cycles[0][0] and [cycle[1] for cycle in unproved.cycles] == [False, False, False, True]


def test_the_hypothesis_does_not_count_in_the_cycle_that_fails():
    machine, x, _ = shift_register(1)
    assert work.finish(k_induction(machine, [x], x ^ 1, 3)) == ([0], [[]], True)


def test_a_base_case_that_sat_leaves_open_is_no_proof(monkeypatch):
    """The register keeps its value, so the step over one cycle holds. But it starts at 1."""
    aig = Aig()
    state = aig.add_input()
    machine, answers = Machine.of(aig, [Register("s", state, state, init=1)]), iter([None, None, False])
    monkeypatch.setattr(Solver, "solve", lambda *_: next(answers))
    assert work.finish(k_induction(machine, [state], state ^ 1, 3, conflicts=10)) == ([0], [], False)


def test_a_large_graph_ends_the_induction():
    machine, x, states = shift_register(4)
    assert work.finish(k_induction(machine, states, x ^ 1, 4, most_gates=1)).places == [0, 1, 2, 3]
