"""Run Yosys on the files, and get each candidate module as flat RTLIL.

Yosys runs in a child process, which starts at `main`, because an error in Yosys ends its process. As a
worker's child it has the worker's limit on memory, and is killed along with it.

No text of the user's goes through Yosys's parser of scripts. Commands are lists of words, files are
handed over as open descriptors, and a parameter's value has been checked to be one literal.
"""

import importlib.util
import os
import pickle
import subprocess
import sys
import tempfile
import traceback
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NoReturn

from aigsynth.errors import Error, InputError, InternalError
from aigsynth.formats.names import near
from aigsynth.formats.source import Source, listed, quoted
from aigsynth.rtl.netlist import rtlil
from aigsynth.rtl.verilog import outline, transcript
from aigsynth.rtl.verilog.request import Request
from aigsynth.runtime import log, memory, processes, wire

_WRAPPER = "\\aigsynth$wrapper"
"""A module with an instance of each candidate, through which the user's parameters are set."""
_MOST_MEMORY_BITS = 1 << 16
"""A memory becomes flip-flops and multiplexers. Beyond this many bits, that takes minutes."""


@dataclass(frozen=True)
class Elaborated:
    """One module of a Verilog file, as Yosys has flattened it."""

    text: str
    name: str
    path: str
    files: tuple[str, ...]
    """Every file that was read for it."""
    parameters: tuple[tuple[str, str], ...]
    """The parameters that were set, with their values."""
    memory_bits: int
    """How many of its flip-flops were memories."""

    @cached_property
    def module(self) -> rtlil.Module:
        [module] = rtlil.read(self.text).values()
        return module


def run(request: Request, loops_as_gates: bool = False) -> list[Elaborated]:
    """Elaborate the module that `--top` names, or else each module that no other instantiates.

    A .v file is tried as SystemVerilog, since designers mix the two, and then as Verilog, in which
    words such as `bit` and `final` are free to be names.
    """
    if importlib.util.find_spec("pyosys") is None:
        raise InputError(
            "reading Verilog needs pyosys, which is not installed; convert it with your own Yosys"
        )
    try:
        return _attempt(request, loops_as_gates, strict=False)
    except transcript.SyntaxFault as first:
        if all(map(_is_systemverilog, request.files)):
            raise
        try:
            return _attempt(request, loops_as_gates, strict=True)
        except transcript.SyntaxFault as second:
            raise max(first, second, key=lambda fault: fault.progress) from None


def _is_systemverilog(file: Source) -> bool:
    return file.name.lower().removesuffix(".gz").endswith((".sv", ".svh"))


def _attempt(request: Request, loops_as_gates: bool, strict: bool) -> list[Elaborated]:
    """One run of Yosys. With `strict`, a .v file is not read as SystemVerilog."""
    command, environment = processes.interpreter(__name__)
    order = pickle.dumps((request, loops_as_gates, strict))
    try:
        with tempfile.TemporaryFile() as log_file:
            yosys = subprocess.run(
                command, input=order, stdout=subprocess.PIPE, stderr=log_file, env=environment
            )
            said = transcript.Transcript(log_file.fileno(), request.files)
    except OSError as error:
        raise InternalError(f"cannot start the reader of Verilog: {error.strerror}") from None
    if yosys.returncode:
        raise said.failure(yosys.returncode)
    found: list[Elaborated] | Error = pickle.loads(yosys.stdout)
    if isinstance(found, Error):
        raise found
    for warning in said.warnings():
        log.warn(warning)
    return found


def main() -> NoReturn:
    """The child of `_attempt`. It answers on standard output, so Yosys's log goes to standard error."""
    try:
        processes.end_with_parent()
        answer = os.dup(1)
        os.dup2(2, 1)
        request, loops_as_gates, strict = pickle.load(sys.stdin.buffer)
        found: list[Elaborated] | Error
        try:
            found = _Session(request).elaborate(loops_as_gates, strict)
        except Error as error:
            found = error
        wire.write_all(answer, pickle.dumps(found))
        os._exit(0)
    except MemoryError:
        os._exit(memory.EXIT_CODE)
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(1)


@contextmanager
def _descriptor(text: str) -> Iterator[str]:
    """A path at which Yosys finds this text."""
    with tempfile.TemporaryFile() as file:
        file.write(text.encode(errors="surrogateescape"))
        file.seek(0)
        yield f"/dev/fd/{file.fileno()}"


