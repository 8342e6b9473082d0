"""Synthesize small, proved circuits from Boolean relations and designs with don't-cares.

The names in `__all__` are the whole public API. Every module inside the package is internal.
"""

import typing as _typing

from aigsynth.errors import Error, InputError, InternalError, LimitError
from aigsynth.version import __version__

__all__ = [
    "BatchItem",
    "Counterexample",
    "Error",
    "InputError",
    "InternalError",
    "LimitError",
    "Progress",
    "Result",
    "__version__",
    "batch",
    "minimize",
    "read",
    "synthesize",
    "verify",
]

if _typing.TYPE_CHECKING:
    from aigsynth.api import Counterexample, Progress, Result, minimize, read, synthesize, verify
    from aigsynth.api.batch.run import batch
    from aigsynth.api.batch.table import BatchItem
else:

    def __getattr__(name):
        """Load the API on first use: every worker imports this package, and needs none of it."""
        if name not in __all__:
            raise AttributeError(f"module 'aigsynth' has no attribute {name!r}")
        import importlib

        module = "aigsynth.api.batch.run" if name in ("BatchItem", "batch") else "aigsynth.api"
        return getattr(importlib.import_module(module), name)


def __dir__() -> list[str]:
    return __all__
