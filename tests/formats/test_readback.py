import random
from dataclasses import replace

import pytest
from format_samples import CLOCKED, HOSTILE, behaviour, random_circuit

from aigsynth import formats
from aigsynth.errors import InputError

SEQUENTIAL = [".aag", ".aig", ".blif", ".v", ".dot"]
CLASHING = [
    "a",
    "a_1",
    "a[0]",
    "a[1]",
    "q0",
    "q0_1",
    "q1",
    "",
    "_",
    " a",
    "%20a",
    "%FF",
    "clock",
    "n9",
    "\ud800",
]


def comes_back(circuit, extension):
    again = formats.read_back(formats.render(circuit, extension), extension, circuit)
    assert (again.inputs, again.outputs, again.latches) == (circuit.inputs, circuit.outputs, circuit.latches)
    assert behaviour(again) == behaviour(circuit)


@pytest.mark.parametrize("extension", [*SEQUENTIAL, ".pla", ".eqn"])
def test_any_ports_come_back(extension):
    for seed in range(120):
        rng, names = random.Random(seed), HOSTILE if seed % 4 == 0 else CLASHING
        inputs = rng.sample([name for name in names if name not in ("q0", "q1", "_", "%20a")], 4)
        latches = seed % 3 if extension in SEQUENTIAL else 0
        comes_back(random_circuit(seed, inputs, rng.choices(names, k=4), latches), extension)


@pytest.mark.parametrize("extension", SEQUENTIAL)
def test_properties_come_back_in_their_places(extension):
    comes_back(replace(random_circuit(3), roles={"f": "constraint", "g": "bad"}), extension)


@pytest.mark.parametrize("extension", [".blif", ".v", ".dot"])
def test_clocks_come_back(save, extension):
    comes_back(formats.read_circuit(save(CLOCKED)), extension)


@pytest.mark.parametrize(
    ("extension", "old", "new", "cause"),
    [
        (".blif", "re clk 0", "re clk 1", "initial value"),
        (".blif", "re clk", "fe clk", "kind"),
        (".blif", "re clk", "re en", "clock"),
        (".blif", "al gated", "al g", "clock"),
        (".blif", "re ck", "re other", "clock"),
        (".blif", ".clock ck", "", "not declared"),
        (".blif", ".inputs clk en d", ".inputs clk d en", "expected the input 'en'"),
        (".blif", ".outputs q g z", ".outputs q g", "output count"),
        (".v", "r = 1'b1", "r = 1'b0", "initial value"),
        (".v", "posedge clk", "negedge clk", "kind"),
        (".v", "posedge clk", "posedge ~clk", "clock"),
        (".v", "posedge clock", "posedge clk", "clock"),
        (".v", "<= d", "<= ck", "not the circuit's"),
        (".dot", '"en"', '"on"', "expected the input 'en'"),
    ],
)
def test_a_fault_in_the_ports_or_latches_is_refused(save, extension, old, new, cause):
    circuit = formats.read_circuit(save(CLOCKED))
    text = formats.render(circuit, extension).decode()
    with pytest.raises(InputError, match=cause):
        formats.read_back(text.replace(old, new).encode(), extension, circuit)


@pytest.mark.parametrize(
    ("extension", "old", "new"),
    [(".blif", "10 1", "11 1"), (".v", "& ~", "& "), (".dot", "arrowhead=odot", "arrowhead=none")],
)
def test_a_fault_in_the_logic_shows(save, extension, old, new):
    circuit = formats.read_circuit(save(CLOCKED))
    data = formats.render(circuit, extension).replace(old.encode(), new.encode(), 1)
    assert behaviour(formats.read_back(data, extension, circuit)) != behaviour(circuit)
