"""Graphviz: a picture of a circuit, and a reader for such pictures."""

from aigsynth.formats.dot.read import parse
from aigsynth.formats.dot.write import render

__all__ = ["parse", "render"]
