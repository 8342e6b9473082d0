"""The keeper that waits between calls is invisible but for the time that it saves."""

import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import aigsynth
from aigsynth.runtime import lane, launch

WIRE = ".inputs {0}\n.outputs z\n.names {0} z\n1 1\n.end\n"


def inputs_of(path):
    return aigsynth.minimize(path, effort="none").inputs


def test_a_waiting_keeper_follows_the_caller_and_is_replaced_if_it_dies(folder, monkeypatch):
    monkeypatch.setattr(lane, "_SHORT_JOB_SECONDS", 600)
    for name in "ab":
        Path(name).mkdir()
        Path(name, "wire.blif").write_text(WIRE.format(name))
    os.chdir("a")
    assert inputs_of("wire.blif") == ("a",)
    (keeper,) = launch._waiting
    os.chdir("../b")
    assert inputs_of("wire.blif") == ("b",)
    stdin = os.dup(0)
    with open("../a/wire.blif") as file:
        assert inputs_of(f"/dev/fd/{file.fileno()}") == ("a",)
        os.lseek(file.fileno(), 0, os.SEEK_SET)
        os.dup2(file.fileno(), 0)
    try:
        assert inputs_of("-") == ("a",)
    finally:
        os.dup2(stdin, 0)
        os.close(stdin)
    monkeypatch.setenv("AIGSYNTH_ABC", "no such program")
    assert "ABC was not found" in aigsynth.minimize("../examples/seven_segment.pla").warnings[0]
    assert launch._waiting == [keeper] and not folder.leftovers()
    os.kill(keeper._pid, signal.SIGKILL)
    folder.wait_until(lambda: keeper.exit_code(wait=False) is not None)
    assert inputs_of("wire.blif") == ("b",)


SCRIPT = """
import os, signal, sys, aigsynth
from aigsynth.runtime import lane, launch
lane._SHORT_JOB_SECONDS = 600
def call():
    aigsynth.minimize("wire.blif", effort="none")
    print(launch._waiting[0]._pid, flush=True)
call()
if os.fork() == 0:
    call()
    sys.exit()
os.wait()
call()
if sys.argv[1] == "killed":
    os.kill(os.getpid(), signal.SIGKILL)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("ending", ["exit", "killed"])
def test_a_forked_child_has_its_own_keeper_and_none_outlives_its_caller(folder, ending):
    def is_gone(pid):
        try:
            return ") Z" in Path(f"/proc/{pid}/stat").read_text()
        except OSError:
            return True

    Path("wire.blif").write_text(WIRE.format("a"))
    done = subprocess.run([sys.executable, "-c", SCRIPT, ending], capture_output=True, text=True)
    first, of_child, again = done.stdout.split()
    assert first == again != of_child and done.stderr == ""
    folder.wait_until(lambda: is_gone(first) and is_gone(of_child))
