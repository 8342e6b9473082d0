import json
import os
import pty
import subprocess
import sys
import time
from pathlib import Path

import aiger
import pytest

import aigsynth
from aigsynth.prove.draft import Totality
from aigsynth.prove.solution import _trusted
from aigsynth.solve import strategy

ARBITER = "examples/arbiter.blif"
AND = ".model m\n.inputs x y\n.outputs z\n.names x y z\n11 1\n"
COPY = ".model m\n.inputs a b y0 y1\n.outputs ok\n.names a y0 b y1 ok\n0000 1\n0011 1\n1100 1\n1111 1\n"


def test_only_the_circuit_goes_to_standard_output(folder):
    done = folder.run(ARBITER)
    assert aiger.parse(done.stdout).outputs == {f"y_grant[{k}]" for k in range(4)}
    assert "4 outputs to synthesize" in done.stderr and "proved: 4 inputs, 4 outputs" in done.stderr


def test_the_same_seed_gives_the_same_bytes_and_quiet_is_quiet(folder):
    first, second = (
        folder.run(ARBITER, "--seed", 7, "-q", env=os.environ | {"PYTHONHASHSEED": hashing})
        for hashing in "12"
    )
    assert first.stdout == second.stdout and first.stdout.startswith("aag")
    assert first.stderr == ""


def test_standard_input_and_a_shells_pipe_serve_several_jobs(folder):
    reader, writer = os.pipe()
    with open(writer, "w") as pipe:
        pipe.write("y_grant\n")
    flags = ["--outputs-file", f"/dev/fd/{reader}", "--jobs", 2, "-o", "out.aig"]
    command = folder.start("-", *flags, stdin=subprocess.PIPE, pass_fds=[reader])
    os.close(reader)
    assert folder.finish(command, Path(ARBITER).read_text()).returncode == 0
    assert aigsynth.verify(ARBITER, "out.aig") is None


def test_the_report_has_the_documented_fields(command, root):
    command("examples/onehot_encoder.blif", "-o", "out.aag", "--report", "report.json")
    report = json.loads(Path("report.json").read_text())
    table = (root / "docs/command-line.md").read_text().partition("## The report")[2]
    cells = [line.split("|")[1] for line in table.splitlines() if line.startswith("| `")]
    assert list(report) == [word.strip(" `") for cell in cells for word in cell.split(",")]
    assert report["ands"] == int(Path("out.aag").read_text().split()[5]) <= report["initial_ands"]
    assert list(report["methods"]) == report["outputs"] == [f"y_index[{k}]" for k in range(3)]
    assert report["total"] is False and sum(report["impossible_input"].values()) != 1
    assert {"read", "solve", "optimize"} < set(report["phases"])


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ([], "Missing argument 'SPEC'"),
        (["nowhere.aag"], "nowhere.aag: cannot read it"),
        (["bad.blif"], "bad.blif:4: "),
        ([ARBITER, "--set", "clusterin=off"], "try clustering"),
        ([ARBITER, "--set", "clustering"], "is not NAME=VALUE"),
        ([ARBITER, "--timeout", "nan"], "positive number of seconds"),
        ([ARBITER, "--jobs", "0"], "jobs is a whole number"),
        ([ARBITER, "--valid-output", "req[0]"], "there is a port 'req[0]' already"),
        ([ARBITER, "--report", "out.aag"], "the same place"),
        (["minimise", ARBITER], "Did you mean 'aigsynth minimize'?"),
        ([ARBITER, "--care", ARBITER], "belong to 'aigsynth minimize'"),
        (["examples/seven_segment.pla", "--valid-output", "ok"], "this is a design"),
    ],
)
def test_bad_input_is_exit_2_with_its_cause(command, args, message):
    Path("bad.blif").write_text(".model m\n.inputs a y\n.outputs ok\n.names a missing ok\n11 1\n")
    done = command(*args, "-o", "out.aag")
    assert (done.returncode, message in done.stderr) == (2, True), done.stderr
    assert not Path("out.aag").exists()


