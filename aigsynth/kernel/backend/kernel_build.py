"""The build backend: setuptools, and a step that compiles the kernel.

The kernel is compiled by `$CXX` or the system's C++ compiler. A machine that has none gets the
`ziglang` wheel, which holds Clang, as a further build requirement. `$CXXFLAGS` come last on each command.
"""

import os
import platform
import shlex
import subprocess
import sys
import sysconfig
import tempfile
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from setuptools import Extension, build_meta
from setuptools.build_meta import *  # noqa: F403
from setuptools.command.build_ext import build_ext

_ZIG = "ziglang>=0.15,<0.16"
_SOURCES = Path(__file__).resolve().parents[1] / "src"
_COMMON = ["-std=c++17", "-fPIC", "-fvisibility=hidden", "-DNDEBUG", "-g0"]
_SAME_RESULTS = ["-ffp-contract=off"]
"""A fused multiply-add rounds differently, which would change the optimizer's choices."""
_PROBE = "#include <optional>\nint main() { return std::optional<int>(0).value(); }\n"


def get_requires_for_build_wheel(config_settings: Mapping[str, str] | None = None) -> list[str]:
    own = [] if _system_compiler() else [_ZIG]
    return [*build_meta.get_requires_for_build_wheel(config_settings), *own]


get_requires_for_build_editable = get_requires_for_build_wheel


class BuildKernel(build_ext):  # type: ignore[misc]
    def build_extension(self, extension: Extension) -> None:
        compile_kernel(Path(self.get_ext_fullpath(extension.name)))


def compile_kernel(target: Path) -> None:
    """Compile the sources side by side, and link them into the extension module `target`."""
    compiler = _system_compiler() or _zig()
    extra = shlex.split(os.environ.get("CXXFLAGS", ""))
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder, ThreadPoolExecutor(os.cpu_count()) as pool:
        objects = {source: os.path.join(folder, f"{k}.o") for k, source in enumerate(sources())}
        commands = [
            [*compiler, *flags(each), *extra, "-c", str(each), "-o", objects[each]] for each in objects
        ]
        list(pool.map(subprocess.check_call, commands))
        lookup = ["-undefined", "dynamic_lookup"] if sys.platform == "darwin" else []
        subprocess.check_call([*compiler, "-shared", *lookup, *extra, *objects.values(), "-o", str(target)])


def sources() -> list[Path]:
    import nanobind

    return [Path(nanobind.source_dir(), "nb_combined.cpp"), *sorted(_SOURCES.rglob("*.cpp"))]


def flags(source: Path) -> list[str]:
    import nanobind

    python = sysconfig.get_path("include")
    if not Path(python, "Python.h").exists():
        raise SystemExit(f"aigsynth needs Python's headers, and {python} has none. Install python3-dev.")
    hash_map = Path(nanobind.include_dir()).parent / "ext" / "robin_map" / "include"
    includes = [f"-isystem{folder}" for folder in (python, nanobind.include_dir(), hash_map)]
    # Every x86-64 processor since 2008 counts bits in one instruction.
    machine = ["-mpopcnt"] if platform.machine() == "x86_64" else []
    if not source.is_relative_to(_SOURCES):
        own = ["-O2", "-fno-strict-aliasing", "-w"]
    else:
        # The bindings are long to compile and quick to run.
        level = "-O1" if source.parent.name == "bind" else "-O2"
        own = [level, f"-I{_SOURCES}", "-Wall", "-Wextra", "-Wshadow"]
    return [*_COMMON, *_SAME_RESULTS, *machine, *includes, *own]


def _system_compiler() -> list[str] | None:
    """The first that really builds a C++17 program: a machine may have `gcc` and no C++."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.cpp").write_text(_PROBE)
        for name in [os.environ["CXX"]] if os.environ.get("CXX") else ["c++", "g++", "clang++"]:
            command = shlex.split(name)
            try:
                subprocess.run(
                    [*command, "-std=c++17", "probe.cpp"], cwd=folder, capture_output=True, check=True
                )
            except (OSError, subprocess.CalledProcessError):
                continue
            return command
    return None


def _zig() -> list[str]:
    """Left to itself, Zig would use every instruction of the machine that builds."""
    return [sys.executable, "-m", "ziglang", "c++", "-mcpu=baseline"]
