"""BLIF: tables, latches, `.subckt` within one file, and `.exdc`."""

from aigsynth.formats.blif.flatten import parse
from aigsynth.formats.blif.write import render

__all__ = ["parse", "render"]
