"""`aigsynth batch` and `aigsynth.batch` on this machine."""

import csv
import json
import os
import shutil
import signal
from pathlib import Path

import pytest

import aigsynth
from aigsynth.api.batch import fingerprint, names, table
from aigsynth.cli import commands
from aigsynth.cli.batch import BATCH

ARBITER, ENCODER = "examples/arbiter.blif", "examples/onehot_encoder.blif"
STUCK_ON_THE_ENCODER = """
    def solve(relation, context):
        if len(relation.inputs) == 8:
            get_stuck()
        return (yield from real_solve(relation, context))
"""


def rows():
    with open("out/results.csv", newline="") as stream:
        return list(csv.DictReader(stream))


def statuses(specs, **keywords):
    ended = {item.spec: item.status for item in aigsynth.batch(specs, "out", effort="none", **keywords)}
    return [ended[spec] for spec in specs]


def test_a_batch_goes_on_past_bad_files_and_writes_what_the_single_command_does(command):
    odd = '=cmd|"a"\tb\n;@c.blif'
    shutil.copy(ARBITER, odd)
    Path("bad.blif").write_text(".model m\njunk\n")
    flags = ["--effort", "none", "--valid-output", "met", "--seed", "3"]
    specs = ["bad.blif", ENCODER, odd, "missing", "-", f"./{ENCODER}"]
    done = command("batch", *specs, "--out-dir", "out", "--format", "aag", "--report", "all.json", *flags)
    assert done.returncode == 2 and "error: bad.blif:2:" in done.stderr
    assert f"warning: {ENCODER}: the relation is partial" in done.stderr
    assert done.stderr.splitlines()[-1].startswith("2 proved, 3 invalid")
    assert [row["status"] for row in rows()] == ["invalid", "proved", "proved", "invalid", "invalid"]
    assert rows()[2]["spec"] == "'=cmd|\"a\"\\tb\\n;'@c.blif"
    assert len(Path("out/results.csv").read_text().splitlines()) == 6
    assert Path("out/onehot_encoder.aag").read_text() == command(ENCODER, *flags).stdout
    reports = json.loads(Path("all.json").read_text())
    assert (reports[ENCODER]["ands"], reports["missing"]) == (int(rows()[1]["ands"]), None)


def test_it_has_every_flag_of_the_single_commands():
    single = {flag.names for flag in (*commands.SYNTHESIZE.flags, *commands.SUBCOMMANDS["minimize"].flags)}
    assert single - {flag.names for flag in BATCH.flags} == {"-o --output", "--version"}


@pytest.mark.parametrize(
    "flags, message",
    [
        ([], "Missing option '--out-dir'"),
        (["--out-dir", "out", "--set", "nothing=1"], "there is no option 'nothing'"),
        (["--out-dir", "out", "--jobs", "0"], "jobs is a whole number"),
        (["--out-dir", "out", "--format", "exe"], "expected an extension among"),
        (["--out-dir", "out", "--care", ARBITER], "--care needs --minimize"),
        (["--out-dir", "out", "--minimize", "--cut-latches"], "does not go with --minimize"),
        (["--out-dir", "out", "--outputs-file", "-"], "cannot be a pipe"),
        (["--out-dir", "out", "--report", ENCODER], "is an input"),
        (["--out-dir", "out", "--report", "out/arbiter.aig"], "writes another file to this place"),
        (["--out-dir", ARBITER], "cannot make this folder"),
    ],
)
def test_what_would_spoil_every_file_is_refused_once(command, flags, message):
    done = command("batch", ARBITER, ENCODER, *flags)
    assert (done.returncode, done.stderr.count("error:"), message in done.stderr) == (2, 1, True), done.stderr
    assert not list(Path().glob("out/[!.]*"))


def test_only_what_has_changed_is_done_again(folder, monkeypatch):
    specs, listing = [ARBITER, "copy.blif"], Path("names.txt")
    shutil.copy(ARBITER, "copy.blif")
    listing.write_text("y_grant\n")
    assert statuses(specs, outputs_file=listing) == ["proved", "proved"]
    made = rows()
    os.utime("copy.blif", (0, 0))
    assert statuses([f"./{ARBITER}"], outputs_file=listing, jobs=2) == ["skipped"]
    assert statuses(specs, outputs_file=listing) == ["skipped", "skipped"]
    assert rows() == [row | {"status": "skipped"} for row in made]
    Path("copy.blif").write_text(Path(ARBITER).read_text().replace("1---1000 1\n", ""))
    assert statuses(specs, outputs_file=listing) == ["skipped", "proved"]
    Path("out/arbiter.aig").write_text("edited")
    with open("out/.aigsynth-batch.jsonl", "a") as ledger:
        ledger.write('[1]\n{"output": "cut sh')
    assert statuses(specs, outputs_file=listing) == ["proved", "skipped"]
    listing.write_text("y_grant[0]\n")
    assert statuses(specs[:1], outputs_file=listing) == ["proved"]
    assert statuses(specs[:1], outputs_file=listing, options={"wires": False}) == ["proved"]
    monkeypatch.setattr(fingerprint, "__version__", "0.0.1")
    assert statuses(specs[:1], outputs_file=listing, options={"wires": False}) == ["proved"]


