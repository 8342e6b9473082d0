import shutil
import subprocess
from pathlib import Path

import pytest


@pytest.fixture
def save(folder):
    def save(name, text):
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)
        return name

    return save


@pytest.fixture
def lint():
    """Icarus Verilog and Verilator must take a file without a word."""

    def lint(*files):
        if not (shutil.which("iverilog") and shutil.which("verilator")):
            pytest.skip("needs iverilog and verilator")
        for tool in (["iverilog", "-Wall", "-o", "lint.out"], ["verilator", "--lint-only", "-Wall"]):
            done = subprocess.run([*tool, *files], capture_output=True, text=True)
            assert (done.returncode, done.stdout + done.stderr) == (0, "")

    return lint
