"""The Yosys pass, and its two ways in.

A shim (`plugin.cc` in the user's Yosys, `embedded.py` in the one from pyosys) hands the design to
`worker.py` as text, and applies the patch that comes back.
"""

from collections.abc import Sequence
from pathlib import Path

__all__ = ["plugin_path", "run"]


def plugin_path() -> Path:
    """The plugin for the Yosys on PATH, which is built on first use."""
    from aigsynth.yosys.shims.plugin import build

    return build()


def run(args: Sequence[str]) -> int:
    """Run the Yosys of pyosys on a command line, with the pass registered. Returns its exit code."""
    from aigsynth.yosys.shims.launch import launch

    return launch(args)
