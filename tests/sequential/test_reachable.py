"""Unreachable states as don't-cares. A circuit that is wrong wherever it may be must behave as before."""

import random
from dataclasses import replace

import pytest
from machines import behaves_alike, design, latch_with, random_design, worst_allowed

from aigsynth.errors import InputError, InternalError
from aigsynth.logic import work
from aigsynth.logic.graph import TRUE
from aigsynth.model.register import Control
from aigsynth.prove import last_check
from aigsynth.sequential.invariants.search import InvariantSearch
from aigsynth.sequential.reachable import Reachable


def log_of(design, reset=None):
    lines = []
    Reachable(design, reset, lines.append)
    return [line.strip() for line in lines]


def verdict(design, circuit, reset=None):
    return work.finish(Reachable(design, reset, print).verify(circuit, print))


def ring(width=4, level=1, latch=None):
    """A token that goes round, and is put back by a synchronous reset."""

    def logic(aig, xs, states):
        active = xs[0] ^ (not level)
        return [aig.and_(states[0], states[1] ^ 1)], [
            aig.mux(active, int(k == 0), states[k - 1]) for k in range(width)
        ]

    return design(
        ["rst"], {f"s[{k}]": latch(k) if latch else latch_with(int(k == 0)) for k in range(width)}, logic
    )


def counter(width, last):
    def logic(aig, xs, states):
        wraps = aig.all_(lit ^ (not (last >> k) & 1) for k, lit in enumerate(states))
        sums = [aig.and_(aig.xor(lit, aig.all_(states[:k])), wraps ^ 1) for k, lit in enumerate(states)]
        return [wraps], [aig.mux(xs[0], new, old) for new, old in zip(sums, states, strict=True)]

    return design(["go"], {f"n[{k}]": latch_with(0) for k in range(width)}, logic)


def flipped_at(circuit, code, output=0):
    aig = circuit.aig.clone()
    there = aig.all_(lit ^ (not (code >> k) & 1) for k, (_, lit) in enumerate(circuit.states))
    roots = [aig.xor(root, there) if k == output else root for k, root in enumerate(circuit.roots)]
    return circuit.with_logic(aig, circuit.input_lits, roots)


@pytest.mark.parametrize("with_reset", [False, True])
def test_random_designs_keep_their_behaviour_under_any_clocking(with_reset):
    narrowed = 0
    for seed in range(32):
        old, level = random_design(seed, count=4)
        new = Reachable(old, f"rst={level}" if with_reset else None, print).narrowed()
        assert behaves_alike(old.circuit, worst_allowed(new), level if with_reset else None), seed
        narrowed += new is not old
    assert narrowed >= 10


@pytest.mark.parametrize("with_invariants", [False, True])
def test_verify_agrees_with_a_walk_through_all_states(monkeypatch, with_invariants):
    """Without invariants and simulation, PDR has to give both answers."""
    if not with_invariants:
        monkeypatch.setattr(InvariantSearch, "run", lambda *_: None)
        monkeypatch.setattr("aigsynth.sequential.reachable._CYCLES", 1)
    answers = []
    for seed in range(30):
        (old, level), rng = random_design(seed, plain=True), random.Random(seed)
        reset = f"rst={level}" if seed % 2 else None
        if reset:
            old = replace(old, circuit=replace(old.circuit, latches=(latch_with(),) * 5))
        new = flipped_at(old.circuit, rng.getrandbits(5), rng.choice([0, 1, 2, 5]))
        answers.append(verdict(old, new, reset) is None)
        assert answers[-1] == behaves_alike(old.circuit, new, level if reset else None), seed
    assert 5 <= sum(answers) <= 25


def test_verify_gives_the_state_at_the_end_of_a_long_count():
    old = counter(8, 199)
    found = verdict(old, flipped_at(old.circuit, 198))
    assert sum(found.inputs[f"n[{k}]"] << k for k in range(8)) == 198
    assert (found.outputs["y0"], found.allowed["y0"]) == (True, False)
    assert verdict(old, flipped_at(old.circuit, 200)) is None


def test_the_log_names_each_kind_of_invariant():
    assert "s[39:0] is one-hot" in log_of(ring(40))
    assert "n[2:0] is never 3'b110, 3'b111" in log_of(counter(3, 5))
    assert "n[9:0] takes 1000 of 1,024 codes" in log_of(counter(10, 999))

    def logic(aig, xs, states):
        stuck = states[0]
        return [], [
            aig.and_(stuck, xs[0]),
            xs[0],
            xs[0] ^ 1,
            aig.and_(xs[1], xs[2]),
            aig.and_(xs[1] ^ 1, xs[3]),
        ]

    starts = {"stuck": 0, "twin": 0, "other": 1, "read": 0, "write": 0}
    lines = log_of(design("abcd", {name: latch_with(init) for name, init in starts.items()}, logic))
    assert lines[1:] == ["always 0: stuck", "equal: twin, !other", "never together: read, write"]


