"""What we write, as ABC, Yosys, Graphviz and py-aiger read it."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import unquote
from xml.etree import ElementTree

import aiger
import pytest
from format_samples import HOSTILE, behaviour, meaning, random_circuit
from helpers import assignments, evaluate

from aigsynth import formats

PYOSYS = "import sys; from pyosys import libyosys as y; [y.run_pass(c) for c in sys.argv[1].split(';')]"
YOSYSES = [
    pytest.param([sys.executable, "-c", PYOSYS], id="pyosys"),
    pytest.param(["yosys", "-p"], marks=pytest.mark.skipif(not shutil.which("yosys"), reason="no yosys")),
]
ABC = [str(Path(find_spec("pyosys").origin).with_name("yosys-abc")), "-c"]
BUSES = ["v[0]", "v[1]", "v[2]", "w[1]", "w[0]"]
CIRCUITS = [
    random_circuit(3, HOSTILE[::2] + BUSES, HOSTILE[1::2]),
    random_circuit(4, HOSTILE[1::2], HOSTILE[::2] + BUSES),
]


def convert(save, circuit, extension, command, script):
    """The circuit after another tool has read it and written `out.*`."""
    folder = save(formats.render(circuit, extension), "in" + extension).parent
    run = subprocess.run([*command, script], cwd=folder, capture_output=True, text=True, timeout=60)
    written = list(folder.glob("out.*"))
    assert written, run.stdout + run.stderr
    return formats.read_circuit(written[0])


@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("extension", [".v", ".blif"])
@pytest.mark.parametrize("yosys", YOSYSES)
def test_yosys_finds_the_same_ports_and_logic(save, yosys, extension, circuit):
    reader = {".v": "read_verilog -sv in.v", ".blif": "read_blif in.blif"}[extension]
    again = convert(
        save, circuit, extension, yosys, f"{reader}; techmap; aigmap; write_aiger -symbols out.aig"
    )
    inputs, outputs = (
        [unquote(name.removeprefix("\\")) for name in side] for side in (again.inputs, again.outputs)
    )
    lits, roots = (
        dict(zip(inputs, again.input_lits, strict=True)),
        dict(zip(outputs, again.roots, strict=True)),
    )
    assert (sorted(inputs), sorted(outputs)) == (sorted(circuit.inputs), sorted(circuit.outputs))
    ordered = circuit.with_logic(again.aig, map(lits.get, circuit.inputs), map(roots.get, circuit.outputs))
    assert behaviour(ordered) == behaviour(circuit)


@pytest.mark.parametrize("circuit", CIRCUITS)
@pytest.mark.parametrize("extension", [".v", ".blif"])
def test_abc_finds_the_same_ports_and_logic(save, extension, circuit):
    again = convert(save, circuit, extension, ABC, f"read in{extension}; strash; write_aiger -s out.aig")
    assert behaviour(again) == behaviour(circuit)
    assert list(map(unquote, again.inputs + again.outputs)) == list(circuit.inputs + circuit.outputs)


@pytest.mark.parametrize("extension", [".aig", ".blif"])
def test_abc_finds_the_same_latches(save, extension):
    circuit = random_circuit(5, latches=3)
    again = convert(save, circuit, extension, ABC, f"read in{extension}; strash; write_blif out.blif")
    assert meaning(again) == meaning(circuit)
    assert [min(latch.init, 2) for latch in again.latches] == [
        min(latch.init, 2) for latch in circuit.latches
    ]


@pytest.mark.parametrize("yosys", YOSYSES)
def test_yosys_finds_the_latches_in_verilog(save, yosys):
    latches = ".latch d p re clk 0\n.latch d q fe outside 1\n.latch p r ah clk\n.latch q s 0\n"
    circuit = formats.read_circuit(save(f".inputs d clk\n.outputs p r s\n{latches}.end\n"))
    again = convert(
        save, circuit, ".v", yosys, "read_verilog in.v; proc; techmap; opt_clean; write_blif out.blif"
    )
    assert again.inputs[:4] == ("d", "clk", "outside", "clock")
    found = {(latch.kind, latch.clock, min(latch.init, 2)) for latch in again.latches}
    assert found == {("re", "clk", 0), ("fe", "outside", 1), ("ah", "clk", 2), ("re", "clock", 0)}


@pytest.mark.parametrize("extension", [".aag", ".aig"])
@pytest.mark.parametrize("seed", range(5))
def test_py_aiger_finds_the_same_function(save, extension, seed):
    circuit = random_circuit(seed, ["a b", 'say "hi";', "back\\slash"])
    loaded = aiger.load(str(save(formats.render(circuit, extension), "in" + extension)))
    for values in assignments(3):
        wanted = dict(zip(circuit.outputs, evaluate(circuit.aig, circuit.roots, values), strict=True))
        assert loaded(dict(zip(circuit.inputs, values, strict=True)))[0] == wanted


@pytest.mark.skipif(not shutil.which("dot"), reason="no Graphviz")
def test_graphviz_shows_every_name_and_gate():
    circuit = random_circuit(3, HOSTILE[::2], HOSTILE[1::2], latches=1)
    drawn = subprocess.run(
        ["dot", "-Tsvg"], input=formats.render(circuit, ".dot"), capture_output=True, timeout=60
    )
    texts = ElementTree.fromstring(drawn.stdout).findall(".//{*}text")
    labels = [unquote(text.text) for text in texts]
    assert drawn.stderr == b""
    assert set(HOSTILE) <= set(labels)
    assert labels.count("&") == circuit.ands


@pytest.mark.parametrize(
    "circuit", [*CIRCUITS, random_circuit(6, ["1", "0a", "INORDER"], ["1", "a^b", "c|d"])]
)
@pytest.mark.parametrize("extension", [".pla", ".eqn"])
def test_abc_finds_the_same_logic_in_covers_and_equations(save, extension, circuit):
    again = convert(save, circuit, extension, ABC, f"read in{extension}; strash; write_aiger -s out.aig")
    assert behaviour(again) == behaviour(circuit)


@pytest.mark.parametrize(
    ("script", "latches"),
    [
        ("logic; write_eqn out.eqn", 0),
        ("write_bench -l out.bench", 2),
        ("write_bench out.bench", 2),
        ("collapse; write_pla out.pla", 0),
    ],
)
def test_what_abc_writes_is_read(save, script, latches):
    circuit = random_circuit(7, latches=latches)
    assert meaning(convert(save, circuit, ".blif", ABC, f"read in.blif; strash; {script}")) == meaning(
        circuit
    )


def test_abc_reads_truth_tables_in_the_same_order(save):
    path = save("0010011100001011\n1111000010000001\n", "in.truth")
    again = convert(save, CIRCUITS[0], ".aig", ABC, "read_truth -xf in.truth; strash; write_aiger out.aig")
    assert meaning(again) == meaning(formats.read_circuit(path))