def test_no_input_is_written_over_but_a_minimized_design(command):
    Path("and.blif").write_text(AND)
    Path("care.blif").write_text(AND)
    for args in (
        ["and.blif", "-o", "./and.blif"],
        ["minimize", "and.blif", "--report", "and.blif"],
        ["minimize", "and.blif", "--care", "care.blif", "-o", "care.blif"],
    ):
        done = command(*args)
        assert (done.returncode, "would be lost" in done.stderr) == (2, True), done.stderr
    assert Path("and.blif").read_text() == Path("care.blif").read_text() == AND
    assert command("minimize", "and.blif", "-o", "and.blif").returncode == 0
    assert Path("and.blif").read_text() != AND


def test_a_circuit_with_one_gate_flipped_fails_verify(command):
    spec = "examples/adder_inverse.blif"
    lines = command(spec, "--effort", "none").stdout.splitlines()
    Path("right.aag").write_text("\n".join(lines) + "\n")
    gate, a, b = map(int, lines[1 + 8 + 4].split())
    lines[1 + 8 + 4] = f"{gate} {a ^ 1} {b}"
    Path("wrong.aag").write_text("\n".join(lines) + "\n")
    assert command("verify", spec, "right.aag").returncode == 0
    done = command("verify", spec, "wrong.aag")
    assert done.returncode == 1
    words = [
        word.split("=")
        for line in done.stderr.splitlines()
        if "allowed:" in line or "inputs:" in line
        for word in line.split()[1:]
    ]
    a, y, total = (sum(int(dict(words)[f"{bus}[{k}]"]) << k for k in range(4)) for bus in ("a", "y", "sum"))
    assert (a + y) % 16 == total


@pytest.mark.parametrize(
    ("spec", "impl", "code", "message"),
    [
        (COPY, "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 b\ni1 a\no0 y1\no1 y0\n", 0, "verified"),
        (COPY, "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 b\ni1 a\no0 y0\no1 y1\n", 1, "mismatch"),
        (COPY, "aag 2 2 0 2 0\n2\n4\n2\n4\n", 0, "matched by position"),
        (COPY, "aag 2 2 0 1 0\n2\n4\n2\ni0 a\ni1 b\no0 y0\n", 2, "has no output 'y1'"),
        (COPY, "aag 2 2 0 2 0\n2\n4\n2\n4\ni0 a\ni1 y1\no0 y0\no1 y1\n", 2, "reads 'y1', which is no input"),
        ("p cnf 2 1\na 1 0\ne 2 0\n-1 2 0\n", "aag 1 1 0 1 0\n2\n2\ni0 \\1\no0 \\2\n", 0, "verified"),
        ("p cnf 2 1\na 1 0\ne 2 0\n-1 2 0\n", "aag 1 1 0 1 0\n2\n3\ni0 \\1\no0 \\2\n", 1, "1=1"),
        (AND, "aag 3 2 0 1 1\n2\n4\n6\n6 2 4\ni0 y\ni1 x\no0 z\n", 0, "verified"),
        (AND, "aag 1 1 0 1 0\n2\n2\ni0 x\no0 z\n", 1, "x=1 y=0"),
        (AND + ".exdc\n.names y z\n0 1\n", "aag 1 1 0 1 0\n2\n2\ni0 x\no0 z\n", 0, "verified"),
        (
            ".inputs d\n.outputs q\n.latch d q 1\n",
            ".inputs d\n.outputs q\n.latch d q 0\n",
            2,
            "does not start",
        ),
    ],
)
def test_verify_matches_ports_by_name(command, spec, impl, code, message):
    Path("spec").write_text(spec)
    Path("impl").write_text(impl)
    done = command("verify", "spec", "impl")
    assert (done.returncode, message in done.stderr) == (code, True), done.stderr


def test_verify_finds_names_that_blif_had_to_escape(folder):
    Path("spec.aag").write_text("aag 3 2 0 1 1\n2\n4\n7\n6 2 5\ni0 1 a#\ni1 2 y\n")
    aigsynth.synthesize("spec.aag", output="impl.blif")
    assert aigsynth.verify("spec.aag", "impl.blif") is None


def test_verify_honours_the_timeout(folder):
    os.mkfifo("silent.aag")
    assert folder.run("verify", ARBITER, "silent.aag", "--timeout", 0.3).returncode == 3


