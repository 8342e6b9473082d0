"""Check the keywords that say how to read Verilog. Only plain names and literals get through to Yosys."""

import os
import re
from collections.abc import Iterable, Mapping
from types import SimpleNamespace

from aigsynth.errors import InputError
from aigsynth.formats.source import PathLike, quoted
from aigsynth.rtl.verilog.request import VerilogOptions

Values = Mapping[str, object] | Iterable[str]
"""A mapping from names to values, or words like `N=8`, as the command takes them."""
Paths = PathLike | Iterable[PathLike]

_NAME = r"[A-Za-z_][A-Za-z0-9_$]*"
_LITERAL = (
    r"-?[0-9][0-9_]*(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?"
    r"|-?(?:[1-9][0-9]{0,5})?'[sS]?(?:[bB][01_]+|[oO][0-7_]+|[dD][0-9_]+|[hH][0-9a-fA-F_]+)"
    r'|"[ !#-\[\]-_a-~]*"'
)
"""A number, a number with a base, or a string with no quote, backslash or backtick in it."""
_INTEGER_BITS = 32


def options(call: SimpleNamespace) -> VerilogOptions:
    """`call` has the arguments of a public function. Only `verify` has `impl_top`."""
    impl_top = getattr(call, "impl_top", None)
    for flag, name in (("--top", call.top), ("--impl-top", impl_top)):
        if not isinstance(name, str | None):
            raise InputError(f"{flag} is the name of a module, not {name!r}")
    folders = _paths(call.include)
    for folder in folders:
        if not os.path.isdir(folder):
            raise InputError("--include needs a folder, and this is none", folder)
    parameters = tuple((name, _literal(name, value)) for name, value in _pairs("--param", call.param).items())
    macros = tuple((name, _macro(name, value)) for name, value in _pairs("--define", call.define).items())
    return VerilogOptions(call.top, parameters, macros, folders, _paths(call.source), impl_top)


def _paths(paths: Paths) -> tuple[str, ...]:
    return tuple(map(os.fsdecode, [paths] if isinstance(paths, str | os.PathLike) else paths))


def _pairs(flag: str, values: Values) -> Mapping[str, object]:
    if not isinstance(values, Mapping):
        parts = (str(word).partition("=") for word in ([values] if isinstance(values, str) else values))
        values = {name: value if equals else None for name, equals, value in parts}
    for name in values:
        if not (isinstance(name, str) and re.fullmatch(_NAME, name)):
            raise InputError(f"{flag} needs NAME=VALUE, and {quoted(str(name))} is no name in Verilog")
    return values


def _literal(name: str, value: object) -> str:
    if value is None:
        raise InputError(f"--param needs NAME=VALUE, and {quoted(name)} has no value")
    text = str(int(value) if isinstance(value, bool) else value)
    if not re.fullmatch(_LITERAL, text):
        raise InputError(
            f"the value of --param {name} is a number such as 8 or 8'hff, or a string in double quotes, "
            f"not {quoted(text)}"
        )
    # A plain number has 32 bits, so one that needs more has to say how many.
    if re.fullmatch("-?[0-9]{10,4000}", text) and (bits := int(text).bit_length() + 1) > _INTEGER_BITS:
        return f"{'-' * text.startswith('-')}{bits}'sd{text.lstrip('-')}"
    return text


def _macro(name: str, value: object) -> str:
    text = "1" if value is None else str(int(value) if isinstance(value, bool) else value)
    if not text.isprintable():
        raise InputError(f"the value of --define {name} is one line of text, not {quoted(text)}")
    return text
