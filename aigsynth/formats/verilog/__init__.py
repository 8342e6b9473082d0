"""Structural Verilog: the writer, and a reader for modules of the same kind."""

from aigsynth.formats.verilog.read import parse
from aigsynth.formats.verilog.write import render

__all__ = ["parse", "render"]
