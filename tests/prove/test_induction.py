"""The checked step behind every invariant."""

import pytest

from aigsynth.errors import InternalError
from aigsynth.logic.graph import FALSE, TRUE, Aig
from aigsynth.model.machine import Machine
from aigsynth.prove.induction import prove_invariant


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
