"""Find ABC and run scripts in it.

Circuits go to ABC without their names, under fixed file names in a directory of their own, so no
text of the user's reaches its command line. Nothing that comes back is trusted: ABC exits with 0 on
errors, and callers prove each result. After any trouble there is one warning and no further call.
"""

import contextlib
import importlib.util
import math
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from aigsynth.errors import InputError
from aigsynth.formats import aiger, read_circuit
from aigsynth.logic import work
from aigsynth.model.circuit import Circuit
from aigsynth.optimize.scripts import FACTOR, Script
from aigsynth.prove.equivalence import difference

T = TypeVar("T")

_PATIENCE_SECONDS = 5.0
"""ABC counts as hung after this long, plus ten times what the script should need."""


class _Trouble(Exception):
    """What ABC did wrong, as the end of a sentence."""


def _find() -> str | None:
    if named := os.environ.get("AIGSYNTH_ABC"):
        found = shutil.which(named)
    else:
        wheel = importlib.util.find_spec("pyosys")
        folders = list(wheel.submodule_search_locations or ()) if wheel else []
        names = [
            *(os.path.join(folder, "yosys-abc") for folder in folders),
            "yosys-abc",
            "berkeley-abc",
            "abc",
        ]
        found = next(filter(None, map(shutil.which, names)), None)
    return found and os.path.abspath(found)


def _call(script: str, folder: str | None, seconds: float) -> str:
    """Run `script`, and return what ABC printed."""
    program = _find()
    if program is None:
        raise _Trouble("was not found (AIGSYNTH_ABC may name it)")
    streams: dict[str, Any] = {
        "stdin": subprocess.DEVNULL,
        "stdout": subprocess.PIPE,
        "stderr": subprocess.STDOUT,
    }
    with subprocess.Popen([program, "-s", "-q", script], cwd=folder, **streams) as process:
        try:
            printed = _wait(process, seconds)
        finally:
            process.kill()
    if code := process.returncode:
        raise _Trouble(f"crashed with {f'signal {-code}' if code < 0 else f'exit code {code}'}")
    return printed.decode(errors="replace")


def _wait(process: "subprocess.Popen[bytes]", seconds: float) -> bytes:
    """The seconds are counted one by one, so that a pause by Ctrl-Z uses up only one of them."""
    for _ in range(math.ceil(seconds)):
        with contextlib.suppress(subprocess.TimeoutExpired):
            return process.communicate(timeout=1)[0]
    raise _Trouble(f"did not finish within {seconds:.0f} s")


def version() -> str | None:
    """The version that ABC prints, or None if there is no ABC that runs."""
    try:
        match = re.search(r"ABC (\d.*)", _call("version", None, _PATIENCE_SECONDS))
    except (_Trouble, OSError):
        return None
    return match[1].strip() if match else None


class Abc:
    """Runs ABC for one job, until it first fails. `warn` then gets one message."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self.usable = True
        self.most_gates = math.inf
        """Lowered when results of some size have turned out too hard to prove."""

    def rewrite(self, circuit: Circuit, script: Script) -> Circuit | None:
        """What `script` makes of `circuit`, unproved. None if ABC failed or the script declined."""
        if not 0 < circuit.ands <= self.most_gates:
            return None
        return self._gates("in.aig", _nameless(circuit), script, circuit.ands, circuit)

    def netlist(self, circuit: Circuit, script: Script, files: Mapping[str, bytes]) -> str | None:
        """The BLIF of what `script` maps `circuit` to, unproved. The ports keep their order."""
        if not 0 < circuit.ands <= self.most_gates:
            return None
        commands = f"read in.aig; {script.text}; write_blif out.blif"
        return self._run({"in.aig": _nameless(circuit), **files}, commands, script, circuit.ands, _read_blif)

    def factor(self, cover: Sequence[tuple[str, str]], like: Circuit) -> Circuit | None:
        """A circuit with the ports of `like` for the rows of a PLA, unproved."""
        lines = [f".i {len(like.inputs)}", f".o {len(like.outputs)}", *map(" ".join, cover), ".e\n"]
        literals = sum((len(cube) - cube.count("-")) for cube, _ in cover)
        return self._gates("in.pla", "\n".join(lines).encode(), FACTOR, literals // 2, like)

    def check(
        self, original: Circuit, result: Circuit, ticks: float, care: Circuit | None = None
    ) -> bool | None:
        """Whether a result equals `original` within `care`, or None if `ticks` did not suffice to tell."""

        def agrees() -> work.Steps[bool]:
            return (yield from difference(original, result, care)) is None

        right = work.finish(work.within(ticks, agrees()))
        if right is False:
            self.distrust("returned a wrong circuit")
        return right

    def distrust(self, trouble: str) -> None:
        self.usable = False
        self._warn(f"ABC {trouble}; going on without it, so the circuit may be larger")

    def _gates(self, file: str, data: bytes, script: Script, size: int, like: Circuit) -> Circuit | None:
        commands = f"read {file}; {script.text}; strash; write_aiger out.aig"
        return self._run({file: data}, commands, script, size, lambda at: _read_result(at / "out.aig", like))

    def _run(
        self, files: Mapping[str, bytes], commands: str, script: Script, size: int, read: Callable[[Path], T]
    ) -> T | None:
        if not self.usable:
            return None
        work.spend(script.ticks(size))
        seconds = _PATIENCE_SECONDS + 10 * script.ticks(size) / work.SECOND
        try:
            with tempfile.TemporaryDirectory(prefix="aigsynth-abc-") as folder:
                for file, data in files.items():
                    Path(folder, file).write_bytes(data)
                _call(commands, folder, seconds)
                return read(Path(folder))
        except _Trouble as trouble:
            if not script.may_decline:
                self.distrust(str(trouble))
        except OSError as error:
            self.distrust(f"could not be run ({error.strerror})")
        return None


def _nameless(circuit: Circuit) -> bytes:
    inputs = tuple(f"i{k}" for k in range(len(circuit.inputs)))
    outputs = tuple(f"o{k}" for k in range(len(circuit.outputs)))
    return aiger.render_binary(Circuit(circuit.aig, inputs, outputs, circuit.roots))


def _read_blif(folder: Path) -> str:
    if not (folder / "out.blif").exists():
        raise _Trouble("wrote no circuit")
    return (folder / "out.blif").read_text(errors="replace")


def _read_result(path: Path, like: Circuit) -> Circuit:
    if not path.exists():
        raise _Trouble("wrote no circuit")
    try:
        result = read_circuit(path)
    except InputError:
        raise _Trouble("returned a file that is not AIGER") from None
    if (len(result.inputs), len(result.outputs)) != (len(like.inputs), len(like.outputs)):
        raise _Trouble("returned a circuit with other ports")
    return replace(like, aig=result.aig, roots=result.roots)
