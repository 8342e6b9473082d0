"""Start a fresh interpreter on a module of ours, and tie the life of a process to that of its parent."""

import contextlib
import os
import signal
import sys

_PR_SET_PDEATHSIG, _PR_SET_CHILD_SUBREAPER = 1, 36


def interpreter(module: str) -> tuple[list[str], dict[str, str]]:
    """The command and the environment that call `module.main` with the caller's import path."""
    package, _, name = module.rpartition(".")
    # -P keeps a stray file in the user's folder from being imported in place of a module.
    command = [sys.executable, "-P", "-c", f"from {package} import {name}; {name}.main()"]
    return command, {**os.environ, "PYTHONPATH": os.pathsep.join(import_path())}


def import_path() -> list[str]:
    """The caller's import path without its current directory, unless this package is there."""
    home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
    try:
        here = os.getcwd()
    except FileNotFoundError:
        here = os.devnull
    path = [os.path.normpath(os.path.join(here, entry)) for entry in sys.path]
    return [entry for entry in path if entry != here or entry == home]


def end_with_parent() -> None:
    """Have this process killed when its parent ends. Only Linux offers this."""
    _prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)


def adopt_orphans() -> None:
    """Become the parent of any descendant whose own parent is killed. Only Linux offers this."""
    _prctl(_PR_SET_CHILD_SUBREAPER, 1)


def _prctl(option: int, value: int) -> None:
    if sys.platform == "linux":
        with contextlib.suppress(ImportError):
            import ctypes

            ctypes.CDLL(None).prctl(option, value, 0, 0, 0)
