"""Each fault gives a clear message and the right exit code, keeps an older output and leaves no trace."""

import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import aigsynth

SPEC = "examples/adder_inverse.blif"
QUICK = [SPEC, "--effort", "none"]
AS_GATES = [SPEC, "--set", "words=off"]
API_CALL = f"import aigsynth; aigsynth.synthesize({SPEC!r})"
STUCK_ENGINE = """
    def solve(relation, context):
        context.progress(phase="repair", settled=3, repairs=7, open=["y[2]"])
        yield get_stuck()
"""
STUCK_OPTIMIZER = """
    def improve(relation, solution, context):
        yield get_stuck()
"""
linux_only = pytest.mark.skipif(
    sys.platform != "linux", reason="only Linux has /proc and enforces the cap on memory"
)


@pytest.fixture(autouse=True)
def older_output(folder):
    Path("out.aag").write_text("older")


def assert_failed(folder, done, code, message):
    assert (done.returncode, message in done.stderr) == (code, True), done.stderr
    assert Path("out.aag").read_text() == "older"
    assert not folder.leftovers()


def assert_written(folder, done, message):
    assert (done.returncode, message in done.stderr) == (0, True), done.stderr
    assert not folder.leftovers()
    assert aigsynth.verify(SPEC, "out.aag") is None


def fake_abc(monkeypatch, script):
    path = Path("fake abc").absolute()
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)
    monkeypatch.setenv("AIGSYNTH_ABC", str(path))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP], ids=lambda s: s.name)
def test_a_signal_inside_a_solver_call(folder, number):
    folder.inject(STUCK_ENGINE)
    command = folder.start(SPEC, "-o", "out.aag", preexec_fn=lambda: signal.signal(number, signal.SIG_DFL))
    folder.wait_until_stuck()
    command.send_signal(number)
    assert_failed(folder, folder.finish(command), 130, "interrupted")


def test_the_children_follow_a_command_that_is_killed(folder, monkeypatch):
    fake_abc(monkeypatch, f"touch '{folder.path}/hanging'; sleep 600")
    command = folder.start(SPEC, "-o", "out.aag")
    folder.wait_until(Path("hanging").exists)
    assert folder.leftovers()
    command.kill()
    folder.wait_until(lambda: not folder.leftovers())
    assert Path("out.aag").read_text() == "older"


@pytest.mark.parametrize("victim", [0, 1], ids=["worker", "keeper"])
def test_a_worker_that_is_killed(folder, victim):
    folder.inject(STUCK_ENGINE)
    command = folder.start(SPEC, "-o", "out.aag")
    os.kill(list(folder.wait_until_stuck())[victim], signal.SIGKILL)
    done = folder.finish(command)
    folder.wait_until(lambda: not folder.leftovers())
    assert_failed(folder, done, 3, "a worker was killed by SIGKILL")


def test_a_proved_circuit_outlives_its_worker(folder):
    folder.inject(STUCK_OPTIMIZER)
    command = folder.start(*AS_GATES, "-o", "out.aag")
    os.kill(next(folder.wait_until_stuck()), signal.SIGKILL)
    assert_written(folder, folder.finish(command), "warning: a worker was killed")


@linux_only
@pytest.mark.parametrize(
    "start", [["-m", "aigsynth", SPEC], ["-c", API_CALL, "aigsynth"]], ids=["command", "API"]
)
def test_ctrl_z_stops_the_worker_and_fg_resumes_it(folder, start):
    def state(pid):
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0]

    folder.inject(STUCK_ENGINE)
    with subprocess.Popen([sys.executable, *start], stderr=subprocess.DEVNULL, process_group=0) as job:
        try:
            worker, _ = folder.wait_until_stuck()
            for _ in range(2):
                os.killpg(job.pid, signal.SIGTSTP)
                folder.wait_until(lambda: state(job.pid) == state(worker) == "T")
                os.killpg(job.pid, signal.SIGCONT)
                folder.wait_until(lambda: "T" not in (state(job.pid), state(worker)))
            os.killpg(job.pid, signal.SIGTSTP)
            folder.wait_until(lambda: state(worker) == "T")
        finally:
            job.kill()
    folder.wait_until(lambda: not folder.leftovers())


def test_the_timeout_ends_a_solver_call_and_says_where_it_stalled(folder):
    folder.inject(STUCK_ENGINE)
    done = folder.run(SPEC, "-o", "out.aag", "--timeout", 2)
    stall = "time ran out while solving (repair), with 3 of 4 outputs settled after 7 repairs. Try a longer"
    assert_failed(folder, done, 3, stall)
    assert "Still open: y[2]." in done.stderr


