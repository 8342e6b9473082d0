"""Structural Verilog: the writer, and a reader for modules of the same kind."""
