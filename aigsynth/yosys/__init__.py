"""The Yosys pass, and its two ways in.

A shim (`plugin.cc` in the user's Yosys, `embedded.py` in the one from pyosys) hands the design to
`worker.py` as text, and applies the patch that comes back.
"""

from pathlib import Path

__all__ = ["plugin_path"]


def plugin_path() -> Path:
    """The plugin for the Yosys on PATH, which is built on first use."""
    from aigsynth.yosys.shims.plugin import build

    return build()
