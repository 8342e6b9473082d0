"""Choose a writer by the extension, and put its bytes on disk whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import BinaryIO

from aigsynth.errors import InputError
from aigsynth.formats.source import PathLike, quoted
from aigsynth.model.circuit import Circuit

_WRITERS = {
    ".aag": ("aiger", "render_ascii"),
    ".aig": ("aiger", "render_binary"),
    ".blif": ("blif.write", "render"),
    ".v": ("verilog.write", "render"),
    ".sv": ("verilog.write", "render"),
    ".pla": ("pla.write", "render"),
    ".eqn": ("eqn.write", "render"),
    ".dot": ("dot.write", "render"),
}
"""A module and its function. A run needs only one, so it is imported then."""


def render(circuit: Circuit, extension: str) -> bytes:
    """The circuit in the format of `extension`, which may lack its dot and be in either case."""
    module, function = _writer("." + extension.removeprefix("."))
    data: bytes = getattr(import_module(f"aigsynth.formats.{module}"), function)(circuit)
    return data


def check_destination(path: PathLike) -> None:
    """Raise now if a circuit could not be written to `path` later."""
    _writer(os.path.splitext(path)[1], os.fspath(path))
    check_writable(path)


def check_writable(path: PathLike) -> None:
    with _reported(path):
        if _is_replaceable(path):
            with _beside(os.path.realpath(path)):
                pass


def write_whole(path: PathLike, data: bytes) -> None:
    """Replace the file in one step, keeping its permissions and any link to it."""
    with _reported(path):
        if not _is_replaceable(path):
            with open(path, "wb") as device:
                device.write(data)
            return
        target = os.path.realpath(path)
        with _beside(target) as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
            with suppress(OSError):
                os.chmod(stream.name, stat.S_IMODE(os.stat(target).st_mode))
            os.replace(stream.name, target)


def _writer(extension: str, file: str | None = None) -> tuple[str, str]:
    if extension.lower() not in _WRITERS:
        found = quoted(extension) if extension.strip(".") else "none"
        raise InputError(f"expected an extension among {', '.join(_WRITERS)}, found {found}", file)
    return _WRITERS[extension.lower()]


def _is_replaceable(path: PathLike) -> bool:
    """False for a device or a pipe, which has to be written in place."""
    try:
        mode = os.stat(path).st_mode
    except FileNotFoundError:
        return True
    if stat.S_ISDIR(mode) or not os.access(path, os.W_OK):
        code = errno.EISDIR if stat.S_ISDIR(mode) else errno.EACCES
        raise OSError(code, os.strerror(code))
    return stat.S_ISREG(mode)


@contextmanager
def _beside(target: str) -> Iterator[BinaryIO]:
    """A new file in the same folder, which is gone afterwards unless it was renamed."""
    name = os.path.join(os.path.dirname(target), f".aigsynth-{os.urandom(8).hex()}.tmp")
    try:
        with open(name, "xb") as stream:
            yield stream
    finally:
        with suppress(OSError):
            os.unlink(name)


@contextmanager
def _reported(path: PathLike) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot write it: {cause}", os.fspath(path)) from None