def test_minimize_and_verify_take_a_care_circuit(command):
    Path("and.blif").write_text(AND)
    Path("care.blif").write_text(".inputs y\n.outputs care\n.names y care\n1 1\n")
    done = command("minimize", "and.blif", "--care", "care.blif", "-o", "small.aig")
    assert "0 ANDs, depth 0 (before: 1 AND, depth 1)" in done.stderr
    assert command("verify", "and.blif", "small.aig", "--care", "care.blif").returncode == 0
    assert command("verify", "and.blif", "small.aig", "--dont-care", "care.blif").returncode == 1


def test_latches_are_kept_and_counted_apart(command):
    Path("toggle.blif").write_text(".inputs t\n.outputs q\n.latch d q 1\n.names t q d\n01 1\n10 1\n.end\n")
    assert "1 input, 1 output, 1 latch, 3 ANDs" in command("minimize", "toggle.blif", "-o", "t.aig").stderr
    assert aigsynth.verify("toggle.blif", "t.aig") is None


def test_help_fits_a_screen_and_version_names_the_tools(command):
    lines = command("--help").stdout.splitlines()
    assert len(lines) <= 45 and max(map(len, lines)) <= 80
    assert "clustering=on" in command("--set", "help").stdout
    assert all(word in command("--version").stdout for word in (aigsynth.__version__, "CaDiCaL", "ABC"))


SLOW = """
    def solve(relation, context):
        context.progress(phase="repair", settled=1, repairs=12)
        yield get_stuck()
"""


def test_a_terminal_shows_live_progress_and_gets_its_cursor_back(folder, monkeypatch):
    folder.inject(SLOW)
    monkeypatch.setenv("TERM", "xterm")
    screen, terminal = pty.openpty()
    command, seen = folder.start(ARBITER, "--timeout", 60, stderr=terminal), b""
    os.close(terminal)
    while b"solve (repair), 1 of 4 outputs settled, 12 repairs" not in seen:
        seen += os.read(screen, 4096)
    command.terminate()
    while b"interrupted" not in seen:
        seen += os.read(screen, 4096)
    os.close(screen)
    assert b"s left" in seen and seen.count(b"\x1b[?25l") == seen.count(b"\x1b[?25h") == 1


def test_a_pipe_gets_plain_lines(folder):
    folder.inject(SLOW)
    command = folder.start(ARBITER, "-v", "--timeout", 60)
    line = next(line for line in command.stderr if "12 repairs" in line)
    command.terminate()
    assert line.startswith("[") and "\x1b" not in line + folder.finish(command).stderr


def test_a_plain_run_loads_nothing_that_is_slow_to_import(folder):
    script = f"""if True:
        import sys
        from aigsynth.cli.dispatch import dispatch
        assert dispatch([{ARBITER!r}, "-o", "out.aig", "--timeout", "60"]) == 0
        print(*sys.modules)
    """
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"click", "json", "logging", "pysat", "rich", "subprocess", "tempfile"}.intersection(loaded)


def test_a_slow_reader_of_a_non_blocking_pipe_gets_every_byte(folder):
    names = " ".join(f"a_port_with_a_long_name_{k}" for k in range(4000))
    Path("wide.blif").write_text(f".inputs {names}\n.outputs {names}\n")
    reader, writer = os.pipe()
    os.set_blocking(writer, False)
    process = folder.start("minimize", "wide.blif", "--effort", "none", stdout=writer)
    os.close(writer)
    with open(reader, "rb") as pipe:
        pipe.peek()
        time.sleep(0.1)
        assert b"\no3999 a_port_with_a_long_name_3999\n" in pipe.read()
    assert folder.finish(process).returncode == 0


def test_totality_can_be_demanded(command, monkeypatch):
    monkeypatch.setattr(
        "aigsynth.stages.optimizing.decide_totality",
        _only_if_insisted,
    )
    monkeypatch.setattr(strategy, "auto", _unsure)
    assert "it is undecided" in command(ARBITER, "--effort", "none").stderr
    assert "the relation is total" in command(ARBITER, "--effort", "none", "--decide-totality").stderr


def _only_if_insisted(relation, circuit, insist):
    yield
    return Totality() if insist else None


def _unsure(relation, context, solve=strategy.auto):
    answer = yield from solve(relation, context)
    return _trusted(relation, answer.circuit, answer.methods, total=False)
