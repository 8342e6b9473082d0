"""The limit on a worker's memory, and how to tell that a process has run into it."""

import os
import re
import resource

from aigsynth.errors import InputError, LimitError

EXIT_CODE = 71
"""A child process of ours ends with this code when Python runs out of memory."""

_VARIABLE, _DEFAULT_MIB = "AIGSYNTH_MEMORY_MIB", 4000
_COMPLAINTS = r"(?i)bad_alloc|MemoryError|out.?of.?memory|memory alloc|allocate memory|failed to map segment"


def limit() -> int:
    """The most bytes of address space that a worker may take."""
    text = os.environ.get(_VARIABLE) or str(_DEFAULT_MIB)
    if not (text.isascii() and text.isdecimal() and len(text) < 10 and int(text)):
        raise InputError(f"{_VARIABLE} is a whole number of MiB, not {text!r}")
    given, _ = resource.getrlimit(resource.RLIMIT_AS)
    return int(text) << 20 if given == resource.RLIM_INFINITY else min(int(text) << 20, given)


def exhausted(limit: int) -> LimitError:
    return LimitError(f"out of memory (the limit is {limit >> 20} MiB; see {_VARIABLE})")


def is_complaint(text: str) -> bool:
    """Whether this is what C++ or the loader of libraries prints as it dies for lack of memory.

    Such code aborts the process, so its output is the only evidence.
    """
    return bool(re.search(_COMPLAINTS, text))


def is_cause_of(error: BaseException | None) -> bool:
    """Whether memory ran out, even if a failed import or a C extension raised something else for it."""
    while error is not None:
        if isinstance(error, MemoryError) or is_complaint(str(error)):
            return True
        error = error.__cause__ or error.__context__
    return False
