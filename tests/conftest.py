"""A folder with the examples in it, in which the command runs as a user would run it."""

import compileall
import contextlib
import os
import shutil
import subprocess
import sys
import textwrap
import time
from pathlib import Path

import pytest

from aigsynth.cli.dispatch import dispatch
from aigsynth.runtime import launch

pytest_plugins = ["yosys_fixture"]

ROOT = Path(__file__).parents[1]

# Loaded by the command and by each keeper before it starts, so that a test can put a fault in its place.
SITE = """
import sys
if any(word == "aigsynth" or "keeper.main" in word for word in sys.orig_argv):
    import itertools, os, pathlib, time
    from pysat.solvers import Cadical300
    from aigsynth import optimize
    from aigsynth.solve import strategy
    real_solve, solve, improve = strategy.auto, strategy.auto, optimize.improve

    def get_stuck():
        '''One solver call that does not return: 21 pigeons in 20 holes.'''
        rows = [range(20 * k + 1, 20 * k + 21) for k in range(21)]
        solver = Cadical300(bootstrap_with=[list(row) for row in rows])
        for hole in zip(*rows):
            for a, b in itertools.combinations(hole, 2):
                solver.add_clause([-a, -b])
        pathlib.Path("stuck.new").write_text(f"{os.getpid()} {os.getppid()}")
        os.rename("stuck.new", "stuck")
        solver.solve()

    # Injected code
    strategy.auto, optimize.improve = solve, improve
"""


def pytest_configure(config):
    """Where Python may not write bytecode, every command would compile the whole package again."""
    if not hasattr(config, "workerinput"):
        compileall.compile_dir(ROOT / "aigsynth", quiet=2)


class Folder:
    def __init__(self, path, monkeypatch):
        self.path, self._monkeypatch, self._started = path, monkeypatch, []

    def start(self, *args, **keywords):
        streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        command = [sys.executable, "-P", "-m", "aigsynth", *map(str, args)]
        self._started.append(subprocess.Popen(command, **streams | keywords))
        return self._started[-1]

    def finish(self, process, text=None):
        out, err = process.communicate(text, timeout=120)
        assert "Traceback" not in (err or "")
        return subprocess.CompletedProcess(process.args, process.returncode, out, err)

    def run(self, *args, **keywords):
        return self.finish(self.start(*args, **keywords))

    def inject(self, code):
        """Let `code` define `solve` or `improve`, to stand in for the engine or the optimizer."""
        site = self.path / "site"
        site.mkdir()
        body = textwrap.indent(textwrap.dedent(code), "    ")
        (site / "sitecustomize.py").write_text(SITE.replace("    # Injected code", body))
        self._monkeypatch.setenv("PYTHONPATH", str(site), os.pathsep)
        self._monkeypatch.syspath_prepend(site)

    def wait_until(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline
            time.sleep(0.02)

    def wait_until_stuck(self):
        """The process numbers of the worker and its keeper."""
        self.wait_until(Path("stuck").exists)
        return map(int, Path("stuck").read_text().split())

    def leftovers(self):
        """Temporary files, and on Linux the processes that still run in this folder."""
        found = [*(self.path / "tmp").iterdir(), *self.path.glob(".*")]
        for link in Path("/proc").glob("[0-9]*/cwd"):
            with contextlib.suppress(OSError):
                if link.readlink().is_relative_to(self.path) and int(link.parent.name) != os.getpid():
                    found.append(link.parent)
        return found

    def close(self):
        for process in self._started:
            with process:
                process.kill()


@pytest.fixture
def root():
    return ROOT


@pytest.fixture
def folder(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "tmp").mkdir()
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("TMPDIR", str(tmp_path / "tmp"))
    monkeypatch.setattr("tempfile.tempdir", None)
    with contextlib.closing(Folder(tmp_path, monkeypatch)) as made:
        yield made


@pytest.fixture
def forking(monkeypatch):
    """Workers are forked from this process, so they have whatever the test has patched."""
    launch.dismiss_all()
    monkeypatch.setattr(launch, "_may_fork", True)
    yield
    launch.dismiss_all()


@pytest.fixture
def command(folder, forking, capfd):
    """The command, run in this process: much quicker than `folder.run`."""

    def run(*args):
        code = dispatch(list(map(str, args)))
        return subprocess.CompletedProcess(args, code, *capfd.readouterr())

    return run
