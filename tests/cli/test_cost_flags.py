"""--objective, --max-depth and --target, as a user meets them."""

import json
import re
from pathlib import Path

import pytest

from aigsynth import InputError, synthesize
from aigsynth.formats.liberty.read import read_library
from aigsynth.formats.verilog import mapped

ENCODER, CELLS = "examples/onehot_encoder.blif", "examples/cells.lib"
CHAIN = "INORDER = a b c d e f g h;\nOUTORDER = y;\ny = a * (b * (c * (d * (e * (f * (g * h))))));\n"
COUNTER = """.model counter
.inputs clk up
.outputs top same low
.latch n0 q0 re clk 0
.latch n1 q1 re clk 1
.names up q0 n0\n10 1\n01 1
.names up q0 q1 n1\n110 1\n0-1 1\n-01 1
.names q0 q1 top\n11 1
.names q0 q1 same\n11 1
.names low
.end
"""


def report():
    return json.loads(Path("report.json").read_text())


@pytest.mark.parametrize(("target", "least"), [("aig", 3), ("lut4", 2)])
def test_a_depth_is_met_at_no_effort_or_else_there_is_no_file(command, target, least):
    Path("chain.eqn").write_text(CHAIN)
    run = ["minimize", "chain.eqn", "--effort", "none", "--target", target, "--report", "report.json"]
    failed = command(*run, "--max-depth", least - 1, "-o", "out.v")
    assert failed.returncode == 3 and f"The least depth reached is {least} " in failed.stderr
    assert not Path("out.v").exists() and not Path("report.json").exists()
    assert command(*run, "--max-depth", least, "-o", "out.v").returncode == 0
    assert (report()["levels"], report()["max_depth"], report()["target"]) == (least, least, target)


def test_blif_holds_the_luts_that_are_reported(command):
    done = command(
        ENCODER, "--target", "lut4", "--valid-output", "ok", "-o", "out.blif", "--report", "report.json"
    )
    tables = [
        line.split()[1:] for line in Path("out.blif").read_text().splitlines() if line.startswith(".names")
    ]
    assert len(tables) == report()["area"] < report()["ands"] and max(map(len, tables)) == 5
    assert f"{len(tables)} LUTs on {report()['levels']} levels" in done.stderr
    assert command("verify", ENCODER, "out.blif").returncode == 0


def test_verilog_holds_the_cells_whatever_their_names_and_verify_reads_them(command):
    text = Path(CELLS).read_text().replace("(NAND2)", '("nand")').replace("(NOR2)", '("$x/y.z")')
    Path("odd.lib").write_text(text.replace("(Y)", "(output)"))
    assert command(ENCODER, "--target", "odd.lib", "-o", "out.v", "--report", "report.json").returncode == 0
    verilog = Path("out.v").read_text()
    assert verilog.count(".\\output (") == report()["gates"] and not set("&|~") & set(
        verilog.partition(");")[2]
    )
    assert command("verify", ENCODER, "out.v", "--target", "odd.lib").returncode == 0
    Path("bad.v").write_text(verilog.replace("\\nand ", "\\$x/y.z "))
    assert command("verify", ENCODER, "bad.v", "--target", "odd.lib").returncode == 1
    unknown = command("verify", ENCODER, "out.v", "--target", CELLS)
    assert unknown.returncode == 2 and re.search(r"out\.v:\d+: ", unknown.stderr)


@pytest.mark.parametrize(("target", "file"), [("lut6", "out.blif"), ("lut4", "out.v"), (CELLS, "out.v")])
def test_registers_stay_around_mapped_logic(command, target, file):
    Path("counter.blif").write_text(COUNTER)
    assert (
        command("minimize", "counter.blif", "--target", target, "--effort", "none", "-o", file).returncode
        == 0
    )
    assert command("verify", "counter.blif", file, "--target", target).returncode == 0


def test_verilog_without_cells_goes_to_yosys_whatever_the_target(command):
    Path("and.eqn").write_text("INORDER = a b;\nOUTORDER = y;\ny = a * b;\n")
    Path("and.v").write_text("module m(input a, b, output y); assign y = a && b; endmodule\n")
    assert command("verify", "and.eqn", "and.v", "--target", CELLS).returncode == 0


def test_a_lut_that_is_written_wrongly_withdraws_the_result(command, monkeypatch):
    monkeypatch.setattr(mapped, "_expression", lambda _, leaves: leaves[0])
    assert command(ENCODER, "--target", "lut4", "-o", "out.v").returncode == 4
    assert not Path("out.v").exists()


def test_a_bad_library_is_bad_input_and_a_good_one_is_not_overwritten(command):
    Path("bad.lib").write_text(Path(CELLS).read_text().replace('"!A"', '"!Q"'))
    done = command(ENCODER, "--target", "bad.lib")
    assert done.returncode == 2 and "bad.lib:6: " in done.stderr
    assert command(ENCODER, "--target", CELLS, "--report", CELLS).returncode == 2


@pytest.mark.parametrize(
    "keywords",
    [{"objective": "speed"}, {"max_depth": -1}, {"max_depth": True}, {"target": "lut5"}, {"target": 4}],
)
def test_bad_arguments_are_refused(folder, keywords):
    with pytest.raises(InputError):
        synthesize(ENCODER, **keywords)


@pytest.mark.parametrize(("operator", "code"), [("&&", 0), ("||", 1)])
def test_cells_may_stand_beside_any_operator(command, operator, code):
    Path("nand.eqn").write_text("INORDER = a b;\nOUTORDER = z;\nz = !(a * b);\n")
    cell = read_library(CELLS).cheapest[0]
    Path("nand.v").write_text(
        f"module m (input a, b, output z); wire n = a {operator} b;\n"
        f"{cell.name} u (.{cell.pins[0]}(n), .{cell.output_pin}(z)); endmodule\n"
    )
    assert command("verify", "nand.eqn", "nand.v", "--target", CELLS).returncode == code