class _Session:
    """A design in Yosys, and the commands that take it from source to flat modules."""

    def __init__(self, request: Request) -> None:
        from pyosys import libyosys

        self._yosys, self._design = libyosys, libyosys.Design()
        self._request, self._options = request, request.options

    def elaborate(self, loops_as_gates: bool, strict: bool) -> list[Elaborated]:
        for file in sorted(self._request.files, key=lambda file: not outline.is_header(file.text)):
            self._read(file, strict)
        self._yosys.log_flush()
        said = transcript.Transcript(sys.stderr.fileno(), self._request.files)
        settings = self._settings(self._candidates(said))
        names = self._derive(settings)
        for module in self._modules().values():
            # A module of asserts may be empty for synthesis, and Yosys then takes it for a box.
            if not any(module.wire(port).port_output for port in module.ports):
                module.set_bool_attribute("\\blackbox", False)
        self._call("proc", "-norom")
        self._call("setattr", "-mod", "-unset", "keep_hierarchy")
        self._call("setattr", "-unset", "keep_hierarchy")
        self._call("flatten", "-noscopeinfo", "-wb")
        for name, module in self._modules().items():
            if name not in names:
                self._design.remove(module)
        memories = {name: self._count_memory_bits(name) for name in names}
        self._call("memory_map")
        if loops_as_gates:
            for command in ("scc -select", "techmap", "select -clear", "opt_expr -keepdc"):
                self._call(*command.split())
        main, files = self._request.files[0].name, said.files()
        return [
            Elaborated(self._rtlil(derived), name, main, files, values, memories[derived])
            for derived, (name, values) in zip(names, settings.items(), strict=True)
        ]

    def _call(self, *words: str) -> None:
        self._yosys.Pass.call(self._design, self._yosys.StringVector([os.fsencode(word) for word in words]))

    def _modules(self) -> dict[str, Any]:
        return {module.name.str(): module for module in self._design.modules_.values()}

    def _rtlil(self, name: str) -> str:
        try:
            return str(self._modules()[name].to_rtlil_str())
        except UnicodeDecodeError:
            raise InputError("a name is in an unknown code page; save the file as UTF-8") from None

    def _read(self, file: Source, strict: bool) -> None:
        """Rules are read with FORMAL defined, and hardware with SYNTHESIS."""
        text = file.text.rstrip("\0")
        if (nul := text.find("\0")) >= 0:
            raise file.error("there is a NUL character, at which Yosys would stop reading", file.line_at(nul))
        words = ["-defer", "-ppdump", "-nodisplay"]
        words += ["-sv"] if _is_systemverilog(file) or not strict else []
        words += ["-formal"] if self._request.wants_rules else []
        words += [f"-D{name}={value}" for name, value in self._options.define]
        # Yosys looks beside the file by itself, but not if it knows the file by an alias.
        for folder in (os.path.dirname(file.name) or ".", *self._options.include):
            words += ["-I", folder]
        with _descriptor(f'`file_push "{transcript.alias(file.name)}"\n{text}\n') as path:
            self._call("read_verilog", *words, path)

    def _candidates(self, said: transcript.Transcript) -> list[str]:
        known = [name.removeprefix("$abstract\\") for name in self._modules()]
        if not known:
            raise InputError("expected a module, and there is none", line=1)
        if (top := self._options.top) is not None:
            if top in known:
                return [top]
            if self._request.purpose != "circuit" or self._options.impl_top:
                raise InputError(f"there is no module {quoted(top)}; {near(top, known)}")
        return outline.roots(said.preprocessed(), known)

    def _settings(self, names: Sequence[str]) -> dict[str, tuple[tuple[str, str], ...]]:
        """For each module, those of the given parameters that it has."""
        modules, settings = self._modules(), {}
        offered: dict[str, None] = {}
        for name in names:
            lines = modules[f"$abstract\\{name}"].to_rtlil_str().split("\n")
            own = [line.split()[1][1:] for line in lines if line.startswith("  parameter ")]
            settings[name] = tuple(pair for pair in self._options.param if pair[0] in own)
            offered |= dict.fromkeys(own)
        # A netlist that is to be verified may well have lost the parameters of its specification.
        for name, _ in self._options.param if self._request.purpose != "circuit" else ():
            if name not in offered:
                raise InputError(
                    f"there is no parameter {quoted(name)} in {listed(names)}; {near(name, offered)}"
                )
        return settings

    def _derive(self, settings: dict[str, tuple[tuple[str, str], ...]]) -> list[str]:
        """Elaborate the modules with their parameters, and return what Yosys then calls them."""
        lines = [f"module {_WRAPPER} ;"]
        for number, (name, values) in enumerate(settings.items()):
            overrides = ", ".join(f".{parameter}({value})" for parameter, value in values)
            lines.append(f"\\{name} {f'#({overrides})' if values else ''} u{number} ();")
        with _descriptor("\n".join([*lines, "endmodule\n"])) as path:
            self._call("read_verilog", path)
        self._call("hierarchy", "-top", _WRAPPER)
        wrapper = self._modules()[_WRAPPER]
        names = [wrapper.cell(f"\\u{number}").type.str() for number in range(len(settings))]
        self._design.remove(wrapper)
        return names

    def _count_memory_bits(self, name: str) -> int:
        """The bits of the memories that are written to. The others are tables, which become logic."""
        module = self._modules()[name]
        sizes = {key.str(): each.width * each.size for key, each in module.memories.items()}
        for key, bits in sizes.items():
            if bits > _MOST_MEMORY_BITS:
                raise InputError(
                    f"too large: the memory {quoted(key[1:])} has {bits:,} bits, and the limit is "
                    f"{_MOST_MEMORY_BITS:,}. The Yosys pass 'aigsynth -dc' leaves memories as they are"
                )
        writers = (
            (cell for cell in module.cells_.values() if cell.type.str().startswith("$memwr")) if sizes else ()
        )
        return sum(sizes[name] for name in {cell.getParam("\\MEMID").decode_string() for cell in writers})
