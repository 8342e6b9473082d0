"""Registers over literals and over names, and their controls as logic."""

from dataclasses import replace

from format_samples import CLOCKED
from helpers import assignments, evaluate

from aigsynth import formats
from aigsynth.logic.graph import TRUE, Aig
from aigsynth.model.circuit import Circuit
from aigsynth.model.register import Control, Register, fold, without_controls


def test_the_strongest_control_wins_and_an_enable_holds_the_state():
    aig = Aig()
    data, state, clear, enable, load, value = (aig.add_input() for _ in range(6))
    controls = [Control(clear, False, False), Control(enable, True), Control(load, True, value)]
    root = fold(aig, controls, data, state)
    for row in assignments(6):
        d, q, clear_n, is_enabled, is_loading, loaded = row
        assert evaluate(aig, [root], row)[0] == (
            clear_n and ((loaded if is_loading else d) if is_enabled else q)
        )


def test_an_asynchronous_set_shows_in_the_same_cycle():
    aig = Aig()
    data, state, preset = (aig.add_input() for _ in range(3))
    register = Register("q", state, data, controls=(Control(preset, True, True, asynchronous=True),))
    (plain,), (shown,) = without_controls(aig, [register], [state])
    assert not plain.controls
    for d, q, is_set in assignments(3):
        assert list(evaluate(aig, [plain.next, shown], [d, q, is_set])) == [d or is_set, q or is_set]


def test_steering_nets_that_logic_makes_get_names_of_their_own():
    aig = Aig()
    clock, a, p, q = (aig.add_input() for _ in range(4))
    gated = aig.and_(clock, a)
    registers = [
        Register("p", p, a, 2, "re", gated, (Control(q, True, TRUE, asynchronous=True),)),
        Register("q", q, p, 0, "fe", clock, (Control(gated, False),)),
    ]
    circuit = Circuit.assemble(aig, [("clock", clock), ("a", a)], [("control", p)], registers)
    assert (circuit.outputs, circuit.roles) == (
        ("control", "control_1", "p$next", "q$next"),
        {"control_1": "clock"},
    )
    assert [latch.steering for latch in circuit.latches] == [["control_1", "q"], ["clock", "control_1"]]
    assert circuit.registers(circuit.aig.clone()) == registers


def test_a_circuit_is_written_the_same_after_its_registers_were_literals(tmp_path):
    (tmp_path / "in.blif").write_text(CLOCKED)
    circuit = formats.read_circuit(tmp_path / "in.blif")
    aig = circuit.aig.clone()
    ports = circuit.primary_inputs, circuit.primary_outputs
    again = replace(
        Circuit.assemble(aig, *ports, circuit.registers(aig), roles=circuit.roles), name=circuit.name
    )
    assert formats.render(again, ".blif") == formats.render(circuit, ".blif")