def test_the_timeout_keeps_the_proved_circuit_and_the_hanging_abc_dies(folder, command, monkeypatch):
    fake_abc(monkeypatch, "trap '' TERM INT; sleep 600")
    assert_written(folder, command(SPEC, "-o", "out.aag", "--timeout", 2.5), "when time ran out")


def test_the_timeout_covers_reading(folder):
    os.mkfifo("silent.aag")
    done = folder.run("silent.aag", "-o", "out.aag", "--timeout", 0.5)
    assert_failed(folder, done, 3, "time ran out while")


@pytest.mark.parametrize(
    ("script", "warning"),
    [
        (None, "ABC was not found"),
        ("kill -SEGV $$", "ABC crashed"),
        ("sleep 600", "ABC did not finish"),
        (r"printf 'aig 8 8 0 4 0\n0\n0\n0\n0\n' > out.aig", "ABC returned a wrong circuit"),
        ("echo nonsense > out.aig", "ABC returned"),
    ],
    ids=["missing", "crashing", "hanging", "wrong", "garbled"],
)
def test_trouble_with_abc_is_a_warning(folder, command, monkeypatch, script, warning):
    fake_abc(monkeypatch, script)
    if script is None:
        os.remove("fake abc")
    assert_written(folder, command(SPEC, "-o", "out.aag"), f"warning: {warning}")


@linux_only
@pytest.mark.parametrize(
    "greed", ["bytearray(5 << 30)", "Cadical300().add_clause([1 << 28])"], ids=["python", "c++"]
)
def test_running_out_of_memory(folder, greed):
    folder.inject(f"def solve(relation, context): yield {greed}")
    assert_failed(folder, folder.run(SPEC, "-o", "out.aag"), 3, "out of memory (the limit is 4000 MiB")


@linux_only
def test_the_cap_on_memory_can_be_set(folder, monkeypatch):
    folder.inject("def improve(relation, solution, context): yield bytearray(900 << 20)")
    monkeypatch.setenv("AIGSYNTH_MEMORY_MIB", "800")
    assert_written(
        folder, folder.run(*AS_GATES, "-o", "out.aag"), "warning: out of memory (the limit is 800 MiB"
    )


@pytest.mark.parametrize(
    ("bug", "message"),
    [
        ("1 // 0", "ZeroDivisionError"),
        ("os.abort()", "a worker crashed (Abort"),
        ("os._exit(0)", "without a result"),
    ],
)
def test_a_bug_is_neither_bad_input_nor_a_mismatch(folder, bug, message):
    folder.inject(f"def solve(relation, context): yield {bug}")
    assert_failed(folder, folder.run(SPEC, "-o", "out.aag"), 4, message)


def test_a_disk_with_no_room(folder):
    done = folder.run(
        SPEC, "-o", "out.aag", preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))
    )
    assert_failed(folder, done, 2, "error: out.aag: cannot write it")


@pytest.mark.parametrize(
    "flags", [["-o", "missing/out.aag"], ["-o", "out.txt"], ["-o", "out.aag", "--report", "missing/r.json"]]
)
def test_an_unwritable_path_is_found_before_the_solving(folder, flags):
    folder.inject(STUCK_ENGINE)
    assert_failed(folder, folder.run(SPEC, *flags), 2, f"error: {flags[-1]}: ")
    assert not Path("stuck").exists()


@pytest.mark.parametrize("args", [QUICK, ["--help"]])
def test_a_closed_pipe(folder, args):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        assert_failed(folder, folder.run(*args, stdout=pipe), 2, "Broken pipe")


@pytest.mark.parametrize("how", ["no reader", "no descriptors"])
def test_losing_the_messages_does_not_lose_the_circuit(folder, how):
    reader, writer = os.pipe()
    os.close(reader)
    with open(writer, "wb") as pipe:
        closing = (lambda: os.closerange(0, 3)) if how == "no descriptors" else None
        assert folder.run(*QUICK, "-o", "out.aag", stderr=pipe, preexec_fn=closing).returncode == 0
    assert aigsynth.verify(SPEC, "out.aag") is None


def test_the_time_of_killed_children_is_counted_as_ours(folder):
    folder.inject("""
        def solve(relation, context):
            while time.process_time() < 1:
                pass
            yield get_stuck()
    """)

    def stop(_):
        if Path("stuck").exists():
            raise KeyboardInterrupt

    before, started = os.times(), time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        aigsynth.synthesize(SPEC, progress=stop)
    after = os.times()
    used = after.children_user + after.children_system - before.children_user - before.children_system
    assert 0.9 < used < time.monotonic() - started + 0.5
    assert not folder.leftovers()
