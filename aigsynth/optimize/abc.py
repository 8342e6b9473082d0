"""Find ABC and run scripts in it.

Circuits go to ABC without their names, under fixed file names in a directory of their own, so no
text of the user's reaches its command line. Nothing that comes back is trusted: ABC exits with 0 on
errors, and callers prove each result. After any trouble there is one warning and no further call.
"""

import importlib.util
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from aigsynth import work
from aigsynth.aig.graph import Aig
from aigsynth.circuit import Circuit

_PATIENCE_SECONDS = 5.0
"""ABC counts as hung after this long, plus twenty times what the script should need."""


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
    try:
        done = subprocess.run(
            [program, "-s", "-q", script],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            timeout=seconds,
        )
    except subprocess.TimeoutExpired:
        raise _Trouble(f"did not finish within {seconds:.0f} s") from None
    if done.returncode:
        how = f"signal {-done.returncode}" if done.returncode < 0 else f"exit code {done.returncode}"
        raise _Trouble(f"crashed with {how}")
    return done.stdout.decode(errors="replace")


def version() -> str | None:
    """ABC's account of its version, or None if there is no ABC that runs."""
    try:
        match = re.search(r"ABC (\d.*)", _call("version", None, _PATIENCE_SECONDS))
    except (_Trouble, OSError):
        return None
    return match[1].strip() if match else None


class Abc:
    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        self.usable = True

    def run(self, circuit: Circuit, script: str, ticks: int, care: Circuit | None = None) -> Circuit | None:
        """What `script` makes of `circuit`, unproved. It should take about `ticks`.

        The script finds `care` in the file care.aig. None means that ABC failed, or is too old to
        know one of the script's commands.
        """
        if not self.usable or not circuit.ands:
            return None
        work.spend(ticks + 30_000 + 6 * circuit.ands)
        try:
            with tempfile.TemporaryDirectory(prefix="aigsynth-abc-") as folder:
                Path(folder, "in.aig").write_bytes(_encode(circuit))
                if care:
                    Path(folder, "care.aig").write_bytes(_encode(care))
                seconds = _PATIENCE_SECONDS + 20 * ticks / work.SECOND
                printed = _call(f"read_aiger in.aig; {script}; strash; write_aiger out.aig", folder, seconds)
                if "unknown command" in printed:
                    return None
                if not Path(folder, "out.aig").exists():
                    raise _Trouble("wrote no circuit")
                return _decode(Path(folder, "out.aig").read_bytes(), circuit)
        except _Trouble as trouble:
            self.distrust(str(trouble))
        except OSError as error:
            self.distrust(f"could not be run ({error.strerror})")
        return None

    def distrust(self, trouble: str) -> None:
        self.usable = False
        self._warn(f"ABC {trouble}; going on without it, so the circuit may be larger")


def _encode(circuit: Circuit) -> bytes:
    aig, first = circuit.aig, len(circuit.inputs) + 1
    lines = [
        f"aig {len(aig) - 1} {first - 1} 0 {len(circuit.roots)} {circuit.ands}",
        *map(str, circuit.roots),
        "",
    ]
    data = bytearray("\n".join(lines).encode())
    for gate in range(first, len(aig)):
        for delta in (2 * gate - aig.right[gate], aig.right[gate] - aig.left[gate]):
            while delta > 127:
                data.append(delta & 127 | 128)
                delta >>= 7
            data.append(delta)
    return bytes(data)


def _decode(data: bytes, like: Circuit) -> Circuit:
    try:
        header, *lines, body = data.split(b"\n", len(like.roots) + 1)
        _, inputs, latches, outputs, gates = map(int, header.split()[1:6])
        if (inputs, latches, outputs) != (len(like.inputs), 0, len(like.roots)):
            raise _Trouble("returned a circuit with other ports")
        aig, stream = Aig(), iter(body)
        image = [0, *(aig.add_input() for _ in range(inputs))]
        for _ in range(gates):
            lit, fanins = 2 * len(image), []
            for _ in range(2):
                shift = 0
                while (byte := next(stream)) > 127:
                    lit -= (byte & 127) << shift
                    shift += 7
                lit -= byte << shift
                fanins.append(image[lit >> 1] ^ lit & 1)
            image.append(aig.and_(*fanins))
        return like.with_logic(aig, like.input_lits, [image[int(lit) >> 1] ^ int(lit) & 1 for lit in lines])
    except (ValueError, IndexError, StopIteration):
        raise _Trouble("returned a file that is not AIGER") from None
