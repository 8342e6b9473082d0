"""Graphviz: a picture of a circuit, and a reader for such pictures."""