def test_a_property_is_used_only_if_it_is_proved():
    """The parity of 24 registers is beyond every other kind of claim."""

    def logic(aig, xs, states):
        parity = 0
        for lit in states:
            parity = aig.xor(parity, lit)
        return [parity, aig.all_(states[:20])], [aig.xor(xs[k], xs[k - 1]) for k in range(24)]

    old = design([f"x{k}" for k in range(24)], {f"r{k}x": latch_with(0) for k in range(24)}, logic)
    old = replace(old, circuit=replace(old.circuit, roles={"y0": "bad", "y1": "bad"}))
    assert log_of(old)[1:] == ["the property 'y0' holds"]


@pytest.mark.parametrize("level", [0, 1])
def test_a_reset_is_needed_without_initial_values_and_its_level_is_seen(level):
    old = ring(level=level, latch=lambda _: latch_with())
    assert "unless --reset" in log_of(old)[0]
    for text in ("rst", f"rst={level}", *["!rst", "~rst"] * (not level)):
        lines = log_of(old, text)
        assert (lines[0], lines[-1]) == (
            f"the reset is 'rst' = {level}, applied first",
            "after the reset, s[3:0] is one-hot",
        )
    assert log_of(old, f"rst={1 - level}")[-1] == "found no invariant"


def test_a_reset_that_is_no_input_or_has_no_clear_level_is_refused():
    with pytest.raises(InputError, match=r"the reset 'rts' is not an input.*'rst'"):
        log_of(ring(), "rts")
    both = design(
        ["r", "d"], {"p": latch_with(), "q": latch_with()}, lambda g, x, s: (s, [g.and_(*x), g.or_(*x)])
    )
    with pytest.raises(InputError, match="give it as r=1 or r=0"):
        log_of(both, "r")


@pytest.mark.parametrize(
    "latch",
    [
        lambda k: latch_with(int(k == 0), "re", "fast" if k else "slow"),
        lambda k: latch_with(int(k == 0), "re" if k else "fe", "clock"),
        lambda k: latch_with(int(k == 0), "ah", "gate"),
        lambda k: latch_with(int(k == 0), controls=(Control("rst", 1, True, True),) * (k == 2)),
        lambda k: latch_with(int(k == 0), controls=(Control("rst", 1),) * (k == 2)),
    ],
)
def test_a_ring_is_not_one_hot_if_its_registers_do_not_move_as_one(latch):
    assert not any("one-hot" in line for line in log_of(ring(latch=latch)))


def test_an_asynchronous_reset_may_end_before_the_first_edge():
    def logic(aig, xs, states):
        return [aig.and_(*states)], [xs[1], aig.and_(xs[1] ^ 1, states[0])]

    def lines(first):
        return log_of(design(["rst", "d"], {"p": first, "q": first}, logic), "rst")

    assert "after the reset, never together: p, q" in lines(
        latch_with(controls=(Control("rst", 1, False, True),))
    )
    mixed = {
        "p": latch_with(controls=(Control("rst", 1, True, True),)),
        "q": latch_with(controls=(Control("rst", 1, False),)),
    }
    assert log_of(design(["rst", "d"], mixed, logic), "rst")[-1] == "found no invariant"


def test_a_next_state_that_is_free_may_become_anything():
    old = ring()
    cares = [TRUE, TRUE, old.circuit.input_lits[0], TRUE, TRUE]
    loose = replace(old, care=old.circuit.with_logic(old.circuit.aig, old.circuit.input_lits, cares))
    assert not any("one-hot" in line for line in log_of(loose))


def test_the_last_check_tries_reachable_states():
    """No random input, and no corner, of 40 registers has both the reset and a single 1."""
    new = Reachable(ring(40), None, print).narrowed()
    last_check.check(new, worst_allowed(new))
    aig, circuit = new.circuit.aig.clone(), new.circuit
    wrong = aig.xor(circuit.roots[0], aig.and_(new.care.instantiate(aig, circuit.input_lits)[0], 2))
    faulty = circuit.with_logic(aig, circuit.input_lits, [wrong, *circuit.roots[1:]])
    with pytest.raises(InternalError, match="output 'y0' differs"):
        last_check.check(new, faulty)


def test_a_search_that_keeps_a_false_claim_is_caught(monkeypatch):
    def credulous(machine, claims, given, rng):
        yield
        return claims

    monkeypatch.setattr("aigsynth.sequential.invariants.search.inductive", credulous)
    with pytest.raises(InternalError, match="wrong invariant"):
        log_of(counter(16, 60_000))
