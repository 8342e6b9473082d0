"""Yosys's gates and flip-flops in BLIF, held against Yosys itself."""

import itertools
import subprocess
import sys

import pytest
from format_samples import behaviour, meaning, read_design

from aigsynth import formats
from aigsynth.errors import InputError
from aigsynth.formats.blif import cells

PYOSYS = "import sys; from pyosys import libyosys as y; [y.run_pass(c) for c in sys.argv[1].split(';')]"
FLIP_FLOPS = [
    f"$_{family}_{''.join(letters)}_"
    for family, spellings in cells._SPELLINGS.items()
    for pins in spellings
    for letters in itertools.product(*("01" if pin == "V" else "NP" for pin in pins))
]
SYNCHRONOUS = [
    name
    for name in FLIP_FLOPS
    if name.startswith("$_SDFF") or (len(name) == len("$_DFFE_PP_") and "DFFE" in name)
]


def yosys(folder, script):
    run = subprocess.run(
        [sys.executable, "-c", PYOSYS, script], cwd=folder, capture_output=True, text=True, timeout=120
    )
    assert run.returncode == 0, run.stdout[-2000:] + run.stderr


def registers(names):
    """One of each cell. Some pins are inputs, and others come from logic."""
    lines = [f".model top\n.inputs C D e r S L AD\n.outputs {' '.join(f'q{k}' for k in range(len(names)))}"]
    lines += [".names e D E\n01 1\n10 1", ".names r R\n0 1"]
    for k, name in enumerate(names):
        cell = cells.flip_flop(name)
        pins = " ".join(f"{pin}={pin}" for pin in sorted([*cell.steering, *filter(None, [cell.next])]))
        lines.append(f".subckt {name} {pins} Q=q{k}")
    return "\n".join([*lines, ".end\n"])


def test_gates(save, tmp_path):
    inputs = "ABCDEFGHIJKLMNOPSTUV"
    outputs = [f"y{k}" for k in range(len(cells.GATES))]
    lines = [f".model top\n.inputs {' '.join(inputs)}\n.outputs {' '.join(outputs)}"]
    for k, (name, (pins, _)) in enumerate(cells.GATES.items()):
        lines.append(f".subckt {name} {' '.join(f'{pin}={pin}' for pin in pins)} Y=y{k}")
    circuit = formats.read_circuit(save("\n".join([*lines, ".end\n"]), "in.blif"))
    yosys(
        tmp_path,
        "read_blif in.blif; techmap -map +/simcells.v; techmap; aigmap; write_aiger -symbols out.aig",
    )
    again = formats.read_circuit(tmp_path / "out.aig")
    lits, roots = dict(zip(again.inputs, again.input_lits, strict=True)), dict(again.primary_outputs)
    assert behaviour(
        circuit.with_logic(again.aig, map(lits.get, inputs), map(roots.get, circuit.outputs))
    ) == behaviour(circuit)


def test_flip_flops_survive_in_blif_and_behave_alike_in_verilog(save, tmp_path, verdict):
    names = ["$_DLATCH_N_", "$_DFFE_PP_", "$_SR_PN_", *FLIP_FLOPS[::3]]
    spec = save(registers(names), "in.blif")
    circuit = formats.read_circuit(spec)
    for extension in (".blif", ".v", ".dot"):
        data = formats.render(circuit, extension)
        assert behaviour(formats.read_back(data, extension, circuit)) == behaviour(circuit)
        assert verdict(spec, save(data, "out" + extension)) is None
    kept = {
        line.split()[1]
        for line in (tmp_path / "out.blif").read_text().splitlines()
        if line.startswith(".subckt")
    }
    assert set(names) - kept <= {"$_DFF_N_", "$_DFF_P_", "$_DLATCH_N_", "$_DLATCH_P_"}
    yosys(
        tmp_path,
        "read_blif in.blif; rename top gold; read_blif out.blif; rename top blif; read_verilog out.v; proc;"
        "clk2fflogic; miter -equiv -flatten gold blif a; miter -equiv -flatten gold top b;"
        "sat -verify -seq 3 -set-init-zero -prove trigger 0 a;"
        "sat -verify -seq 3 -set-init-zero -prove trigger 0 b",
    )


def test_aiger_gets_enables_and_synchronous_resets_as_logic(save, tmp_path, verdict):
    spec = save(registers([name for name in SYNCHRONOUS if "_P" in name]), "in.blif")
    circuit = formats.read_circuit(spec)
    data = formats.render(circuit, ".aag")
    assert behaviour(formats.read_back(data, ".aag", circuit)) == behaviour(circuit)
    yosys(tmp_path, "read_blif in.blif; dffunmap; write_blif plain.blif")
    assert verdict(spec, tmp_path / "plain.blif") is None
    assert verdict(tmp_path / "plain.blif", save(data, "out.aag")) is None


def test_a_fault_in_a_folded_enable_shows(save):
    circuit = formats.read_circuit(
        save(".inputs c d e\n.outputs q\n.subckt $_DFFE_PP_ C=c D=d E=e Q=q\n.end\n")
    )
    assert meaning(formats.read_circuit(save(formats.render(circuit, ".aag"))))[2][1] == "0000001111110011"
    always_enabled = b"aag 4 3 1 1 0\n2\n4\n6\n8 4 8\n8\ni0 c\ni1 d\ni2 e\nl0 q\no0 q\n"
    assert behaviour(formats.read_back(always_enabled, ".aag", circuit)) != behaviour(circuit)


def test_aiger_refuses_an_asynchronous_reset(save):
    with pytest.raises(InputError, match="no asynchronous"):
        formats.render(formats.read_circuit(save(registers(["$_DFF_PN0_"]))), ".aig")


def test_the_pins_of_a_flip_flop_always_matter(save):
    design = read_design(
        save(registers(["$_DFFE_PP_"])), dont_care=save(".outputs all\n.names all\n1\n.end\n", "free")
    )
    assert dict(design.care.primary_outputs) == {"q0": 1, "E": 1}