def test_a_folder_in_version_1_of_the_format_is_up_to_date(folder, monkeypatch):
    monkeypatch.setattr(fingerprint, "__version__", "0.2.0")
    Path("wire.blif").write_text(".model w\n.inputs a y\n.outputs ok\n.names a y ok\n11 1\n00 1\n.end\n")
    Path("out").mkdir()
    Path("out/wire.aag").write_text("aag 1 1 0 1 0\n2\n2\ni0 a\no0 y\n")
    record = {"output": "wire.aag", "spec": "../wire.blif", "sources": [], "report": {"ands": 0}}
    record["fingerprint"] = "9af0be2c5e7499513c293e19eeeedd4748dafed7523d137692ab51e7e357db1c"
    Path("out/.aigsynth-batch.jsonl").write_text(json.dumps(record) + "\n")
    assert statuses(["wire.blif"], format="aag") == ["skipped"]
    assert statuses(["wire.blif"], format="aag", options={"components": False}) == ["proved"]


def test_a_file_that_verilog_includes_counts_too(folder):
    Path("headers").mkdir()
    Path("headers/op.vh").write_text("`define OP &\n")
    Path("gate.v").write_text(
        '`include "op.vh"\nmodule gate(input a, b, output z); assign z = a `OP b; endmodule'
    )
    keywords = {"minimize": True, "include": "headers"}
    assert statuses(["gate.v"], **keywords) + statuses(["gate.v"], **keywords) == ["proved", "skipped"]
    Path("headers/op.vh").write_text("`define OP ^\n")
    assert (statuses(["gate.v"], **keywords), rows()[0]["ands"]) == (["proved"], "3")


def test_no_two_specifications_share_an_output(folder):
    def assigned(specs, owners=None):
        paths = list(map(names.identity, specs))
        return list(map(names.assign(paths, "out", ".aig", owners or {}).get, paths))

    assert assigned(["x.blif", "X.pla", "y.cnf.gz"]) == ["x.blif.aig", "X.pla.aig", "y.aig"]
    assert assigned(["a/x.blif", "b/x.blif", "a-x.pla"]) == ["a-x.blif.aig", "b-x.aig", "a-x.aig"]
    assert len(set(assigned(["p/a/x.blif", "q/a/x.blif", "r/a/x.blif"]))) == 3
    assert assigned(["out/x.aig", "x.blif"]) == ["x.aig.aig", "x.blif.aig"]
    owners = {"arbiter.aig": names.identity(ARBITER), "gone.aig": names.identity("gone.pla")}
    assert assigned(["arbiter.pla", "gone.blif"], owners) == ["arbiter.pla.aig", "gone.aig"]
    assert assigned(["arbiter.pla", ARBITER], owners) == ["arbiter.pla.aig", "arbiter.aig"]


def test_text_in_the_table_is_never_a_formula():
    cells = ["=1", " +1", "-x", "@a", "\t=1", "a=b", "\udcff\x1b[m", -1]
    assert table.render([cells]) == b"'=1,' +1,'-x,'@a,\\t=1,a=b,\\udcff\\x1b[m,-1\n"


def test_results_come_as_they_end_and_closing_stops_the_rest(folder):
    folder.inject(STUCK_ON_THE_ENCODER)
    items = aigsynth.batch([ENCODER, ARBITER], "out", effort="none", jobs=2)
    first = next(items)
    assert (first.spec, aigsynth.verify(ARBITER, first.output)) == (ARBITER, None)
    with pytest.raises(aigsynth.InputError, match="another batch is writing"):
        next(aigsynth.batch([ARBITER], "out"))
    folder.wait_until_stuck()
    items.close()
    assert [row["status"] for row in rows()] == ["pending", "proved"]
    assert not folder.leftovers()


def test_an_unsolved_file_and_ctrl_c(folder):
    folder.inject(STUCK_ON_THE_ENCODER)
    batch = folder.start("batch", ARBITER, ENCODER, "--out-dir", "out", "--effort", "none")
    folder.wait_until_stuck()
    batch.send_signal(signal.SIGINT)
    assert folder.finish(batch).returncode == 130
    assert [row["status"] for row in rows()] == ["proved", "pending"]
    done = folder.run("batch", ENCODER, "--out-dir", "out", "--timeout", "0.2")
    assert (done.returncode, rows()[0]["status"], "time ran out" in done.stderr) == (3, "unsolved", True)
    assert not folder.leftovers()


def test_a_library_counts_by_its_cells(folder):
    def write_library(area):
        output = 'pin(Y) {{ direction: output; function: "{}"; }}'
        cell = "cell({}) {{ area: {}; pin(A) {{ direction: input; }} {} " + output + " }}"
        inverter = cell.format("INV", 1, "", "!A")
        nand = cell.format("NAND", area, "pin(B) { direction: input; }", "!(A&B)")
        Path("cells.lib").write_text(f"library(cells) {{ {inverter} {nand} }}")

    write_library(2)
    assert statuses([ARBITER], target="cells.lib", format="v") == ["proved"]
    assert statuses([ARBITER], target="cells.lib", format="v") == ["skipped"]
    before = float(rows()[0]["area"])
    write_library(20)
    assert statuses([ARBITER], target="cells.lib", format="v") == ["proved"]
    assert float(rows()[0]["area"]) > before
