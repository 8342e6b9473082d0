"""The fixture `yosys`, which runs a test once in each Yosys, in a folder of its own."""

import json
import os
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from aigsynth.errors import InputError
from aigsynth.rtl.netlist import rtlil
from aigsynth.yosys import plugin_path, usage, worker
from aigsynth.yosys.request import Request


@dataclass
class Yosys:
    name: str
    command: list[str]
    folder: Path

    def call(self, *args, stdin="", code=0):
        """Standard output and standard error together."""
        result = subprocess.run(
            [*self.command, *args],
            cwd=self.folder,
            input=stdin,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=600,
        )
        assert result.returncode == code, result.stdout[-3000:]
        return result.stdout

    def run(self, verilog, script, code=0):
        (self.folder / "design.v").write_text(verilog)
        return self.call("-p", f"read_verilog -formal -sv design.v; proc; {script}", code=code)

    def session(self, verilog, *commands):
        """Type commands into the shell, where an error does not end Yosys."""
        (self.folder / "design.v").write_text(verilog)
        return self.call(stdin="\n".join(["read_verilog -formal -sv design.v", *commands, ""]))

    def read(self, verilog, script=""):
        """The design after `proc`, for tests that run the pass in their own process."""
        self.run(verilog, f"{script}; write_rtlil design.il")
        return rtlil.read((self.folder / "design.il").read_text())

    def modules(self, file):
        return json.loads((self.folder / file).read_text())["modules"]

    def types(self, file):
        """The types of each module's cells."""
        modules = self.modules(file).items()
        return {name: sorted(cell["type"] for cell in module["cells"].values()) for name, module in modules}

    def answer(self, design, module, *args):
        """The patches that the worker gives for one selected module."""
        selection = {f"\\{module}": design[f"\\{module}"].members}
        return worker.answer(Request(usage.parse(args), design, selection, self.command, rounds=1))

    @staticmethod
    def prove_asserts(*modules):
        """Commands that prove the asserts for three steps from any state."""
        prepare = "hierarchy; flatten; simplemap t:$or; check -assert; memory_map; async2sync; opt_clean"
        sat = "sat -verify -prove-asserts -set-assumes -enable_undef -set-def-inputs -set-init-def -seq 3"
        return "; ".join([prepare, *(f"{sat} {module}" for module in modules)])

    @staticmethod
    def prove_refinement(*modules):
        """Commands that prove each module equal to its copy `gold_*`, where that is defined and assumed."""
        commands = [f"chformal -remove {' '.join(modules)}", "chformal -assert -remove"]
        commands += ["memory_map", "setundef -undriven -undef", "async2sync"]
        for name in modules:
            commands += [
                f"miter -equiv -ignore_gold_x gold_{name} {name} proof_{name}",
                f"flatten proof_{name}",
                "sat -verify -prove trigger 0 -set-assumes -enable_undef -set-def-inputs -set-init-zero"
                f" -seq 3 proof_{name}",
            ]
        return "; ".join(commands)


@pytest.fixture(scope="session")
def plugin(tmp_path_factory):
    if not (shutil.which("yosys") and shutil.which("yosys-config")):
        pytest.skip("no system Yosys with its headers: apt-get install yosys yosys-dev")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", os.fspath(tmp_path_factory.mktemp("a cache")))
        try:
            return plugin_path()
        except InputError as error:
            if "the plugin needs" not in str(error):
                raise
            pytest.skip(str(error))


@pytest.fixture(params=["system", "pyosys"])
def yosys(request, tmp_path):
    folder = tmp_path / "a folder"
    folder.mkdir()
    if request.param == "pyosys":
        return Yosys("pyosys", [sys.executable, "-m", "aigsynth", "yosys"], folder)
    return Yosys(
        "system", [shutil.which("yosys"), "-m", os.fspath(request.getfixturevalue("plugin"))], folder
    )
