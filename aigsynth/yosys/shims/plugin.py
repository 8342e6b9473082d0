"""Build `plugin.cc` for the Yosys on PATH, and cache the result.

The plugin holds the path of this Python, so it works with no environment activated. The cache's key
covers that path, Yosys's version and flags, and the source.
"""

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from aigsynth.errors import InputError
from aigsynth.yosys import usage

_INSTEAD = "Or use 'aigsynth yosys', which needs nothing more."
_HEADERS = f"Install them: 'apt-get install yosys-dev', or 'dnf install yosys-devel'. {_INSTEAD}"
_COMPILER = f"Install one: 'apt-get install g++', or 'dnf install gcc-c++'. {_INSTEAD}"


def build() -> Path:
    yosys, config = _find()
    source, settings = Path(__file__).with_name("plugin.cc").read_text(), _settings()
    version = _ask(yosys, "-V")
    key = "\0".join([version, _ask(config, "--cxxflags"), source, settings])
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "aigsynth"
    plugin = cache / hashlib.sha256(key.encode()).hexdigest()[:16] / "aigsynth.so"
    if not plugin.exists():
        try:
            plugin.parent.mkdir(parents=True, exist_ok=True)
            with tempfile.TemporaryDirectory(dir=plugin.parent) as folder:
                Path(folder, "plugin.cc").write_text(source)
                Path(folder, "settings.h").write_text(settings)
                _compile(config, folder, version)
                Path(folder, plugin.name).replace(plugin)
        except OSError as error:
            cause = f"cannot build the plugin here: {error.strerror}. Set XDG_CACHE_HOME to another folder."
            raise InputError(cause, str(cache)) from error
    return plugin


def _find() -> tuple[str, str]:
    """Yosys and the `yosys-config` that belongs to it, which is the one beside it if there is one."""
    yosys = shutil.which("yosys")
    if yosys is None:
        raise InputError(
            f"there is no yosys on PATH. Install it: 'apt-get install yosys yosys-dev'. {_INSTEAD}"
        )
    config = shutil.which("yosys-config", path=Path(yosys).resolve().parent) or shutil.which("yosys-config")
    if config is None:
        raise InputError(
            f"the plugin needs Yosys's headers, and there is no yosys-config on PATH. {_HEADERS}"
        )
    return yosys, os.path.abspath(config)


def _ask(program: str, option: str) -> str:
    try:
        answer = subprocess.run([program, option], capture_output=True, text=True, errors="replace")
    except OSError as error:
        raise InputError(f"cannot run {program}: {error.strerror}") from error
    if answer.returncode:
        raise InputError(f"'{program} {option}' failed: {answer.stderr.strip()}")
    return answer.stdout.strip()


def _compile(config: str, folder: str, version: str) -> None:
    header = Path(_ask(config, "--datdir"), "include", "kernel", "yosys.h")
    if not header.exists():
        raise InputError(f"the plugin needs Yosys's headers, and {header} is missing. {_HEADERS}")
    compiler = _ask(config, "--cxx").partition(" ")[0]
    if not shutil.which(compiler):
        raise InputError(f"the plugin needs a C++ compiler, and there is no {compiler} on PATH. {_COMPILER}")
    command = [config, "--build", "aigsynth.so", "plugin.cc", "-O0", "-g0", "-w"]
    result = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
    if "cc1plus" in result.stderr and "exec" in result.stderr:
        raise InputError(f"the plugin needs a C++ compiler, and {compiler} has only C. {_COMPILER}")
    if result.returncode:
        tail = "\n".join((result.stdout + result.stderr).splitlines()[-12:])
        raise InputError(f"the plugin did not build for {version}:\n{tail}\n{_INSTEAD}")


def _settings() -> str:
    worker = ", ".join(map(_literal, [sys.executable, *usage.WORKER]))
    texts = {"SUMMARY": usage.SUMMARY, "HELP": usage.HELP, **usage.SCRIPTS}
    return (
        f"static const int PROTOCOL = {usage.PROTOCOL};\n"
        f"static const char *const WORKER[] = {{{worker}, nullptr}};\n"
        f"static const std::set<std::string> WITH_VALUE = {{{', '.join(map(_literal, usage.WITH_VALUE))}}};\n"
    ) + "".join(f"static const char *const {name} = {_literal(text)};\n" for name, text in texts.items())


def _literal(text: str) -> str:
    """A C string with every byte escaped, so that no path can be taken for code."""
    return '"' + "".join(f"\\{byte:03o}" for byte in os.fsencode(text)) + '"'
