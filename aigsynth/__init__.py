"""Synthesize small, proved circuits from Boolean relations and designs with don't-cares.

The names in `__all__` are the whole public API. Every module inside the package is internal.
"""

from aigsynth.api import minimize, read, synthesize, verify
from aigsynth.errors import Error, InputError, InternalError, LimitError
from aigsynth.job import Counterexample
from aigsynth.progress import Progress
from aigsynth.result import Result
from aigsynth.version import __version__

__all__ = [
    "Counterexample",
    "Error",
    "InputError",
    "InternalError",
    "LimitError",
    "Progress",
    "Result",
    "__version__",
    "minimize",
    "read",
    "synthesize",
    "verify",
]
