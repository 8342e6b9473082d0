"""`verify` takes whatever was written, and still tells a wrong circuit from a right one."""

import random
from dataclasses import replace

import pytest
from format_samples import CLOCKED, HOSTILE, random_circuit

from aigsynth import formats
from aigsynth.errors import InputError

EXTENSIONS = [".aag", ".aig", ".blif", ".v", ".dot", ".pla", ".eqn"]
CLASHING = ["a", "a_1", "a[0]", "a[1]", "a b", "a%20b", "q0", "q0_1", "1", "2 y", "clock"]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_renamed_ports_are_matched(save, verdict, extension):
    for seed in range(30):
        rng, names = random.Random(seed), CLASHING if seed % 3 else HOSTILE
        inputs = rng.sample([name for name in names if name != "q0"], 4)
        circuit = random_circuit(
            seed, inputs, rng.choices(names, k=4), seed % 2 * (extension in EXTENSIONS[:5])
        )
        spec = save(formats.render(circuit, ".aag"))
        assert verdict(spec, save(formats.render(circuit, extension), "right")) is None
        wrong = replace(circuit, roots=(*circuit.roots[:-1], circuit.roots[-1] ^ 1))
        assert verdict(spec, save(formats.render(wrong, extension), "wrong")) is not None


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_an_output_with_the_name_of_an_input(save, verdict, extension):
    spec, warnings = save(".i 2\n.o 2\n.ilb a q\n.ob q z\n11 10\n01 01\n.e\n"), []
    written = formats.render(formats.read_circuit(spec), extension)
    assert verdict(spec, save(written, "result"), warnings.append) is None
    assert warnings == []


@pytest.mark.parametrize("extension", [".blif", ".v", ".dot"])
def test_every_kind_of_clock_is_matched(save, verdict, extension):
    spec = save(CLOCKED)
    assert verdict(spec, save(formats.render(formats.read_circuit(spec), extension), "result")) is None


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("posedge clk", "negedge clk", "not clocked as"),
        ("posedge clk", "posedge en", "not clocked as"),
        ("r = 1'b1", "r = 1'b0", "does not start as"),
        ("@(posedge clk)", "@(posedge clk or posedge en) if (en) q_1 <= 0; else", "not set and reset as"),
    ],
)
def test_a_latch_that_differs_is_refused(save, verdict, old, new, cause):
    spec = save(CLOCKED)
    text = formats.render(formats.read_circuit(spec), ".v").decode()
    with pytest.raises(InputError, match=cause):
        verdict(spec, save(text.replace(old, new), "result"))


def test_the_logic_of_a_gated_clock_is_checked_in_verilog(save, verdict):
    wrong = formats.read_circuit(save(CLOCKED.replace("gated\n10 1", "gated\n11 1")))
    found = verdict(save(CLOCKED), save(formats.render(wrong, ".v"), "result"))
    assert found.outputs["gated"] != found.allowed["gated"]


def test_a_suffix_is_no_match_where_nothing_had_to_be_renamed(save, verdict):
    with pytest.raises(InputError, match="no output 'f'"):
        verdict(
            save(".i 1\n.o 1\n.ob f\n1 1\n"), save(".inputs i0\n.outputs f_1\n.conn i0 f_1\n.end\n", "result")
        )


def test_a_table_without_names_takes_any_ports_by_position(save, verdict):
    result = save("INORDER = a b;\nOUTORDER = F0;\nF0 = a * !b;\n", "result")
    assert verdict(save("0010\n"), result) is None
    assert verdict(save("0100\n"), result) is not None
