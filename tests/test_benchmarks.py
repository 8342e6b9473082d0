import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from format_samples import read
from helpers import allows, assignments


def test_the_runner_counts_checks_and_plots(folder, root):
    Path("zeros.aag").write_text("aag 4 4 0 4 0\n2\n4\n6\n8\n0\n0\n0\n0\n")
    rows = ["examples/arbiter\tpeer\tFalse\t9\t5\t\t\t", "examples/other\tpeer\tTrue\t1\t5\t3\t3\tvalid"]
    Path("peers.tsv").write_text("\n".join(["instance\ttool\tsolved\tcpu\tmib\tands\tdc2\tverdict", *rows]))
    command = [sys.executable, root / "benchmarks/run.py", "examples", "--match", "arbiter.blif", "--cpu"]
    command += [
        "--other",
        "liar=cp zeros.aag {impl}",
        "--peers",
        "peers.tsv",
        "--tsv",
        "r.tsv",
        "--plot",
        "p.svg",
    ]
    ours, liar, peer = (
        " ".join(line.split()) for line in subprocess.check_output(command, text=True).splitlines()[-3:]
    )
    assert ours.startswith("examples aigsynth 1 of 1") and ours.endswith("1 valid")
    assert liar.startswith("examples liar 0 of 1 40.00") and liar.endswith("1 invalid")
    assert peer.startswith("examples peer 0 of 1 40.00 5")
    assert len(Path("r.tsv").read_text().splitlines()) == 3
    assert "aigsynth (1)" in ElementTree.parse("p.svg").getroot().itertext()


@pytest.mark.parametrize(
    ("name", "answer"),
    [
        ("adder-inverse", lambda a, b: (b - a) % 8),
        ("min", min),
        ("max", max),
        ("average", lambda a, b: (a + b) // 2),
    ],
)
def test_the_generated_relations_mean_what_they_say(root, tmp_path, monkeypatch, name, answer):
    monkeypatch.syspath_prepend(root / "benchmarks")
    import widths

    relation = read(widths.write(name, 3, tmp_path))
    for bits in assignments(9):
        a, b, y = (sum(bit << k for k, bit in enumerate(bits[start : start + 3])) for start in (0, 3, 6))
        assert allows(relation, bits[:6], bits[6:]) == (y == answer(a, b))


def test_the_blocks_runner_measures_both_sides_and_catches_a_wrong_reference(root, tmp_path):
    pytest.importorskip("pyosys")
    block = tmp_path / "either.v"
    block.write_text(
        "module rules(input a, b, y_p, output ok); assign ok = y_p == (a | b); endmodule\n"
        "module reference(input a, b, output y_p); assign y_p = a ^ b; endmodule\n"
    )
    done = subprocess.run(
        [sys.executable, root / "benchmarks/blocks.py", block], capture_output=True, text=True
    )
    assert done.returncode == 1 and "breaks its rules" in done.stderr
    assert "| 1 / 3 | 1 / 2 | 1 / 1 | valid / invalid |" in done.stdout
    assert "ANDs 0.33, levels 0.50, LUTs 1.00" in done.stdout
